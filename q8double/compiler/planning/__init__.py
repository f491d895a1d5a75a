"""Proposing a program for a circuit. Nothing here is trusted: the proof checks the result."""
