"""Exact computer algebra for the anyons of quantum doubles."""

__version__ = "0.1.0"
