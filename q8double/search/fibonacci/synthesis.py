"""The unitaries that are exactly braids of three taus, and a shortest braid for each.

The Galois conjugates of these unitaries move the hyperbolic plane, and keep its tiling by triangles that meet
ten at a corner. Up to phases, a unitary is a directed edge: s1 turns an edge about one end to the next edge,
s2 about the other, and F reverses it. The edges join into straight lines, the mirrors of the tiling.

A braid is therefore a walk from edge to edge, and it must step on every mirror that parts its two ends. The
walk below steps on no other, so no braid is shorter. If it arrives the wrong way round, one more exchange is
enough; and it is needed, since the determinant fixes the parity of the length.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from flint import acb_mat

from q8double.programs.values import Turns
from q8double.search.fibonacci.ring import ONE, PHI, ZERO, RingElement, T, power_of_w


@dataclass(frozen=True, slots=True)
class RingUnitary:
    """[[u, -v* sqrt(t) w^k], [v sqrt(t), u* w^k]], with |u|^2 + t |v|^2 = 1. Its determinant is w^k."""

    u: RingElement
    v: RingElement
    k: int = 0

    def __matmul__(self, other: RingUnitary) -> RingUnitary:
        lower = power_of_w(self.k) * other.v
        u = self.u * other.u - T * self.v.conjugate() * lower
        v = self.v * other.u + self.u.conjugate() * lower
        return RingUnitary(u, v, (self.k + other.k) % 10)

    def inverse(self) -> RingUnitary:
        return RingUnitary(self.u.conjugate(), -self.v * power_of_w(-self.k), -self.k % 10)

    def balls(self) -> acb_mat:
        u, v, determinant = self.u.ball(), self.v.ball() * T.ball().sqrt(), power_of_w(self.k).ball()
        return acb_mat([[u, -v.conjugate() * determinant], [v, u.conjugate() * determinant]])


IDENTITY = RingUnitary(ONE, ZERO)
F = RingUnitary(T, ONE, 5)
# An exchange is this matrix times the R symbol of the channel 1, which is w^-4.
_S1 = RingUnitary(ONE, ZERO, 7)
EXCHANGES = {1: _S1, -1: _S1.inverse(), 2: F @ _S1 @ F, -2: F @ _S1.inverse() @ F}


def unitary_of(turns: Iterable[int]) -> RingUnitary:
    unitary = IDENTITY
    for k in turns:
        unitary = EXCHANGES[k] @ unitary
    return unitary


def remoteness(unitary: RingUnitary) -> int:
    """Grows with the distance that the unitary moves the middle of the first edge, and so with its length."""
    return (unitary @ F @ unitary.inverse() @ F).u.size()


def _height(unitary: RingUnitary) -> RingElement:
    """sinh of the signed distance from the first edge's mirror to the middle of this edge, up to a factor."""
    half_turn = (unitary @ F @ unitary.inverse()).v.galois()
    return (half_turn - half_turn.conjugate()) * (power_of_w(-1) - power_of_w(1))


def shortest_turns(unitary: RingUnitary) -> Turns:
    """A shortest braid that is the unitary up to a phase, from its first exchange to its last.

    >>> shortest_turns(unitary_of([1] * 8 + [2, 1, 2, -1, -2]))
    (-1,)
    """
    # Step into the triangle that faces the goal. The goal's heights are over the mirrors of its three sides.
    side = _height(unitary).sign() or 1
    sign = RingElement(side)
    left, right = side, -2 * side
    behind, over_left, over_right = (
        sign * _height(x) for x in (unitary, EXCHANGES[-left] @ unitary, EXCHANGES[-right] @ unitary)
    )
    peeled = []
    while True:
        if (over_right - over_left).sign() > 0:
            left, right, over_left, over_right = right, left, over_right, over_left
        if over_left.sign() < 0:
            break
        # Cross the side that the goal is furthest beyond. The next triangle is this one's mirror image.
        peeled.append(left)
        shift = PHI * over_left
        behind, over_left, over_right = over_left, shift - behind, shift + over_right

    turns = tuple(reversed(peeled))
    if len(turns) % 2 == unitary.k % 2:
        return turns
    if not turns:
        return 1, 2, 1
    # F = s1 s2 s1 = s2 s1 s2, which is its own inverse, must act first. One of its exchanges cancels.
    first = turns[0]
    return -first, first - (3 if first > 0 else -3), *turns[1:]
