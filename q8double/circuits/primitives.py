"""Lowering a circuit to the few operations that have a gadget."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from q8double.circuits.circuit import Circuit, Compute, Gate, MeasureWire, Operation
from q8double.circuits.cliffords import is_clifford, split_two_qubit
from q8double.circuits.gates import CZ, IDENTITY, H, applied
from q8double.circuits.injection import INJECTED
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.matrices import projective, projective_product, ratio

NO_GADGET = "it is not a Clifford gate, T, controlled-S or Toffoli, or one of their adjoints"


class Primitive(NamedTuple):
    """`name` tells which gate is injected, and `condition` lists the bits that must be 1.

    A measurement sets `bit` to its result, and "compute" to table[i], where i is the `inputs` in binary.
    """

    kind: Literal["clifford", "cz", "swap", "inject", "measure", "reset", "compute"]
    matrix: Array | None
    wires: tuple[int, ...]
    name: str = ""
    bit: int | None = None
    inputs: tuple[int, ...] = ()
    table: tuple[int, ...] = ()
    condition: tuple[int, ...] = ()


def _candidates(gate: Array) -> Iterator[list[Primitive]]:
    wires = tuple(range(len(gate).bit_length() - 1))
    if len(wires) == 1 and is_clifford(gate):
        yield [Primitive("clifford", gate, wires)]
    if len(wires) == 2 and (parts := split_two_qubit(gate)):
        before, after = ([Primitive("clifford", g, (w,)) for w, g in enumerate(side)] for side in parts[::2])
        yield [*before, *(Primitive("cz" if g == CZ else "swap", g, wires) for g in parts[1]), *after]
    for name, injected in INJECTED.items():
        if len(injected) == len(gate):
            yield [Primitive("inject", injected, wires, name)]
    if len(wires) == 3:
        for target in wires:
            hadamard = Primitive("clifford", H, (target,))
            yield [hadamard, Primitive("inject", INJECTED["CCZ"], wires, "CCZ"), hadamard]


@lru_cache(maxsize=4096)
def primitives_of(gate: Array) -> list[Primitive] | None:
    """Primitives on the wires 0, 1, ... whose exact product is the gate up to a phase, if any are known."""
    for candidate in _candidates(gate):
        product = Array.identity(len(gate))
        for primitive in candidate:
            product = applied(primitive.matrix or IDENTITY, primitive.wires, product)
        if ratio(product, gate) is not None:
            return candidate
    return None


def _primitives(operation: Operation) -> list[Primitive]:
    condition = () if operation.condition is None else (operation.condition,)
    if isinstance(operation, Gate):
        if (parts := primitives_of(operation.matrix)) is None:
            raise InputError(f"{operation.source}: {NO_GADGET}")
        wires = operation.wires
        return [
            Primitive(p.kind, p.matrix, tuple(wires[w] for w in p.wires), p.name, condition=condition)
            for p in parts
        ]
    if isinstance(operation, Compute):
        into, inputs, table = operation[:3]
        return [Primitive("compute", None, (), bit=into, inputs=inputs, table=table, condition=condition)]
    if isinstance(operation, MeasureWire):
        return [Primitive("measure", None, (operation.wire,), bit=operation.bit, condition=condition)]
    return [Primitive("reset", None, (operation.wire,), condition=condition)]


def lowered(circuit: Circuit, all_resets: bool = False) -> Iterator[Primitive]:
    """The circuit as primitives, with each run of one-qubit Clifford gates multiplied out.

    Every wire starts in |0>, so a reset before its first gate is left out, unless `all_resets` are kept.
    """
    waiting: dict[int, Array] = {}
    used: set[int] = set()

    def flush(wires: Iterable[int]) -> Iterator[Primitive]:
        for wire in wires:
            if (gate := waiting.pop(wire, IDENTITY)) != IDENTITY:
                yield Primitive("clifford", gate, (wire,))

    for primitive in (part for operation in circuit.operations for part in _primitives(operation)):
        if primitive.matrix is not None:
            used.update(primitive.wires)
        elif primitive.kind == "reset" and primitive.wires[0] not in used and not all_resets:
            continue
        if primitive.kind == "clifford" and primitive.matrix is not None:
            (wire,) = primitive.wires
            if not primitive.condition:
                waiting[wire] = projective_product(primitive.matrix, waiting.get(wire, IDENTITY))
                continue
            if projective(primitive.matrix) == IDENTITY:
                continue
        yield from flush(primitive.wires)
        yield primitive
    yield from flush(sorted(waiting))
