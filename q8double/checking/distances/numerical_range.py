"""Bounds on m(A), the largest over phases u of the least eigenvalue of (conj(u) A + u A^dagger) / 2.

For isometries W and G with A = G^dagger W, the least operator norm of W - u G is sqrt(2 - 2 m(A)).

Floating point proposes phases and eigenvectors, and integers decide. A phase gives a lower bound, once the
matrix minus that bound is shown positive definite. Any vectors v give an upper bound, since the least
eigenvalue is at most the real part of conj(u) z for each point z = <v|A|v> / <v|v> of the numerical range.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Any

import mpmath

from q8double.exact.enclosure import fixed_point, root_bounds
from q8double.exact.real_matrix import RealMatrix
from q8double.exact.scaled import Scaled

# A complex number as two integers.
Point = tuple[int, int]
_Matrix = list[list[Point]]

_SPARE_POINTS = 40


def _cross(origin: Point, a: Point, b: Point) -> int:
    return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])


def _hull(points: Sequence[Point]) -> list[Point]:
    """The corners in order, by Andrew's monotone chain."""
    corners: list[Point] = []
    ordered = sorted(set(points))
    for side in (ordered, ordered[::-1]):
        chain: list[Point] = []
        for point in side:
            while len(chain) > 1 and _cross(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return corners or ordered


def _directions(corners: Sequence[Point]) -> Iterator[Point]:
    """The least projection of a polygon is largest towards a corner, or across an edge."""
    yield 1, 0
    for (x, y), (next_x, next_y) in zip(corners, [*corners[1:], corners[0]], strict=True):
        yield from ((x, y), (next_y - y, x - next_x), (y - next_y, next_x - x))


def _over_length(value: int, direction: Point, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on value / |direction|."""
    lengths = root_bounds(Fraction(direction[0] ** 2 + direction[1] ** 2), 2 * bits)
    low, high = sorted(value / length for length in lengths)
    return low, high


def _upper_bound(corners: Sequence[Point], bits: int) -> tuple[int, Point]:
    """The polygon's largest least projection, and its direction."""
    projections = ((min(u[0] * x + u[1] * y for x, y in corners), u) for u in _directions(corners) if any(u))
    # The signed square of value / |u| orders the directions without a root.
    value, direction = max(projections, key=lambda p: Fraction(p[0] * abs(p[0]), p[1][0] ** 2 + p[1][1] ** 2))
    return ceil(_over_length(value, direction, bits)[1]), direction


def _twice_hermitian_part(matrix: _Matrix, direction: Point) -> _Matrix:
    """conj(u) A + u A^dagger."""
    u, v = direction
    turned = [[(u * x + v * y, u * y - v * x) for x, y in row] for row in matrix]
    return [
        [(x + other_x, y - other_y) for (x, y), (other_x, other_y) in zip(row, column, strict=True)]
        for row, column in zip(turned, zip(*turned, strict=True), strict=True)
    ]


def _lowest_state(hermitian: _Matrix, bits: int) -> tuple[int, list[Point]]:
    """A proposal for the least eigenvalue and its vector."""
    with mpmath.workprec(bits + 32):
        values, vectors = mpmath.eighe(mpmath.matrix([[mpmath.mpc(*x) for x in row] for row in hermitian]))
        scaled: list[Any] = [mpmath.mpc(x) * (1 << bits) for x in vectors[:, 0]]
        return int(mpmath.floor(values[0])), [(int(x.real), int(x.imag)) for x in scaled]


def _expectation(matrix: _Matrix, vector: Sequence[Point]) -> Point:
    """<v|A|v> / <v|v>, rounded down."""
    real = imaginary = 0
    for (p, q), row in zip(vector, matrix, strict=True):
        x = sum(a * c - b * d for (a, b), (c, d) in zip(row, vector, strict=True))
        y = sum(a * d + b * c for (a, b), (c, d) in zip(row, vector, strict=True))
        real, imaginary = real + p * x + q * y, imaginary + p * y - q * x
    norm = sum(p * p + q * q for p, q in vector)
    return real // norm, imaginary // norm


def _exceeds(hermitian: _Matrix, bound: int) -> bool:
    """Whether all eigenvalues lie above the bound: the leading minors of the real form must be positive."""
    rows = [[x for x, _ in row] + [-y for _, y in row] for row in hermitian]
    rows += [[y for _, y in row] + [x for x, _ in row] for row in hermitian]
    for k, row in enumerate(rows):
        row[k] -= bound
    previous = 1
    while rows:
        (pivot, *top), *rest = rows
        if pivot <= 0:
            return False
        # Bareiss's elimination: each pivot is a minor, and each division is exact.
        rows = [
            [(pivot * x - first * y) // previous for x, y in zip(row, top, strict=True)]
            for first, *row in rest
        ]
        previous = pivot
    return True


def _rounded(scaled: Scaled | RealMatrix, bits: int) -> _Matrix:
    if isinstance(scaled, RealMatrix):
        return scaled.fixed_point(bits)
    return [
        [fixed_point(x, bits, scaled.radicand(i, j)) for j, x in enumerate(row)]
        for i, row in enumerate(scaled.matrix.tolist())
    ]


def rounded_overlaps(word: Scaled, gate: Scaled | RealMatrix, bits: int) -> _Matrix:
    """2^bits G^dagger W, each part off by less than 2."""
    finer = bits + 4 + len(word.rows).bit_length()
    left, right = (list(zip(*_rounded(m, finer), strict=True)) for m in (gate, word))
    return [
        [
            (
                sum(a * c + b * d for (a, b), (c, d) in zip(g, w, strict=True)) >> 2 * finer - bits,
                sum(a * d - b * c for (a, b), (c, d) in zip(g, w, strict=True)) >> 2 * finer - bits,
            )
            for w in right
        ]
        for g in left
    ]


def best_overlap(word: Scaled, gate: Scaled | RealMatrix, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on m(G^dagger W), for matrices of one shape and of norm at most 1.

    They are about 2^-bits apart, unless nearly the same value is reached on a whole arc of phases.
    """
    size = len(word.columns)
    # Rounding the entries and the points moves m by less than `error` units, far below the tolerance.
    error, guard = 3 * size + 2, 8 + size.bit_length()
    scale, tolerance = bits + guard, 1 << guard
    matrix = rounded_overlaps(word, gate, scale)

    corners = _hull([matrix[k][k] for k in range(size)])
    best = None
    for _ in range(bits + _SPARE_POINTS):
        upper, direction = _upper_bound(corners, scale)
        # Any direction serves for a lower bound, so its integers are kept short.
        shift = max(0, max(map(abs, direction)).bit_length() - scale)
        direction = direction[0] >> shift, direction[1] >> shift
        hermitian = _twice_hermitian_part(matrix, direction)
        value, vector = _lowest_state(hermitian, scale)
        estimate = floor(_over_length(value, direction, scale)[0] / 2)
        if best is None or estimate > best[0]:
            best = estimate, value, hermitian, direction
        if upper - best[0] <= tolerance:
            break
        corners = _hull([*corners, _expectation(matrix, vector)])

    assert best is not None
    _, value, hermitian, direction = best
    margin = max(map(abs, direction))
    while not _exceeds(hermitian, value - margin):
        margin *= 4
    lower = _over_length(value - margin, direction, scale)[0] / 2
    return (lower - error) / (1 << scale), Fraction(upper + error, 1 << scale)
