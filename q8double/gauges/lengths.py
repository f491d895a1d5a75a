"""The squared lengths of the vertices that make F unitary, found from F in any gauge.

With lengths n, the matrix F[e, f] * sqrt(n(right tree f) / n(left tree e)) is unitary, so wherever F is not 0

    n(left tree e) / n(right tree f) = conjugate(F[e, f]) / inverse(F)[f, e].

The left side is the factor of a change of gauge, so the same elimination solves for n.
"""

from fractions import Fraction
from functools import cache
from math import gcd

from sympy import integer_nthroot

from q8double.categories.category import Category
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.matrices import inverse
from q8double.exact.number import ONE, Cyclotomic, rational
from q8double.exact.radicals import square_root
from q8double.exact.sign import is_positive
from q8double.gauges.action import gauge_fixing


def _positive_root(x: Cyclotomic, degree: int) -> Cyclotomic | None:
    if degree == 1:
        return x
    if degree % 2 == 0:
        root = square_root(x)
        return None if root is None else _positive_root(root, degree // 2)
    if not x.is_rational:
        return None
    top, bottom = (int(integer_nthroot(n, degree)[0]) for n in x.as_fraction().as_integer_ratio())
    root = rational(Fraction(top, bottom))
    return root if root**degree == x else None


def _length_ratios(category: Category, symbols: list[list[int]]) -> list[Cyclotomic]:
    inverted = cache(inverse)
    ratios = []
    for a, b, c, d, e, alpha, beta, f, mu, nu in symbols:
        matrix: Array = category.f_matrix(a, b, c, d)
        row = category.left_basis(a, b, c, d).index((e, alpha, beta))
        column = category.right_basis(a, b, c, d).index((f, mu, nu))
        ratios.append(matrix.entry(row, column).conjugate() / inverted(matrix).entry(column, row))
    return ratios


def candidate_lengths(category: Category) -> list[Cyclotomic] | None:
    """Squared lengths, by vertex, that make F unitary if any do; None if there are no cyclotomic ones.

    They meet a spanning set of the equations. Whether they meet all is for the axioms to say.
    """
    symbols = category.symbols.f_indices().astype(int)
    fixing = gauge_fixing(category.vertices, symbols)
    try:
        ratios = _length_ratios(category, symbols[fixing.rows].tolist())
    except InputError:  # A singular matrix, or a zero where a unitary matrix has none
        return None
    if not all(map(is_positive, set(ratios))):
        return None

    distinct = list(set(ratios) - {ONE})
    powers = [fixing.inverse[:, [ratio == x for ratio in ratios]].sum(axis=1).tolist() for x in distinct]
    lengths = []
    for vertex in range(len(category.vertices)):
        common = gcd(fixing.denominator, *(column[vertex] for column in powers))
        product = ONE
        for ratio, column in zip(distinct, powers, strict=True):
            product *= ratio ** (column[vertex] // common)
        if (length := _positive_root(product, fixing.denominator // common)) is None:
            return None
        lengths.append(length)
    return lengths
