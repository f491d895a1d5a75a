"""Cyclotomic numbers and arrays, and their sympy form."""

from q8double.exact import number
from q8double.exact.convert import to_sympy

number.Cyclotomic.notation = to_sympy.to_sympy
