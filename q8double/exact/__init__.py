"""Cyclotomic numbers and arrays, and their sympy form."""
