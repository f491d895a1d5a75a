"""Gram-Schmidt inside cyclotomic fields, where a vector cannot always be scaled to length 1.

A normaliser of a squared length w is a y with |y|^2 = w. It is sought in a given field, or else in one
fixed extension of it: normalisers from ever new fields would slow everything computed from them.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod

from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, ONE, ZERO, Cyclotomic, rational
from q8double.exact.radicals import split_square, square_root

_SUMMANDS_TRIED = 500


@lru_cache(maxsize=1 << 14)
def _length(norm: Cyclotomic, field: int) -> Cyclotomic | None:
    """The square root, if it lies in Q(zeta_field)."""
    if norm.is_rational:
        parts = split_square(norm.as_fraction())
        if parts is None or field % prod(parts[1]):
            return None
    try:
        root = square_root(norm)
    except LimitError:
        return None
    return root if root and field % root.conductor == 0 else None


def _as_two_squares(norm: Cyclotomic) -> Iterator[tuple[Cyclotomic, Fraction]]:
    """Ways to write a norm of degree 1 or 2 as x + y, with y a positive rational and x close to a square."""
    conjugates = norm.conjugates()
    mean = (sum(conjugates, ZERO) / len(conjugates)).as_fraction()
    if len(conjugates) == 1 and (parts := split_square(mean)):
        for k in range(1, min(prod(parts[1]), _SUMMANDS_TRIED)):
            yield norm - k * parts[0] ** 2, k * parts[0] ** 2
    if len(conjugates) == 2:
        # With norm = mean + delta, (s + delta)^2 / (2 s) differs from the norm by a rational.
        square = ((norm - mean) ** 2).as_fraction()
        unit, _ = split_square(square) or (Fraction(1), ())
        for s in sorted({unit * Fraction(m, k) for m in range(1, 13) for k in range(1, 5)}):
            if (rest := mean - (s * s + square) / (2 * s)) > 0:
                yield norm - rest, rest


@lru_cache(maxsize=1 << 14)
def _complex_length(norm: Cyclotomic, field: int) -> Cyclotomic | None:
    for square, rest in _as_two_squares(norm):
        if (y := _length(rational(rest), field)) and (x := _length(square, field)):
            return x + IMAGINARY_UNIT * y
    return None


def _normalisers(
    gram: Array, norms: dict[int, Cyclotomic], field: int
) -> Iterator[tuple[int, Cyclotomic | None]]:
    """Attempts for each column, the simplest kind first."""
    yield from ((k, _length(norm, field)) for k, norm in norms.items())
    for k, norm in norms.items():
        # Taking an entry out of the column often leaves a simpler radicand.
        for entry in dict.fromkeys(filter(None, gram[:, k].entries())):
            length = _length(norm / entry.abs_squared(), field)
            yield k, length and length * entry
    yield from ((k, _complex_length(norm, field)) for k, norm in norms.items())


@lru_cache(maxsize=4096)
def orthogonal_columns(gram: Array, field: int) -> tuple[tuple[Array, Cyclotomic], ...]:
    """Write a positive semidefinite matrix as the sum of v v^dagger / w, and give the pairs (v, w).

    Each v is a multiple of a column of what is left. The weight w is 1 wherever a normaliser is found.
    """
    pairs = []
    while gram:
        norms = {k: norm for k in range(len(gram)) if (norm := gram.entry(k, k))}
        attempts = (found for n in (field, lcm(2 * field, 24)) for found in _normalisers(gram, norms, n))
        k, normaliser = next((found for found in attempts if found[1]), (min(norms), None))
        vector, weight = (gram[:, k] / normaliser, ONE) if normaliser else (gram[:, k], norms[k])
        pairs.append((vector, weight))
        gram = gram - vector[:, None] * vector.conjugate() / weight
    return tuple(pairs)
