"""A braid of three taus near any gate on one qubit."""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
from flint import acb, acb_mat, arb, ctx
from numpy.typing import NDArray

from q8double.exact.real_matrix import RealMatrix, adjoint, as_floats, distance_bound
from q8double.programs.values import Turns
from q8double.search.fibonacci.rotations import aim_for, precision_for, with_tilt, z_rotation
from q8double.search.fibonacci.synthesis import (
    EXCHANGES,
    IDENTITY,
    F,
    RingUnitary,
    shortest_turns,
    unitary_of,
)

_SHORT = 12


@lru_cache(maxsize=4096)
def braid_for_gate(gate: RealMatrix, within: Fraction) -> Turns:
    """Exchanges s1 and s2, first to last, that are within that distance of the unitary, up to a phase.

    They act on three taus of total charge tau, or on four of total charge 1. |0> is the channel 1 of the
    first pair.

    >>> from flint import acb_mat
    >>> braid_for_gate(RealMatrix("Z", lambda: acb_mat([[1, 0], [0, -1]])), Fraction(1, 10**30))
    (1, 1, 1, 1, 1)
    """
    with precision_for(within):
        wanted = gate.balls()
        if (short := _short_braid(wanted, within)) is not None:
            return short
        aim, swapped = aim_for(within), F.balls() * wanted * F.balls()
        if _tilt(swapped) < aim / 2 < _tilt(wanted):  # It is one rotation, about the axis of s2.
            return shortest_turns(F @ _by_rotations(swapped, aim) @ F)
        return shortest_turns(_by_rotations(wanted, aim))


def _by_rotations(gate: acb_mat, within: arb) -> RingUnitary:
    """gate = (a rotation about z) (a braid of the same tilt) (a rotation about z), as far as they are needed.

    The shares of the error are in the ratio of the three costs, which makes the whole shortest.
    """
    braid = IDENTITY
    if _tilt(gate) > within * 0.9:
        braid = with_tilt(_tilt(gate), within / 7)
        middle = braid.balls()
        if _tilt(gate * adjoint(middle)) > within * 0.6:
            angle = _argument(gate[0, 1] * middle[0, 0] / (gate[0, 0] * middle[0, 1]))
            braid @= z_rotation(angle, within * 3 / 7)
    rest = gate * adjoint(braid.balls())
    return z_rotation(_argument(rest[1, 1] / rest[0, 0]), within - _tilt(rest)) @ braid


def _argument(z: acb) -> arb:
    return z.mid().arg()


def _tilt(gate: acb_mat) -> arb:
    """Half the angle by which the gate turns the z axis. Its distance from a diagonal gate is no more."""
    return arb.atan2(abs(gate[1, 0].mid()).mid(), abs(gate[0, 0].mid()).mid()).mid()


@cache
def _short_braids() -> tuple[list[Turns], NDArray[np.complex128]]:
    """Words for all braids of up to _SHORT exchanges, shortest first, in the form that synthesis gives."""
    with ctx.workprec(64):
        exchanges = {k: as_floats(x.balls()) for k, x in EXCHANGES.items()}
    matrices: dict[Turns, NDArray[np.complex128]] = {(): np.eye(2, dtype=complex)}
    words: list[Turns] = [()]
    for word in words:
        if len(word) < _SHORT:
            # From the second exchange on, all are s1 or s2^-1, or all are their inverses. F is apart.
            onward = (1, -2) if word[-1:] in ((1,), (-2,)) else (-1, 2)
            for k in exchanges if len(word) < 2 or word == (1, 2) else onward:
                words.append((*word, k))
                matrices[*word, k] = exchanges[k] @ matrices[word]
    return words, np.array(list(matrices.values()))


def _short_braid(gate: acb_mat, within: Fraction) -> Turns | None:
    words, matrices = _short_braids()
    # The squared distance between two unitaries is 2 - |trace of their quotient|.
    squares = 2 - abs(np.einsum("nij,ij->n", matrices, as_floats(gate).conj()))
    for index in np.flatnonzero(squares <= float(min(within, Fraction(2))) ** 2 + 1e-13):
        unitary = unitary_of(words[index])
        if distance_bound(unitary.balls(), gate) <= within:
            return shortest_turns(unitary)
    return None
