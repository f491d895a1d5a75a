"""Gram-Schmidt inside cyclotomic fields, where a vector cannot always be scaled to length 1."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import lcm

from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.basis import field_degree
from q8double.exact.number import IMAGINARY_UNIT, ONE, ZERO, Cyclotomic, rational
from q8double.exact.radicals import split_square, square_root

# A normaliser from a larger field would slow everything computed from it.
MAX_NORMALISER_DEGREE = 128


@lru_cache(maxsize=1 << 14)
def _length(norm: Cyclotomic) -> Cyclotomic | None:
    try:
        return square_root(norm)
    except LimitError:
        return None


@lru_cache(maxsize=4096)
def _two_square_normalisers(norm: Cyclotomic) -> tuple[Cyclotomic, ...]:
    """For norm = a + delta with a and delta^2 rational, numbers x + i y with x^2 + y^2 = norm.

    For a rational s > 0, x^2 = (s + delta)^2 / (2 s) leaves a rational y^2, which is positive for s near |delta|.
    """
    conjugates = norm.conjugates()
    if len(conjugates) != 2:
        return ()
    a = (sum(conjugates, ZERO) / 2).as_fraction()
    delta = norm - a
    square = (delta * delta).as_fraction()
    unit, _ = split_square(square) or (Fraction(1), ())
    found = []
    for s in sorted({unit * Fraction(m, k) for m in range(1, 13) for k in range(1, 5)}):
        rest = a - (s * s + square) / (2 * s)
        scale, y = _length(rational(2 * s)), _length(rational(rest))
        if rest > 0 and scale and y and _degree(lcm(scale.conductor, y.conductor, norm.conductor, 4)) <= MAX_NORMALISER_DEGREE:
            found.append((delta + s) / scale + IMAGINARY_UNIT * y)
    return tuple(found)


def _normalisers(vector: Array, norm: Cyclotomic) -> Iterator[Cyclotomic]:
    """Numbers y with |y|^2 = norm. Taking out an entry of the vector often leaves a simpler radicand."""
    if length := _length(norm):
        yield length
    for entry in dict.fromkeys(filter(None, vector.entries())):
        if length := _length(norm / entry.abs_squared()):
            yield length * entry
    yield from _two_square_normalisers(norm)


def _best_column(gram: Array, field: int) -> tuple[int, Cyclotomic | None]:
    """The first column with a normaliser in Q(zeta_field), or else the one whose field is least."""
    norms = [gram.entry(k, k) for k in range(len(gram))]
    columns = [k for k, norm in enumerate(norms) if norm]
    best: tuple[int, int, Cyclotomic | None] = MAX_NORMALISER_DEGREE + 1, columns[0], None
    for k in columns:
        for normaliser in _normalisers(gram[:, k], norms[k]):
            if field % normaliser.conductor == 0:
                return k, normaliser
            if (degree := _degree(lcm(field, normaliser.conductor))) < best[0]:
                best = degree, k, normaliser
    return best[1:]


def _degree(n: int) -> int:
    try:
        return field_degree(n)
    except LimitError:
        return MAX_NORMALISER_DEGREE + 1


@lru_cache(maxsize=4096)
def orthogonal_columns(gram: Array, field: int) -> tuple[tuple[Array, Cyclotomic], ...]:
    """Write a positive semidefinite matrix as the sum of v v^dagger / w, and give the pairs (v, w).

    Each v is a multiple of a column of what is left. The weight w is 1 wherever a normaliser is found.
    """
    pairs = []
    while gram:
        k, normaliser = _best_column(gram, field)
        column, norm = gram[:, k], gram.entry(k, k)
        vector, weight = (column / normaliser, ONE) if normaliser else (column, norm)
        pairs.append((vector, weight))
        gram = gram - vector[:, None] * vector.conjugate() / weight
    return tuple(pairs)
