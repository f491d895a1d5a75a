"""Exact numbers mixed with a user's free symbols."""

from collections import defaultdict

import sympy
from sympy import Expr

from q8double.common.errors import InputError
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.number import ZERO, Cyclotomic


def symbolic_terms(expression: object) -> dict[Expr, Cyclotomic]:
    """The cyclotomic coefficient of each distinct symbolic term. A plain number is that of 1."""
    if not isinstance(expression, Expr) or not expression.free_symbols:
        return {sympy.S.One: from_sympy(expression)}
    coefficients: defaultdict[Expr, Cyclotomic] = defaultdict(lambda: ZERO)
    for term in sympy.Add.make_args(sympy.expand(expression)):
        number, symbolic = term.as_independent(*expression.free_symbols, as_Add=False)
        try:
            coefficients[symbolic] += from_sympy(number)
        except InputError:
            if number.has(sympy.Float) or not number.is_finite:
                raise
            coefficients[term] += 1
    return dict(coefficients)


def collected(expression: object) -> Expr:
    """The expression as a sum of distinct symbolic terms, each with a canonical cyclotomic coefficient.

    >>> from sympy import I, Symbol, exp, pi
    >>> x = Symbol("x")
    >>> collected(x * exp(I*pi/4) + x * exp(-I*pi/4))
    sqrt(2)*x
    """
    return sympy.Add(*(to_sympy(number) * term for term, number in symbolic_terms(expression).items()))
