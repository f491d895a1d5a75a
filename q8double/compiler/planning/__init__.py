"""From circuits to exchanges, charge measurements and corrections on D(Q8) anyons."""
