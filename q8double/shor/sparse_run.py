"""The distribution of a circuit's outcomes, from its own gates, in floating point.

Only the basis states that occur are kept. X, CNOT and Toffoli rewrite them, and touch no amplitude.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from q8double.circuits.circuit import Circuit, Gate, InexactGate, MeasureWire
from q8double.shor.flips import BasisStates, as_flip, flip_in_place
from q8double.shor.noise import Run, numerical_array


class _SparseState:
    """`amplitudes[m, k]` belongs to the basis state k, in the branch where the bits so far spell m."""

    def __init__(self, wire_count: int) -> None:
        self.states: BasisStates = np.zeros((wire_count, 1), dtype=bool)
        self.amplitudes: NDArray[Any] = np.ones((1, 1), dtype=complex)

    def apply(self, matrix: NDArray[Any], wire: int, condition: int | None) -> None:
        """A gate on one wire mixes the pairs of states that differ on that wire alone."""
        values, others = self.states[wire].astype(int), self.states.copy()
        others[wire] = False
        others, pair_of = np.unique(others, axis=1, return_inverse=True)
        pairs = np.zeros((len(self.amplitudes), others.shape[1], 2), dtype=complex)
        pairs[:, pair_of, values] = self.amplitudes
        branches = slice(None) if condition is None else np.arange(len(pairs)) >> condition & 1 == 1
        pairs[branches] = np.tensordot(pairs[branches], matrix, axes=(2, 1))

        states, amplitudes = np.repeat(others, 2, axis=1), pairs.reshape(len(pairs), -1)
        states[wire, 1::2] = True
        occurs = amplitudes.any(axis=0)
        self.states, self.amplitudes = states[:, occurs], amplitudes[:, occurs]

    def measure(self, wire: int) -> None:
        """Into the next bit, which is the highest so far."""
        self.amplitudes = np.concatenate([self.amplitudes * (self.states[wire] == value) for value in (0, 1)])


def run_sparse(circuit: Circuit) -> Run:
    """Follows every branch. The measurements must fill the outcome's bits in order, the lowest first."""
    state = _SparseState(len(circuit.wire_names))
    for operation in circuit.operations:
        if flip := as_flip(operation):
            flip_in_place(state.states, [flip])
            continue
        match operation:
            case Gate(matrix, (wire,), _, condition):
                state.apply(numerical_array(matrix), wire, condition)
            case InexactGate(unitary, wire, _, condition):
                state.apply(np.array(unitary.balls().tolist(), dtype=complex), wire, condition)
            case MeasureWire(wire, int(bit), _, None) if 2**bit == len(state.amplitudes):
                state.measure(wire)
            case _:
                raise AssertionError(f"a sparse run cannot carry out {operation}")
    probabilities = (np.abs(state.amplitudes) ** 2).sum(axis=1)
    return Run(0.0, tuple(probabilities.tolist()), (0.0,) * len(probabilities))
