"""Listing the points of a lattice that lie in an ellipsoid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice

from flint import arb, arb_mat, ctx, fmpz_mat

from q8double.exact.balls import nearest_integer


def points_in_ball(
    basis: Sequence[Sequence[arb]], centre: Sequence[arb], per_line: int | None = None
) -> Iterator[list[int]]:
    """The integers x with |sum of x_i basis_i - centre| <= 1, up to rounding, from the middle outward.

    A lattice that lies on parallel lines or planes has either no points in the ball or a vast number. So only
    `per_line` steps are taken along each of its two shortest vectors. FLINT's working precision must be well
    above the ratio of the largest entry to the smallest.
    """
    rounded = fmpz_mat([[nearest_integer(x * 2 ** (ctx.prec // 2)) for x in row] for row in basis])
    change = rounded.lll(True)[1]
    reduced = arb_mat(change) * arb_mat(basis)

    # Floats are enough for the reduced basis, once the origin is a lattice point near the centre.
    coordinates = reduced.transpose().solve(arb_mat([[x] for x in centre]), algorithm="approx").entries()
    origin = [nearest_integer(x) for x in coordinates]
    middle = [float(x - whole) for x, whole in zip(coordinates, origin, strict=True)]
    squares, shear = _gram_schmidt(reduced)

    def completions(later: list[int], room: float) -> Iterator[list[int]]:
        """Chooses the coordinates from the last to the first, as Fincke and Pohst do."""
        i = len(basis) - len(later) - 1
        if i < 0:
            yield later
            return
        best = middle[i] - sum(shear[j][i] * (x - middle[j]) for j, x in enumerate(later, i + 1))
        for x in islice(_integers_around(best), per_line if i < 2 else None):
            left = room - squares[i] * (x - best) ** 2
            if left < 0:
                return
            yield from completions([x, *later], left)

    for steps in completions([], 1.0):
        point = fmpz_mat([[x + whole for x, whole in zip(steps, origin, strict=True)]]) * change
        yield [int(x) for x in point.entries()]


def _gram_schmidt(basis: arb_mat) -> tuple[list[float], list[list[float]]]:
    """The squared lengths of the orthogonalised rows, and each row's components along the earlier ones."""
    gram = (basis * basis.transpose()).tolist()
    squares: list[arb] = []
    shear: list[list[arb]] = []
    for i, products in enumerate(gram):
        row: list[arb] = []
        shear.append(row)
        for j in range(i):
            row.append((products[j] - sum(row[k] * shear[j][k] * squares[k] for k in range(j))) / squares[j])
        squares.append(products[i] - sum(x * x * square for x, square in zip(row, squares, strict=True)))
    return [float(x) for x in squares], [[float(x) for x in row] for row in shear]


def _integers_around(x: float) -> Iterator[int]:
    """All of them, by their distance from x."""
    nearest = round(x)
    side = 1 if x >= nearest else -1
    for step in count():
        yield nearest - side * step
        yield nearest + side * (step + 1)
