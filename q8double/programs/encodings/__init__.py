"""Which states of a row of anyons hold the qudits."""
