"""Anyon models: the interface, its axioms, the quantum double, Ising, and files."""
