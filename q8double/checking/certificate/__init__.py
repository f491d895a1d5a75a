"""Scripts that prove claims again without this package.

`write.py`, `write_symbols.py` and `assembly.py` write them. All other files here are parts of the script,
and so import only each other, sympy and its mpmath.
"""
