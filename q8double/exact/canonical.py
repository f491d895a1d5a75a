"""The one form of a number or a matrix, also with square roots that are not cyclotomic."""

from __future__ import annotations

from collections import defaultdict
from functools import reduce
from typing import Any

import sympy
from sympy import Expr, ImmutableMatrix

from q8double.common.errors import InputError
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.convert.labelled_matrix import labelled
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.exact.radicals import square_root
from q8double.exact.scaled import times_root
from q8double.exact.sign import is_positive

# The sum of x sqrt(r) over the items (r, x). Each r is positive, and no two have a cyclotomic ratio of roots,
# so that the roots are linearly independent over the cyclotomic numbers.
_Roots = dict[Cyclotomic, Cyclotomic]


def _gathered(terms: list[tuple[Cyclotomic, Cyclotomic]]) -> _Roots:
    total = {ONE: ZERO}
    for radicand, x in terms:
        for other in total:
            if (root := square_root(radicand / other)) is not None:
                total[other] += x * root
                break
        else:
            total[radicand] = x
    return {radicand: x for radicand, x in total.items() if x}


def _product(left: _Roots, right: _Roots) -> _Roots:
    return _gathered([(r * s, x * y) for r, x in left.items() for s, y in right.items()])


def _roots(expression: Any) -> _Roots:
    try:
        return _gathered([(ONE, from_sympy(expression))])
    except InputError as refusal:
        if not isinstance(expression, Expr) or expression.has(sympy.Float):
            raise
        if expression.is_Add:
            return _gathered([term for part in expression.args for term in _roots(part).items()])
        if expression.is_Mul:
            return reduce(_product, map(_roots, expression.args))
        if expression.func is sympy.conjugate:
            return {radicand: x.conjugate() for radicand, x in _roots(expression.args[0]).items()}
        if expression.is_Pow and expression.exp.is_Rational and len(base := _roots(expression.base)) == 1:
            ((radicand, x),), (top, bottom) = base.items(), expression.exp.as_numer_denom()
            if bottom == 2 and radicand == 1 and is_positive(x):
                radicand, x, bottom = x, ONE, 1
            if bottom == 1:
                whole, half = divmod(int(top), 2)
                return _gathered([(radicand**half, x ** int(top) * radicand**whole)])
        if expression.is_Pow and expression.exp.is_Integer and 0 < expression.exp <= 64:
            return reduce(_product, [_roots(expression.base)] * int(expression.exp))
        raise refusal from None


def _canonical_number(value: Any) -> Expr:
    if isinstance(value, Expr) and value.free_symbols:
        return _with_symbols(value)
    return sympy.Add(*(times_root(x, radicand) for radicand, x in _roots(value).items()))


def _with_symbols(expression: Expr) -> Expr:
    """A coefficient that has no canonical form, such as pi, counts as a part of its symbolic term."""
    coefficients = defaultdict(list)
    for summand in sympy.Add.make_args(sympy.expand(expression)):
        number, term = summand.as_independent(*expression.free_symbols, as_Add=False)
        try:
            _roots(number)
        except InputError:
            if number.has(sympy.Float):
                raise
            number, term = sympy.S.One, summand
        coefficients[term].append(number)
    return sympy.Add(*(_canonical_number(sympy.Add(*parts)) * term for term, parts in coefficients.items()))


def canonical(value: Any) -> Any:
    """A number or matrix in the form that the package itself returns, so that equal values look equal.

    It takes what `is_zero` takes, and also square roots of positive cyclotomic numbers, as in a unitary
    gauge. With free symbols, the coefficient of each symbolic term gets that form. Labels are kept.

    >>> from sympy import I, exp, pi
    >>> canonical(1 + exp(2*I*pi/3) + exp(-2*I*pi/3)), canonical(exp(I*pi/4) + exp(-I*pi/4))
    (0, sqrt(2))
    >>> from q8double import QuantumDouble
    >>> F = QuantumDouble("S3").F("D", "D", "D", "D")
    >>> canonical(F.H * F) == F.eye(5)
    True
    """
    if not isinstance(value, sympy.MatrixBase):
        return _canonical_number(value)
    matrix = ImmutableMatrix(*value.shape, list(map(_canonical_number, value)))
    labels = getattr(value, "_labels", None)
    return matrix if labels is None else labelled(matrix, *labels)
