"""Rigorous bounds on the distance between a map and a gate."""
