"""Circuits as data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

from q8double.circuits.library import library_gate, shape_of
from q8double.common.errors import InputError, LimitError, abridged, located
from q8double.exact.array import Array
from q8double.exact.real_matrix import RealMatrix

MAX_QUBITS = 1000
MAX_OPERATIONS = 200_000
_TOO_LONG = f"the circuit has more than the limit of {MAX_OPERATIONS:,} operations"
TRY_WITHIN = "to approximate it, give a distance with --within (within= in Python)"

# A gate on some wires. One that is not exact is on a single wire.
Part = tuple[Array | RealMatrix, tuple[int, ...]]


class Gate(NamedTuple):
    """A unitary on some wires, the first being the most significant.

    In every operation, `source` opens an error about it, and `condition` is None or a bit that must be 1.
    """

    matrix: Array
    wires: tuple[int, ...]
    source: str
    condition: int | None = None


class InexactGate(NamedTuple):
    """A unitary on one wire that has no gadget, and is to be approximated."""

    unitary: RealMatrix
    wire: int
    source: str
    condition: int | None = None


class MeasureWire(NamedTuple):
    """A measurement in the Z basis. `bit` takes the result, or is None if it is stored nowhere."""

    wire: int
    bit: int | None
    source: str
    condition: int | None = None


class Reset(NamedTuple):
    """Puts the wire into |0>."""

    wire: int
    source: str
    condition: int | None = None


class Compute(NamedTuple):
    """Sets the bit `into` to table[i], where i is the `inputs` read as a binary number, first bit highest.

    There are at most two inputs, and `into` may be one of them.
    """

    into: int
    inputs: tuple[int, ...]
    table: tuple[int, ...]
    source: str
    condition: int | None = None


Operation = Gate | InexactGate | MeasureWire | Reset | Compute


@dataclass(frozen=True)
class Circuit:
    """The operations in the order in which they act. Every wire starts in |0>, and every bit as 0.

    The bits are numbered up to `bit_count`: first the declared ones, `bit_names`, then scratch bits that
    hold conditions. `notes` say where the reader interpreted its input.
    """

    wire_names: tuple[str, ...]
    operations: tuple[Operation, ...]
    bit_names: tuple[str, ...] = ()
    bit_count: int = 0
    notes: tuple[str, ...] = ()


def require_wires(width: int, wires: Sequence[int]) -> None:
    if width != len(wires):
        raise InputError(f"it acts on {width} qubits, not {len(wires)}")
    if len(set(wires)) < len(wires):
        raise InputError("it names one qubit twice")


def gates_on(
    wires: Sequence[int], parts: Iterable[Part], source: str, condition: int | None = None
) -> Iterator[Gate | InexactGate]:
    """The parts, moved from the wires 0, 1, ... to these. An overall phase is left out."""
    for matrix, inner in parts:
        if isinstance(matrix, RealMatrix):
            yield InexactGate(matrix, wires[inner[0]], source, condition)
        elif inner:
            yield Gate(matrix, tuple([wires[w] for w in inner]), source, condition)


def _fixed_gate(name: str, width: int) -> Sequence[Part]:
    require_wires(shape_of(name)[1], range(width))
    return [(library_gate(name), tuple(range(width)))]


def circuit_from_list(
    gates: Sequence[Any], parts_of: Callable[[str, int], Sequence[Part]] = _fixed_gate
) -> Circuit:
    """From tuples such as ("h", 0), ("cx", 0, 1), ("reset", 0) and ("measure", 1).

    Each measurement has a bit of its own. `parts_of` reads a gate's name, given its number of qubits.
    """
    if len(gates) > MAX_OPERATIONS:
        raise LimitError(_TOO_LONG)
    operations: list[Operation] = []
    wire_count = bit_count = 0
    for number, gate in enumerate(gates, start=1):
        is_tuple = isinstance(gate, tuple | list) and len(gate) > 1 and isinstance(gate[0], str)
        if not is_tuple or not all(isinstance(w, Integral) and 0 <= int(w) < MAX_QUBITS for w in gate[1:]):
            raise InputError(
                f"gate {number}: expected a name and qubits from 0 to {MAX_QUBITS - 1}, as in ('cx', 0, 1) "
                "or ('rz(0.3)', 0)"
            )
        wires, source = tuple(map(int, gate[1:])), f"gate {number}: cannot compile {abridged(gate[0])!r}"
        with located(source):
            is_gate = gate[0] not in ("measure", "reset")
            parts = parts_of(gate[0], len(wires)) if is_gate else ()
            require_wires(len(wires) if is_gate else 1, wires)
        if gate[0] == "measure":
            operations.append(MeasureWire(wires[0], bit_count, source))
            bit_count += 1
        elif gate[0] == "reset":
            operations.append(Reset(wires[0], source))
        else:
            operations += gates_on(wires, parts, source)
        if len(operations) > MAX_OPERATIONS:
            raise LimitError(_TOO_LONG)
        wire_count = max(wire_count, max(wires) + 1)
    if not gates:
        raise InputError("the circuit has no gates")
    wire_names = tuple(f"q{k}" for k in range(wire_count))
    return Circuit(wire_names, tuple(operations), tuple(f"c{k}" for k in range(bit_count)), bit_count)
