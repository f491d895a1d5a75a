"""Matrices that need not be cyclotomic, such as rz(0.3), and rigorous bounds on their distances."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb, ctx
from numpy.typing import NDArray

from q8double.common.errors import IncompleteProofError
from q8double.exact.balls import approximate, nearest_integer
from q8double.exact.scaled import Scaled

# After so many squarings, a bound on the norm of a matrix of rank r is too large by r^(1/1024) at most.
_SQUARINGS = 8


@dataclass(frozen=True)
class RealMatrix:
    """One definite matrix of complex numbers. `balls()` encloses it, at FLINT's working precision.

    Matrices with the same `key` are equal, so results can be remembered.
    """

    key: Hashable
    balls: Callable[[], acb_mat] = field(compare=False)

    @staticmethod
    def of(matrix: Scaled) -> RealMatrix:
        """The orthonormal entries."""
        return RealMatrix(
            (matrix.matrix, tuple(matrix.rows), tuple(matrix.columns)), lambda: balls_of(matrix)
        )

    def fixed_point(self, bits: int) -> list[list[tuple[int, int]]]:
        """The real and imaginary parts of 2^bits times the entries, each off by at most 1."""
        for factor in (1, 2, 4, 16):
            with ctx.workprec(factor * (bits + 64)):
                balls = self.balls() * (1 << bits)
                if all(x.is_finite() and 2 * x.rad() <= 1 for x in balls.entries()):
                    return [
                        [(nearest_integer(x.real), nearest_integer(x.imag)) for x in row]
                        for row in balls.tolist()
                    ]
        raise IncompleteProofError(f"the entries of the gate could not be worked out to {bits:,} bits")


def balls_of(matrix: Scaled) -> acb_mat:
    # In the matrix of a long word, large integers cancel.
    with ctx.workprec(ctx.prec + matrix.matrix.bits // 64 * 64):
        rows, columns = (
            [approximate(x).real.sqrt() for x in lengths] for lengths in (matrix.rows, matrix.columns)
        )
        entries = zip(rows, matrix.matrix.tolist(), strict=True)
        return acb_mat(
            [[approximate(x) * g / h for x, h in zip(row, columns, strict=True)] for g, row in entries]
        )


def adjoint(matrix: acb_mat) -> acb_mat:
    return matrix.conjugate().transpose()


def as_floats(matrix: acb_mat) -> NDArray[np.complex128]:
    """For proposals only."""
    return np.array([complex(x) for x in matrix.entries()]).reshape(matrix.nrows(), matrix.ncols())


def as_fraction(exact: arb) -> Fraction:
    """Of a ball with radius 0."""
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def norm_bound(matrix: acb_mat) -> arb:
    """An upper bound on the Frobenius norm, and so on the operator norm."""
    return sum((x.abs_upper() ** 2 for x in matrix.entries()), arb(0)).upper().sqrt().upper()


def distance_bound(found: acb_mat, wanted: acb_mat) -> Fraction:
    """A number above the least operator norm of found - u * wanted over phases u, for isometries.

    The phase is that of the overlap. With D the difference, the norm to the power 2k is at most the
    Frobenius norm of (D^dagger D)^k.
    """
    overlap = (adjoint(wanted) * found).trace().mid()
    phase = acb(0, overlap.arg().mid()).exp() if overlap != 0 else acb(1)
    difference = found - wanted * phase
    power = adjoint(difference) * difference
    for _ in range(_SQUARINGS):
        power *= power
    squared_norm = sum((x.abs_upper() ** 2 for x in power.entries()), arb(0)).upper()
    # A ball that is not a number is neither equal nor unequal to 0.
    bound = arb(0) if squared_norm == 0 else squared_norm.root(4 << _SQUARINGS).upper()
    return min(as_fraction(bound), Fraction(2)) if bound.is_finite() else Fraction(2)
