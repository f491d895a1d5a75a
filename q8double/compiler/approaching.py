"""Following a circuit whose gates the program only comes near, and adding up the distances.

For an inexact gate, the operations that follow are read as *pieces*: gates on the same qubits, one for each
value of the bits in its condition. Floats choose how many pieces belong to the gate, and balls bound the
distance of their product from it. Any choice gives a true bound, since each piece is counted once.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate, islice, product

import numpy as np
from flint import acb_mat, ctx
from numpy.typing import NDArray

from q8double.circuits.gates import IDENTITY
from q8double.circuits.primitives import Primitive
from q8double.circuits.unitaries import ball_product, exact_unitary
from q8double.compiler.channels import Action, Mixture, Operation, among_qubits, assuming
from q8double.compiler.lifting import Lifted
from q8double.compiler.on_qubits import Follower, PlacedGate, RememberedRun
from q8double.compiler.register import Register
from q8double.exact.array import Array
from q8double.exact.real_matrix import RealMatrix, as_floats, distance_bound

# Products that are no farther than the nearest plus this may be the gate. A Clifford gate moves them by 0.76.
_NEAR = 0.05
_MOST_COMPARED = 8
_MOST_OPERATIONS_IN_A_PIECE = 256
_MOST_OPERATIONS_PASSED = 2048


@dataclass(frozen=True, eq=False)
class GatePiece:
    """A matrix for each value of some bits, in binary order."""

    balls: Sequence[acb_mat]
    floats: NDArray[np.complex128]

    @staticmethod
    def of(balls: Sequence[acb_mat]) -> GatePiece:
        return GatePiece(balls, np.array(list(map(as_floats, balls))))


def _unit(size: int) -> acb_mat:
    return acb_mat(np.eye(size, dtype=int).tolist())


def _conditional(matrix: acb_mat, tested: Sequence[int], bit_count: int) -> GatePiece:
    """The matrix where the tested bits are 1, and elsewhere the identity."""
    values = product((0, 1), repeat=bit_count)
    return GatePiece.of(
        [matrix if all(bits[k] for k in tested) else _unit(matrix.nrows()) for bits in values]
    )


def _braid_piece(
    action: Action, places: tuple[int, ...], count: int, tested: tuple[int, ...], bit_count: int
) -> GatePiece:
    """A long braid on the qubits at these places among `count`."""
    assert action.block is not None
    return _conditional(among_qubits(action.block, places, count), tested, bit_count)


def _exact_piece(paths: Mixture, bits: tuple[str, ...]) -> GatePiece | None:
    """If the paths are one unitary for each value of the bits, and leave no trace in any variable."""
    for bit in bits:
        paths = assuming(paths, bit)
    gates = {
        path.assumed: path.matrix
        for path, weight in paths
        if path.values == path.assumed and (path.matrix.adjoint() @ path.matrix) * weight == IDENTITY
    }
    keys = [frozenset(zip(bits, values, strict=True)) for values in product((0, 1), repeat=len(bits))]
    if len(paths) != len(keys) or set(gates) != set(keys):
        return None
    return GatePiece.of([exact_unitary(gates[key]).balls() for key in keys])


def _wanted(gate: RealMatrix | Array, bit_count: int) -> GatePiece:
    unitary = exact_unitary(gate) if isinstance(gate, Array) else gate
    return _conditional(unitary.balls(), range(bit_count), bit_count)


def _distance(pieces: Sequence[GatePiece], wanted: GatePiece) -> Fraction:
    """The bits are classical, so each of their values has a phase of its own."""
    return max(
        distance_bound(ball_product([_unit(gate.nrows()), *(piece.balls[k] for piece in pieces)]), gate)
        for k, gate in enumerate(wanted.balls)
    )


def _nearest(pieces: tuple[GatePiece, ...], wanted: GatePiece, leaves_nothing: bool) -> tuple[int, Fraction]:
    """How many pieces make the gate, and their distance from it.

    The nearest product may lack a last tiny rotation. An exact gate that follows could not take that up,
    so then the last of the near products is taken.
    """
    size = wanted.floats.shape[-1]
    start = np.broadcast_to(np.eye(size, dtype=complex), wanted.floats.shape)
    products = np.array(list(accumulate(pieces, lambda done, piece: piece.floats @ done, initial=start)))
    overlaps = abs(np.einsum("nvij,vij->nv", products, wanted.floats.conj())).min(axis=1) / size
    distances = np.sqrt(abs(2 - 2 * overlaps))
    near = np.flatnonzero(distances <= distances.min() + _NEAR).tolist()
    counts = near[-1:] if leaves_nothing else sorted(sorted(near, key=distances.__getitem__)[:_MOST_COMPARED])
    bounds = {count: _distance(pieces[:count], wanted) for count in counts}
    # Of equal products the first, though the rounding of balls may favour another.
    tie = min(bounds.values()) * Fraction(1001, 1000) + Fraction(1, 2 ** (ctx.prec // 2))
    return next((count, bound) for count, bound in bounds.items() if bound <= tie)


def _is_one_qubit_gate(gate: PlacedGate) -> bool:
    return len(gate.qubits) == 1 and gate.primitive.kind in ("clifford", "inject", "unitary")


class Approacher(Follower):
    """`error` is the sum of the distances so far, and `worst` has the largest with its place.

    With `has_long_braids`, no gate is exact. All balls have the working precision.
    """

    def __init__(
        self, variables: Sequence[str], register: Register, lifted: Lifted, has_long_braids: bool
    ) -> None:
        super().__init__(variables, register, lifted)
        self.has_long_braids = has_long_braids
        self.error, self.approached = lifted.error, 0
        self.worst: tuple[Fraction, int, Primitive] | None = None
        self._last_approached: tuple[int, ...] = ()
        self._braid_piece, self._exact_piece = cache(_braid_piece), cache(_exact_piece)
        self._wanted, self._nearest = cache(_wanted), cache(_nearest)

    def _is_approached(self, gate: PlacedGate) -> bool:
        """An exact gate is too, right after an inexact one on its qubit: the border may not be clear."""
        if gate.primitive.kind == "unitary" or (self.has_long_braids and gate.primitive.matrix is not None):
            return True
        return _is_one_qubit_gate(gate) and gate.qubits == self._last_approached

    def _stays_on(self, operation: Operation, qubits: tuple[int, ...], bits: tuple[str, ...]) -> bool:
        """Whether it touches no other wire of the circuit, reads no other bit, and writes none."""
        return (
            all(qubit in qubits or qubit not in self.spares.wires for qubit in operation.wires)
            and all(name in bits or name not in self.bits for name in operation.reads)
            and self.bits.isdisjoint(operation.writes)
        )

    def _next_piece(self, qubits: tuple[int, ...], bits: tuple[str, ...]) -> GatePiece | None:
        run = None
        for operation in self.operations[self.done : self.done + _MOST_OPERATIONS_IN_A_PIECE]:
            if not self._stays_on(operation, qubits, bits):
                break
            self.done += 1
            if operation.action.block is not None:
                places, tested = map(qubits.index, operation.wires), map(bits.index, operation.reads)
                return self._braid_piece(operation.action, (*places,), len(qubits), (*tested,), len(bits))
            if self.has_long_braids:
                break
            run = run or RememberedRun(self.spares, qubits, IDENTITY)
            run.act(operation, self.done - 1)
            if len(run.qubits) == 1 and (piece := self._exact_piece(run.paths, bits)):
                return piece
            if not run.is_small:
                break
        return None

    def takes(self, gate: PlacedGate, following: PlacedGate | None) -> bool:
        primitive, is_approached = gate.primitive, self._is_approached(gate)
        self._last_approached = gate.qubits if is_approached else ()
        if not is_approached:
            return self.follows(gate)
        bits = tuple(dict.fromkeys(self.variables[bit] for bit in primitive.condition))
        begun, pieces, stops = self.done, [], [(self.done, len(self.spares.joined))]
        while piece := self._next_piece(gate.qubits, bits):
            pieces.append(piece)
            stops.append((self.done, len(self.spares.joined)))

        matrix = primitive.unitary or primitive.matrix
        assert matrix is not None
        goes_on = following and self._is_approached(following) and set(following.qubits) & set(gate.qubits)
        count, distance = self._nearest(tuple(pieces), self._wanted(matrix, len(bits)), not goes_on)
        self.done, joined = stops[count]
        self.spares.go_back(joined)
        self.error += distance
        self.approached += 1
        if self.worst is None or distance > self.worst[0]:
            self.worst = distance, self._departure(begun, primitive).step, primitive
        return True


class Rearranger(Approacher):
    """For long braids in another order than their gates. Operations on other qubits and bits commute.

    It reorders the lifted operations in place. There must be no spare qubits, whose last uses would move.
    """

    def _bring_forward(self, gate: PlacedGate) -> None:
        """A gate's own operations are braids on its qubits if it has a matrix, and otherwise no braids."""
        qubits, wants_braids = set(gate.qubits), self._is_approached(gate)
        brought, passed = [], list[Operation]()
        changed, read = set[int | str](), set[str]()
        for operation in islice(self.operations, self.done, None):
            changes: set[int | str] = {*operation.wires, *operation.writes, *operation.forgets}
            is_free = changed.isdisjoint([*changes, *operation.reads]) and read.isdisjoint(changes)
            is_braid = operation.action.block is not None
            if is_free and is_braid == wants_braids and qubits.issuperset(operation.wires):
                brought.append(operation)
                continue
            passed.append(operation)
            changed |= changes
            read.update(operation.reads)
            if (qubits and qubits <= changed) or len(passed) == _MOST_OPERATIONS_PASSED:
                break
        self.operations[self.done : self.done + len(brought) + len(passed)] = brought + passed

    def takes(self, gate: PlacedGate, following: PlacedGate | None) -> bool:
        self._bring_forward(gate)
        return super().takes(gate, following)
