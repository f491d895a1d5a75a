"""Rewriting primitives into those that have gadgets."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from q8double.circuits.gates import CZ, H, S, Z
from q8double.circuits.injection import INJECTED, corrections_for
from q8double.circuits.primitives import Primitive
from q8double.exact.array import Array


def _cnot(control: int, target: int, condition: tuple[int, ...] = ()) -> Iterator[Primitive]:
    yield Primitive("clifford", H, (target,))
    yield from without_conditional_pairs(Primitive("cz", CZ, (control, target), condition=condition))
    yield Primitive("clifford", H, (target,))


def without_conditional_pairs(primitive: Primitive) -> Iterator[Primitive]:
    """The primitive, with any condition moved from a two-qubit gate to one-qubit gates."""
    condition = primitive.condition
    if not condition or primitive.kind not in ("cz", "swap"):
        yield primitive
        return
    a, b = primitive.wires
    if primitive.kind == "swap":
        yield from (*_cnot(b, a), *_cnot(a, b, condition), *_cnot(b, a))
        return
    # (-1)^(ab) = i^a i^b / i^(a xor b).
    yield from (Primitive("clifford", S, (wire,), condition=condition) for wire in (a, b))
    yield from (*_cnot(a, b), Primitive("clifford", S.adjoint(), (b,), condition=condition), *_cnot(a, b))


@cache
def _correction_tables(name: str) -> list[tuple[Array, tuple[int, ...], tuple[int, ...]]]:
    """Each gate that some outcomes of the ancillas call for: its qubits, and for each outcome 1 or 0."""
    corrections = corrections_for(INJECTED[name])
    qubits = range(len(corrections).bit_length() - 1)
    found = []
    for qubit in qubits:
        quarter_turns = [list(gates).count((S, (qubit,))) for gates in corrections]
        found.append((S, (qubit,), tuple(turns % 2 for turns in quarter_turns)))
        found.append((Z, (qubit,), tuple(turns // 2 for turns in quarter_turns)))
    pairs = [
        (CZ, pair, tuple(int((CZ, pair) in gates) for gates in corrections))
        for pair in combinations(qubits, 2)
    ]
    return [entry for entry in (*found, *pairs) if any(entry[2])]


def injection_circuit(primitive: Primitive, first_ancilla: int, first_bit: int) -> Iterator[Primitive]:
    """CNOT to each ancilla, its measurement, and the corrections.

    It uses the four bits from `first_bit` on.
    """
    wires, needed = primitive.wires, first_bit + 3
    outcomes = tuple(range(first_bit, first_bit + len(wires)))
    for k, wire in enumerate(wires):
        yield from _cnot(wire, first_ancilla + k, primitive.condition)
        yield Primitive("measure", None, (first_ancilla + k,), bit=outcomes[k])
    for gate, qubits, table in _correction_tables(primitive.name):
        yield Primitive("compute", None, (), bit=needed, inputs=outcomes, table=table)
        placed, condition = tuple(wires[q] for q in qubits), (*primitive.condition, needed)
        yield from without_conditional_pairs(
            Primitive("cz" if gate == CZ else "clifford", gate, placed, condition=condition)
        )
