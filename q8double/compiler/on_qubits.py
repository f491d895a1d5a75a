"""Comparing a lifted program with its circuit: gate by gate, or as a whole."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from q8double.circuits.gates import IDENTITY
from q8double.circuits.primitives import Primitive
from q8double.common.errors import LimitError
from q8double.common.progress import track
from q8double.compiler.channels import (
    NOTHING,
    Mixture,
    Operation,
    Path,
    acted_on,
    assuming,
    first_difference,
    is_in_zero,
    mixture,
    operation_of,
    reordered_qubits,
    traced,
    with_qubits,
)
from q8double.compiler.lifting import Lifted
from q8double.compiler.register import ZERO_STATE, Prepared, Register
from q8double.exact.array import Array

MAX_QUBITS_AT_ONE_GATE = 9
# A whole run counts the entries of its matrices, in each branch and operation.
MAX_WHOLE_RUN_WORK = 30_000_000
_MOST_WIRES, _MOST_PATHS = 5, 256
_NO_GATE = Primitive("clifford", Array.identity(1), ())


class Departure(NamedTuple):
    """From that step on the program is not this primitive. None stands for the circuit's end."""

    step: int
    primitive: Primitive | None


class PlacedGate(NamedTuple):
    """A primitive, and the qubits that carry its wires at that time."""

    primitive: Primitive
    qubits: tuple[int, ...]


class Spares:
    """The qubits that are no wires. Each joins a run when it is first used, and leaves as soon as it can."""

    def __init__(self, register: Register, operations: Sequence[Operation]) -> None:
        self.wires = set(register.starts)
        self.prepared = dict(register.prepared)
        self.joined: list[Prepared] = []
        self.last_use = {qubit: k for k, operation in enumerate(operations) for qubit in operation.wires}

    def join(self, qubit: int) -> Prepared:
        block = self.prepared[qubit]
        self.prepared.update({member: Prepared((member,), ZERO_STATE) for member in block.qubits})
        self.joined.append(block)
        return block

    def go_back(self, count: int) -> None:
        """To when so many blocks had joined."""
        while len(self.joined) > count:
            block = self.joined.pop()
            self.prepared.update(dict.fromkeys(block.qubits, block))


def _released(paths: Mixture, places: tuple[tuple[int, bool], ...]) -> tuple[Mixture, tuple[int, ...]]:
    """The places fall. A spare qubit goes if it is unused from now on, or is in |0>."""
    gone = []
    for place, is_unused in places:
        if is_unused or is_in_zero(paths, place):
            paths = traced(paths, place)
            gone.append(place)
    return paths, tuple(gone)


class _QubitRun:
    """The program's map on the qubits that it has touched so far."""

    with_qubits = staticmethod(with_qubits)
    acted_on = staticmethod(acted_on)
    released = staticmethod(_released)

    def __init__(self, spares: Spares, wires: Iterable[int], inputs: Array) -> None:
        self.spares, self.qubits = spares, list(wires)
        self.paths: Mixture = self.with_qubits(NOTHING, inputs)

    @property
    def is_small(self) -> bool:
        return len(self.qubits) <= MAX_QUBITS_AT_ONE_GATE and len(self.paths) <= _MOST_PATHS

    def act(self, operation: Operation, number: int) -> None:
        for qubit in operation.wires:
            if qubit not in self.qubits:
                is_wire = qubit in self.spares.wires
                joining, columns = ((qubit,), IDENTITY) if is_wire else self.spares.join(qubit)
                self.qubits += joining
                self.paths = self.with_qubits(self.paths, columns)
        places = tuple(map(self.qubits.index, operation.wires))
        self.paths = self.acted_on(self.paths, operation.placed(places, 0))

        spare = [(k, q) for k, q in enumerate(self.qubits) if q not in self.spares.wires]
        unused = tuple((k, self.spares.last_use.get(q, 0) <= number) for k, q in reversed(spare))
        self.paths, gone = self.released(self.paths, unused)
        for place in gone:
            del self.qubits[place]


@lru_cache(maxsize=1 << 13)
def _shared(paths: Mixture) -> Mixture:
    """One object for equal mixtures, which a cache then finds without comparing their matrices."""
    return paths


def _released_and_shared(
    paths: Mixture, places: tuple[tuple[int, bool], ...]
) -> tuple[Mixture, tuple[int, ...]]:
    left, gone = _released(paths, places)
    return _shared(left), gone


class RememberedRun(_QubitRun):
    """The same few small maps come up at gate after gate."""

    with_qubits = staticmethod(lru_cache(maxsize=1 << 13)(lambda *given: _shared(with_qubits(*given))))
    acted_on = staticmethod(lru_cache(maxsize=1 << 13)(lambda *given: _shared(acted_on(*given))))
    released = staticmethod(lru_cache(maxsize=1 << 13)(_released_and_shared))


@lru_cache(maxsize=1 << 13)
def _is_operation(paths: Mixture, operation: Operation, count: int, bits: frozenset[str]) -> bool:
    """Whether the paths on `count` wires are the operation on the first of them, whatever the bits."""
    expected = acted_on(with_qubits(NOTHING, Array.identity(2**count)), operation)
    touched = {name for side in (paths, expected) for path, _ in side for name, _ in path.values}
    if not touched <= bits:
        return False
    for bit in sorted(touched):
        paths, expected = assuming(paths, bit), assuming(expected, bit)
    return first_difference(paths, expected) is None


class Follower:
    """Follows a circuit through a program's operations, of which `done` are taken."""

    def __init__(self, variables: Sequence[str], register: Register, lifted: Lifted) -> None:
        self.variables, self.bits = variables, frozenset(variables)
        self.register, self.operations, self.ends = register, lifted.operations, lifted.ends
        self.spares, self.done = Spares(register, lifted.operations), 0

    def follows(self, gate: PlacedGate, least: int = 0) -> bool:
        """Takes operations until they equal the gate, with all helpers back in |0>; and at least to there."""
        size, wires = len(gate.qubits), self.spares.wires
        run = RememberedRun(self.spares, gate.qubits, Array.identity(2**size))
        expected = operation_of(gate.primitive, self.variables)._replace(wires=tuple(range(size)))
        while run.is_small:
            is_on_wires = self.done >= least and wires.issuperset(run.qubits)
            if is_on_wires and _is_operation(run.paths, expected, len(run.qubits), self.bits):
                return True
            if self.done == len(self.operations) or sum(qubit in wires for qubit in run.qubits) > _MOST_WIRES:
                break
            if self.operations[self.done].action.block is not None:
                break
            run.act(self.operations[self.done], self.done)
            self.done += 1
        return False

    def takes(self, gate: PlacedGate, following: PlacedGate | None) -> bool:
        return self.follows(gate)

    def _departure(self, number: int, primitive: Primitive | None) -> Departure:
        last = len(self.operations) - 1
        return Departure(self.operations[min(number, last)].step if self.operations else 0, primitive)

    def gate_by_gate(self, primitives: Sequence[Primitive]) -> Departure | None:
        carriers, gates = list(self.register.starts), []
        for primitive in primitives:
            if primitive.kind == "swap" and not primitive.condition:
                first, second = primitive.wires
                carriers[first], carriers[second] = carriers[second], carriers[first]
            else:
                gates.append(PlacedGate(primitive, tuple(carriers[wire] for wire in primitive.wires)))
        for gate, following in zip_longest(track(gates, "following the circuit"), gates[1:]):
            begun = self.done
            if not self.takes(gate, following):
                return self._departure(begun, gate.primitive)
        while (begun := self.done) < len(self.operations):
            if not self.follows(PlacedGate(_NO_GATE, ()), begun + 1):
                return self._departure(begun, None)
        if [self.ends[slot] for slot in self.register.ends] != carriers:
            return self._departure(self.done, None)
        return None


def gate_by_gate(
    primitives: Sequence[Primitive], variables: Sequence[str], register: Register, lifted: Lifted
) -> Departure | None:
    return Follower(variables, register, lifted).gate_by_gate(primitives)


def _within_limit(work: int) -> int:
    if work > MAX_WHOLE_RUN_WORK:
        raise LimitError(f"a whole run is past the limit of {MAX_WHOLE_RUN_WORK:,} entries")
    return work


def cost_of(paths: Mixture) -> int:
    return sum(max(path.matrix.size, 1000) for path, _ in paths)


def _at_the_end(paths: Mixture, places: Sequence[int], outputs: Sequence[str]) -> Mixture:
    def final(path: Path) -> Path:
        values = frozenset(item for item in path.values if item[0] in outputs)
        return Path(path.assumed, values, reordered_qubits(path.matrix, places))

    return mixture((final(path), weight) for path, weight in paths)


def circuit_paths(
    primitives: Sequence[Primitive], variables: Sequence[str], outputs: Sequence[str], inputs: Array
) -> Mixture:
    paths, work = with_qubits(NOTHING, inputs), 0
    for primitive in primitives:
        paths = acted_on(paths, operation_of(primitive, variables))
        work = _within_limit(work + cost_of(paths))
    return _at_the_end(paths, range(len(inputs).bit_length() - 1), outputs)


def program_paths(register: Register, lifted: Lifted, outputs: Sequence[str], inputs: Array) -> Mixture:
    spares, final = Spares(register, lifted.operations), [lifted.ends[slot] for slot in register.ends]
    # What ends in a wire's place is kept, though it may have started as a helper.
    spares.last_use.update(dict.fromkeys(final, len(lifted.operations) + 1))
    run, work = _QubitRun(spares, register.starts, inputs), 0
    for number, operation in enumerate(lifted.operations):
        run.act(operation, number)
        work = _within_limit(work + cost_of(run.paths))
    for qubit in final:
        if qubit not in run.qubits:
            joining, state = spares.join(qubit)
            run.qubits, run.paths = [*run.qubits, *joining], with_qubits(run.paths, state)
    for place in reversed(range(len(run.qubits))):
        if run.qubits[place] not in final:
            run.paths = traced(run.paths, place)
            del run.qubits[place]
    return _at_the_end(run.paths, list(map(run.qubits.index, final)), outputs)
