"""X, CNOT and Toffoli gates: as tuples of wires, as gates of a circuit, and acting on basis states."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from q8double.circuits.circuit import Gate, Operation
from q8double.exact.array import Array

# It flips its last wire if all the others are 1. It is its own inverse, so a list read backwards undoes it.
Flip = tuple[int, ...]
# Basis states side by side: a row for each wire, and a column for each state.
BasisStates = NDArray[np.bool_]

SOURCE = "the order-finding circuit"


@cache
def _matrix(width: int, target: int) -> Array:
    """It exchanges the state 1...1 with that which has a 0 on the target."""
    rows, ones = list(range(2**width)), 2**width - 1
    other = ones ^ 1 << width - 1 - target
    rows[ones], rows[other] = other, ones
    return Array.identity(2**width)[rows]


_TARGET_OF = {_matrix(width, target): target for width in (1, 2, 3) for target in range(width)}


def as_gates(flips: Iterable[Flip], resting: Container[int] = ()) -> Iterator[Gate]:
    """Each gate names first a `resting` wire, or else the wire that has waited longest.

    The compiler moves a gate's other qubits to its first. So a carry travels along a register that stays in
    order, and the exchanges for one gate do not grow with the register's length.
    """
    last_use: defaultdict[int, int] = defaultdict(int)
    for time, flip in enumerate(flips, start=1):
        wires = flip
        if len(flip) > 1:
            wires = tuple(sorted(flip, key=lambda wire: (wire not in resting, last_use[wire])))
            last_use.update(dict.fromkeys(flip, time))
        yield Gate(_matrix(len(flip), wires.index(flip[-1])), wires, SOURCE)


def as_flip(operation: Operation) -> Flip | None:
    """None unless the operation's matrix is that of X, CNOT or Toffoli, and it has no condition."""
    if not isinstance(operation, Gate) or operation.condition is not None:
        return None
    if (target := _TARGET_OF.get(operation.matrix)) is None:
        return None
    return (*operation.wires[:target], *operation.wires[target + 1 :], operation.wires[target])


def flip_in_place(states: BasisStates, flips: Iterable[Flip]) -> None:
    for *controls, target in flips:
        states[target] ^= states[controls].all(axis=0)
