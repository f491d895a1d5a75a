"""Shor's algorithm: the circuit, noise and post-processing. With plots, the only home of floating point."""
