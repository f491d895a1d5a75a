"""The qubits with which a program for a circuit starts, and where it says that the wires are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from q8double.braids.states import State
from q8double.circuits.circuit import Circuit
from q8double.circuits.gates import IDENTITY
from q8double.common.errors import InputError, listed, located
from q8double.compiler.gadgets import Bundle
from q8double.compiler.target import Target
from q8double.exact.array import Array
from q8double.exact.matrices import ratio
from q8double.exact.number import ONE
from q8double.programs.codes.readout import read_out
from q8double.programs.data import ProgramData, Start, at_line
from q8double.programs.start import start_vectors

ZERO_STATE = IDENTITY[:, :1]


class Prepared(NamedTuple):
    """The qubits of one block of the start, and their state."""

    qubits: tuple[int, ...]
    state: Array


class Register(NamedTuple):
    """A qubit is numbered by the slot in which it starts. `starts` and `ends` have the slot of each wire."""

    bundles: list[Bundle]
    prepared: dict[int, Prepared]
    starts: list[int]
    ends: list[int]


@cache
def _as_qubits(target: Target, block: Start) -> tuple[list[Bundle], Array]:
    model = target.model
    ((anyons, _, vector),) = start_vectors(model, [block])
    bundles = target.bundles_of(anyons)
    if not all(map(target.is_qubit, bundles)):
        raise InputError(f"to be checked against a circuit, it must consist of {target.description}")
    codes = list(map(target.code_of, bundles))
    state = State.of(model.category, anyons, [vector.amplitudes])
    readout = read_out(codes, state, (ONE,))
    if readout.leaked or len(readout.parts) > 1:
        allowed = " or ".join(target.names_of(target.charges))
        raise InputError(f"each of its qubits must have the charge {allowed}, with definite joint charges")
    ((rest, part),) = readout.parts.items()
    assert rest is not None
    charges = [
        code.frames[k].total for code, k in zip(codes, rest.sectors, strict=True) if isinstance(k, int)
    ]
    return [Bundle(run, ((charge, ()),)) for run, charge in zip(bundles, charges, strict=True)], part.matrix


def _slots(positions: Sequence[int], count: int, width: int) -> list[int]:
    allowed = range(1, width * count, width)
    if len(set(positions)) < len(positions) or not all(position in allowed for position in positions):
        among = f"1, {1 + width}, ..., {allowed[-1]}"
        raise InputError(f"the wires must start, and end, at different anyons among {among}")
    return [position // width for position in positions]


def register_of(target: Target, circuit: Circuit, data: ProgramData) -> Register:
    if not data.start:
        raise InputError("the program has no start")
    bundles: list[Bundle] = []
    prepared = {}
    for number, block in enumerate(data.start, start=1):
        with located(at_line(block.line, f"start block {number}")):
            own, state = _as_qubits(target, replace(block, line=None))
        qubits = tuple(range(len(bundles), len(bundles) + len(own)))
        prepared.update(dict.fromkeys(qubits, Prepared(qubits, state)))
        bundles += own

    names = circuit.wire_names
    if len(bundles) < len(names):
        raise InputError(f"the circuit has {len(names)} qubits, and the program only {len(bundles)}")
    if not data.wires:
        return Register(bundles, prepared, list(range(len(names))), list(range(len(names))))
    # Wires go by name where the names are the circuit's, and otherwise in the order given.
    by_name = {wire.name: wire for wire in data.wires}
    wires = [by_name[name] for name in names] if set(by_name) == set(names) else list(data.wires)
    if len(data.wires) != len(names) or (set(by_name) != set(names) and set(by_name) & set(names)):
        raise InputError(f"the program's wires are {listed(by_name)}, and the circuit's {listed(names)}")
    _, first_anyons, last_anyons = zip(*wires, strict=True)
    starts, ends = (_slots(anyons, len(bundles), target.width) for anyons in (first_anyons, last_anyons))
    return Register(bundles, prepared, starts, ends)


def wrong_start(circuit: Circuit, register: Register) -> str | None:
    for name, slot in zip(circuit.wire_names, register.starts, strict=True):
        if len(register.prepared[slot].qubits) > 1:
            raise InputError(f"the wire {name} must start in a block of its own")
        if ratio(register.prepared[slot].state, ZERO_STATE) is None:
            return f"the wire {name} does not start in |0>"
    return None
