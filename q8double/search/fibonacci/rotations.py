"""Unitaries over Z[w] near a rotation about z, or with a given tilt of the z axis.

A braid's length grows by 7.3 exchanges for each digit of |galois(u)|, so small conjugates come first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import acb, arb, ctx

from q8double.common.errors import LimitError
from q8double.exact.lattice import points_in_ball
from q8double.search.fibonacci.norm_equation import with_abs_squared
from q8double.search.fibonacci.ring import BASIS, ONE, PHI, RingElement, T, power_of_w
from q8double.search.fibonacci.synthesis import RingUnitary, remoteness, shortest_turns

MAX_DIGITS = 100
# Room for rounding, and for a proof that overstates a distance slightly.
_MARGIN = Fraction(255, 256)
# The points of one lattice plane tend to fail together, so few are tried in each.
_PER_LINE = 4
_COMPARED = 3


def precision_for(within: Fraction) -> AbstractContextManager[Any]:
    """The working precision that the functions of this file need."""
    if within * 10**MAX_DIGITS < 1:
        raise LimitError(f"a braid is found within 1e-{MAX_DIGITS} at the finest")
    bits = (within.denominator // within.numerator).bit_length()
    context: AbstractContextManager[Any] = ctx.workprec(256 + 64 * (bits // 6))
    return context


def aim_for(within: Fraction) -> arb:
    aim = min(within, Fraction(1)) * _MARGIN
    return arb(aim.numerator) / aim.denominator


def _entries_near(phase: acb, within: arb, radius: arb) -> Iterator[RingElement]:
    """Some u with |u| <= 1, Re(u / phase) >= 1 - within^2 / 2 and |galois(u)| <= radius.

    The first two conditions cut a thin cap from the unit disc. The ellipse of the half axes within^2 / 4
    and within / 2 lies inside it, so every point that is listed will do.
    """
    depth, width = within * within / 4, within / 2

    def scaled(x: RingElement) -> list[arb]:
        near, far = x.ball() / phase, x.galois().ball() / radius
        return [near.real / depth, near.imag / width, far.real, far.imag]

    centre = [(1 - depth) / depth, arb(0), arb(0), arb(0)]
    return (RingElement(*point) for point in points_in_ball([scaled(x) for x in BASIS], centre, _PER_LINE))


def near_diagonal(phases: Sequence[acb], within: arb) -> Iterator[RingUnitary]:
    """Endlessly many unitaries of a determinant w^k whose first column is near (phases[k], 0)."""
    radius, seen = 4 / (within * within.sqrt()), set()
    while True:
        entries = {
            (u, k): u.size() for k, phase in enumerate(phases) for u in _entries_near(phase, within, radius)
        }
        for u, k in sorted(entries, key=entries.__getitem__):
            if (u, k) not in seen:
                seen.add((u, k))
                for v in islice(with_abs_squared(PHI * (ONE - u.abs_squared())), 4):
                    yield RingUnitary(u, v, k)
        radius *= 1.5 if entries else 2


def z_rotation(angle: arb, within: arb) -> RingUnitary:
    """A short braid within that distance of diag(1, exp(i angle)), up to a phase."""
    fifth = arb.pi() / 5
    for k in range(10):
        if abs(((angle - k * fifth) / 2).sin()) < within * (1 - within * within / 4).sqrt():
            return RingUnitary(ONE, RingElement(0), k)
    phases = [acb(0, (k * fifth - angle) / 2).exp() for k in (0, 1)]
    solutions = islice(near_diagonal(phases, within), _COMPARED)
    # The phase of v is free, and sets the powers of s1 at the two ends of the braid.
    choices = (
        min((RingUnitary(x.u, x.v * power_of_w(j), x.k) for j in range(10)), key=remoteness)
        for x in solutions
    )
    return min(choices, key=lambda x: len(shortest_turns(x)))


def with_tilt(tilt: arb, within: arb) -> RingUnitary:
    """A short braid with |u| = cos(x), for an x from 0 to pi/2 that is that near to the tilt.

    This asks only for the real number |u|^2, and takes a third of the exchanges of a rotation. It is the
    magnitude approximation of Kliuchnikov, Lauter, Minko, Paetznick and Petit, Quantum 7, 1208 (2023).
    """
    low, high = (x.cos() ** 2 for x in ((tilt + within).min(arb.pi() / 2), (tilt - within).max(arb(0))))
    middle, width = (high + low) / 2, (high - low) / 2
    radius, seen = arb(16), set()
    while True:
        # The Galois conjugate of |u|^2 is positive: it runs from 0 to twice the radius.
        basis = [[x.ball().real / width, x.galois().ball().real / radius] for x in (ONE, T)]
        points = points_in_ball(basis, [middle / width, arb(1)])
        for square in sorted((RingElement(a) + RingElement(b) * T for a, b in points), key=RingElement.size):
            if square not in seen:
                seen.add(square)
                for u in islice(with_abs_squared(square), 1):
                    for v in with_abs_squared(PHI * (ONE - square)):
                        return RingUnitary(u, v)
        radius *= 2 if seen else 16
