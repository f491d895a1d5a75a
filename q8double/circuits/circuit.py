"""Circuits as data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

from q8double.circuits.gates import IDENTITY
from q8double.circuits.library import library_gate
from q8double.common.errors import InputError, LimitError, abridged, located
from q8double.exact.array import Array

MAX_QUBITS = 1000
MAX_OPERATIONS = 200_000


class Gate(NamedTuple):
    """A unitary on some wires, the first being the most significant.

    In every operation, `source` opens an error about it, and `condition` is None or a bit that must be 1.
    """

    matrix: Array
    wires: tuple[int, ...]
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


Operation = Gate | MeasureWire | Reset | Compute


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


def require_wires(matrix: Array, wires: Sequence[int]) -> None:
    if len(matrix) != 2 ** len(wires):
        raise InputError(f"it acts on {len(matrix).bit_length() - 1} qubits, not {len(wires)}")
    if len(set(wires)) < len(wires):
        raise InputError("it names one qubit twice")


def circuit_from_list(gates: Sequence[Any]) -> Circuit:
    """From tuples such as ("h", 0), ("cx", 0, 1), ("reset", 0) and ("measure", 1).

    Each measurement has a bit of its own.
    """
    if len(gates) > MAX_OPERATIONS:
        raise LimitError(f"the circuit has more than the limit of {MAX_OPERATIONS:,} operations")
    operations: list[Operation] = []
    wire_count = bit_count = 0
    for number, gate in enumerate(gates, start=1):
        is_tuple = isinstance(gate, tuple | list) and len(gate) > 1 and isinstance(gate[0], str)
        if not is_tuple or not all(isinstance(w, Integral) and 0 <= int(w) < MAX_QUBITS for w in gate[1:]):
            raise InputError(
                f"gate {number}: expected a name and qubits from 0 to {MAX_QUBITS - 1}, as in ('cx', 0, 1)"
            )
        wires, source = tuple(map(int, gate[1:])), f"gate {number}: cannot compile {abridged(gate[0])!r}"
        with located(source):
            matrix = IDENTITY if gate[0] in ("measure", "reset") else library_gate(gate[0])
            require_wires(matrix, wires)
        if gate[0] == "measure":
            operations.append(MeasureWire(wires[0], bit_count, source))
            bit_count += 1
        elif gate[0] == "reset":
            operations.append(Reset(wires[0], source))
        else:
            operations.append(Gate(matrix, wires, source))
        wire_count = max(wire_count, max(wires) + 1)
    if not operations:
        raise InputError("the circuit has no gates")
    wire_names = tuple(f"q{k}" for k in range(wire_count))
    return Circuit(wire_names, tuple(operations), tuple(f"c{k}" for k in range(bit_count)), bit_count)
