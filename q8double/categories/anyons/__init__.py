"""Anyons and their names."""
