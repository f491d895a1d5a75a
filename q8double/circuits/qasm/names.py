"""The qubits and bits of a program, and the names by which it calls them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from q8double.circuits.circuit import (
    MAX_OPERATIONS,
    MAX_QUBITS,
    Circuit,
    Compute,
    Gate,
    InexactGate,
    MeasureWire,
    Operation,
    Reset,
)
from q8double.circuits.qasm import tree
from q8double.circuits.qasm.angles import whole_number
from q8double.common.errors import InputError, LimitError, abridged

MAX_BITS = MAX_OPERATIONS


class Operand(NamedTuple):
    """Wires or bits. Unlike a single qubit, a register of size 1 is not repeated beside a longer one."""

    is_quantum: bool
    places: Sequence[int]
    is_register: bool


Registers = dict[str, Operand]


def size_of(declaration: tree.Declaration) -> int:
    size = 1 if declaration.size is None else whole_number(declaration.size)
    if size < 0:
        raise InputError(f"{abridged(declaration.name)} has a negative size")
    limit, kind = (MAX_QUBITS, "qubits") if declaration.is_quantum else (MAX_BITS, "bits")
    if size > limit:
        raise LimitError(f"the circuit has more than the limit of {limit} {kind}")
    return size


def look_up(reference: tree.Reference, registers: Registers, is_quantum: bool) -> Operand:
    register, kind = registers.get(reference.name), "qubit" if is_quantum else "bit"
    if register is None:
        raise InputError(f"the register {abridged(reference.name)} is not declared")
    if register.is_quantum != is_quantum:
        raise InputError(f"{abridged(reference.name)} holds no {kind}s")
    if reference.index is None:
        return register
    if not register.is_register:
        raise InputError(f"{abridged(reference.name)} is a single {kind}, and takes no index")
    index, size = whole_number(reference.index), len(register.places)
    if not -size <= index < size:
        raise InputError(
            f"{abridged(reference.name)} has no {kind} {abridged(str(index))}; allowed: 0 to {size - 1}"
        )
    return Operand(is_quantum, (register.places[index],), False)


def broadcast(operands: Sequence[Operand]) -> list[list[int]]:
    """The wires of each application of a gate: registers run side by side, and single qubits are repeated."""
    sizes = {len(operand.places) for operand in operands if operand.is_register}
    if len(sizes) > 1:
        raise InputError("its registers differ in size")
    return [
        [operand.places[k if operand.is_register else 0] for operand in operands]
        for k in range(sizes.pop() if sizes else 1)
    ]


class Storage:
    """Hands out wires and bits. Until `circuit` numbers them, scratch bits are -1, -2, ..."""

    def __init__(self) -> None:
        self.wire_names: list[str] = []
        self.bit_names: list[str] = []
        self.scratch_count = 0

    def declare(self, declaration: tree.Declaration) -> Operand:
        names = self.wire_names if declaration.is_quantum else self.bit_names
        start, name, is_register = len(names), declaration.name, declaration.size is not None
        names += [f"{name}[{k}]" if is_register else name for k in range(size_of(declaration))]
        if len(self.wire_names) > MAX_QUBITS or len(self.bit_names) > MAX_BITS:
            raise LimitError(f"the circuit has more than the limit of {MAX_QUBITS} qubits or {MAX_BITS} bits")
        if self.wire_names and self.wire_names[0].startswith("$") != self.wire_names[-1].startswith("$"):
            raise InputError("physical qubits, such as $0, cannot be mixed with declared ones")
        return Operand(declaration.is_quantum, range(start, len(names)), is_register)

    def scratch(self, count: int) -> range:
        first = -self.scratch_count - 1
        self.scratch_count += count
        if self.scratch_count > MAX_BITS:
            raise LimitError(f"the circuit needs more than the limit of {MAX_BITS} scratch bits")
        return range(first, first - count, -1)

    def circuit(self, operations: Sequence[Operation], notes: tuple[str, ...]) -> Circuit:
        """Physical qubits stand in the order of their numbers, and scratch bits after the declared ones."""
        if not self.wire_names:
            raise InputError("the circuit declares no qubit")
        names, declared = self.wire_names, len(self.bit_names)
        if names[0].startswith("$"):
            names = sorted(names, key=lambda name: int(name[1:]))
        if self.scratch_count or names != self.wire_names:
            wires = [names.index(name) for name in self.wire_names]
            operations = [
                _renumbered(operation, wires, lambda bit: bit if bit >= 0 else declared - bit - 1)
                for operation in operations
            ]
        bit_count = declared + self.scratch_count
        return Circuit(tuple(names), tuple(operations), tuple(self.bit_names), bit_count, notes)


def _renumbered(operation: Operation, wires: Sequence[int], bit: Callable[[int], int]) -> Operation:
    condition = None if operation.condition is None else bit(operation.condition)
    match operation:
        case Gate(matrix, old_wires, source):
            return Gate(matrix, tuple(wires[wire] for wire in old_wires), source, condition)
        case InexactGate(unitary, wire, source):
            return InexactGate(unitary, wires[wire], source, condition)
        case MeasureWire(wire, result, source):
            return MeasureWire(wires[wire], None if result is None else bit(result), source, condition)
        case Reset(wire, source):
            return Reset(wires[wire], source, condition)
        case Compute(into, inputs, table, source):
            return Compute(bit(into), tuple(map(bit, inputs)), table, source, condition)
