"""Changes of gauge: how they act on F and R, and the gauges that they reach."""
