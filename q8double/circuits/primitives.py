"""Lowering a circuit to the few operations that have a gadget."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from q8double.circuits.circuit import Circuit, Compute, Gate, InexactGate, MeasureWire, Operation
from q8double.circuits.cliffords import is_clifford, split_two_qubit
from q8double.circuits.gates import CNOT, CS, CZ, IDENTITY, H, X, applied
from q8double.circuits.injection import INJECTED
from q8double.circuits.unitaries import Factor, product_unitary, shortened
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.matrices import projective, projective_product, ratio
from q8double.exact.real_matrix import RealMatrix

NO_GADGET = "it is not a Clifford gate, T, controlled-S or Toffoli, or one of their adjoints"
# With bits a, b and c, the phase (-1)^(abc) of CCZ is i^(bc - (a xor b) c + ac).
_CCZ_BY_PAIRS = ((CS, (1, 2)), (CNOT, (0, 1)), (CS.adjoint(), (1, 2)), (CNOT, (0, 1)), (CS, (0, 2)))
_SWAP_BY_CNOTS = ((CNOT, (0, 1)), (CNOT, (1, 0)), (CNOT, (0, 1)))


class Primitive(NamedTuple):
    """`name` tells which gate is injected, and `condition` lists the bits that must be 1.

    A measurement sets `bit` to its result, and "compute" to table[i], where i is the `inputs` in binary.
    A "unitary" is a run of gates on one wire: `unitary` is the product of its `factors` up to a phase.
    These stand in the order in which they act, and the exact ones are multiples of unitaries.
    """

    kind: Literal["clifford", "cz", "swap", "inject", "measure", "reset", "compute", "unitary"]
    matrix: Array | None
    wires: tuple[int, ...]
    name: str = ""
    bit: int | None = None
    inputs: tuple[int, ...] = ()
    table: tuple[int, ...] = ()
    condition: tuple[int, ...] = ()
    unitary: RealMatrix | None = None
    factors: tuple[Factor, ...] = ()

    def text(self, circuit: Circuit) -> str:
        """How a listing or a message names it."""
        wires = ", ".join(circuit.wire_names[wire] for wire in self.wires)
        return f"{self.name or self.kind} {wires}".strip()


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


def _placed(
    parts: Iterable[Primitive], wires: tuple[int, ...], condition: tuple[int, ...]
) -> list[Primitive]:
    return [
        Primitive(p.kind, p.matrix, tuple(wires[w] for w in p.wires), p.name, condition=condition)
        for p in parts
    ]


def _primitives(operation: Operation) -> list[Primitive]:
    condition = () if operation.condition is None else (operation.condition,)
    if isinstance(operation, Gate):
        if (parts := primitives_of(operation.matrix)) is None:
            raise InputError(f"{operation.source}: {NO_GADGET}")
        return _placed(parts, operation.wires, condition)
    if isinstance(operation, InexactGate):
        return [Primitive("unitary", None, (operation.wire,), condition=condition, unitary=operation.unitary)]
    if isinstance(operation, Compute):
        into, inputs, table = operation[:3]
        return [Primitive("compute", None, (), bit=into, inputs=inputs, table=table, condition=condition)]
    if isinstance(operation, MeasureWire):
        return [Primitive("measure", None, (operation.wire,), bit=operation.bit, condition=condition)]
    return [Primitive("reset", None, (operation.wire,), condition=condition)]


def _without_idle(primitives: Iterable[Primitive], all_resets: bool) -> Iterator[Primitive]:
    """Leaves out the conditional identities, and the resets of wires that no gate has touched."""
    used: set[int] = set()
    for primitive in primitives:
        if primitive.matrix is not None or primitive.unitary is not None:
            used.update(primitive.wires)
        elif primitive.kind == "reset" and primitive.wires[0] not in used and not all_resets:
            continue
        is_conditional_clifford = primitive.kind == "clifford" and primitive.condition
        if not (is_conditional_clifford and projective(primitive.matrix or IDENTITY) == IDENTITY):
            yield primitive


def _for_unitary_target(primitives: Iterable[Primitive], spare_bit: int) -> Iterator[Primitive]:
    """Writes out CCZ, a conditional SWAP and a reset."""
    for primitive in primitives:
        wires, condition = primitive.wires, primitive.condition
        if primitive.kind == "reset":
            yield Primitive("measure", None, wires, bit=spare_bit, condition=condition)
            # A reset that is skipped leaves an old result in the bit, so the flip keeps the condition too.
            yield Primitive("clifford", X, wires, condition=(*condition, spare_bit))
        elif primitive.name == "CCZ" or (primitive.kind == "swap" and condition):
            for gate, pair in _CCZ_BY_PAIRS if primitive.name == "CCZ" else _SWAP_BY_CNOTS:
                yield from _placed(primitives_of(gate) or (), tuple(wires[w] for w in pair), condition)
        else:
            yield primitive


def _runs(primitives: list[Primitive]) -> Iterator[list[int]]:
    """The places of each longest run of one-qubit gates on a wire, under one unchanged condition."""
    runs: dict[int, list[int]] = {}
    for place, primitive in enumerate(primitives):
        wires = primitive.wires
        if len(wires) == 1 and primitive.kind in ("clifford", "inject", "unitary"):
            if wires[0] in runs and primitives[runs[wires[0]][0]].condition != primitive.condition:
                yield runs.pop(wires[0])
            runs.setdefault(wires[0], []).append(place)
            continue
        if primitive.bit is not None:
            wires += tuple(w for w, run in runs.items() if primitive.bit in primitives[run[0]].condition)
        yield from (runs.pop(wire) for wire in wires if wire in runs)
    yield from runs.values()


def _with_unitaries(primitives: list[Primitive], all_unitary: bool) -> Iterator[Primitive]:
    """Each run that is to be approximated becomes one "unitary", in the place of its last gate."""
    kept: list[Primitive | None] = list(primitives)
    for run in _runs(primitives):
        gates = [primitives[place] for place in run]
        if not all_unitary and all(gate.unitary is None for gate in gates):
            continue
        for place in run:
            kept[place] = None
        if factors := shortened(gate.unitary or gate.matrix or IDENTITY for gate in gates):
            merged = Primitive("unitary", None, gates[0].wires, condition=gates[0].condition)
            kept[run[-1]] = merged._replace(unitary=product_unitary(factors), factors=factors)
    return filter(None, kept)


def _with_cliffords_merged(primitives: Iterable[Primitive]) -> Iterator[Primitive]:
    waiting: dict[int, Array] = {}

    def flush(wires: Iterable[int]) -> Iterator[Primitive]:
        for wire in wires:
            if (gate := waiting.pop(wire, IDENTITY)) != IDENTITY:
                yield Primitive("clifford", gate, (wire,))

    for primitive in primitives:
        if primitive.kind == "clifford" and primitive.matrix is not None and not primitive.condition:
            (wire,) = primitive.wires
            waiting[wire] = projective_product(primitive.matrix, waiting.get(wire, IDENTITY))
        else:
            yield from flush(primitive.wires)
            yield primitive
    yield from flush(sorted(waiting))


def lowered(circuit: Circuit, all_resets: bool = False, *, all_unitary: bool = False) -> Iterator[Primitive]:
    """The circuit as primitives, with each run of one-qubit Clifford gates multiplied out.

    Every wire starts in |0>, so a reset before its first gate is left out, unless `all_resets` are kept.
    A run of one-qubit gates that holds an inexact gate becomes one "unitary".

    `all_unitary` is for a target that has no exact gates. Then every run is a "unitary", and the other gates
    are CZ, CS, CS† and unconditional SWAP. A reset measures into the bit `circuit.bit_count`, and then flips.
    """
    primitives = _without_idle(
        (p for operation in circuit.operations for p in _primitives(operation)), all_resets
    )
    if all_unitary:
        primitives = _for_unitary_target(primitives, circuit.bit_count)
    if all_unitary or any(isinstance(operation, InexactGate) for operation in circuit.operations):
        primitives = _with_unitaries(list(primitives), all_unitary)
    return _with_cliffords_merged(primitives)
