"""A compiled circuit for a reader: a line for each gadget, and what they cost."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from q8double.braids.bundles import BUNDLE, measured_word
from q8double.braids.states import shifted
from q8double.braids.words import Word
from q8double.compiler.planning.emit import START_CHARGE, correction_table_name
from q8double.compiler.planning.layout import (
    READING,
    Assign,
    Bits,
    Entangle,
    Inject,
    MoveBundle,
    PlannedStep,
    Read,
    Rename,
    Row,
    Turn,
)
from q8double.q8.protocols import BUNDLE_EXCHANGE, cz_protocol
from q8double.q8.qubits import QUBIT_CHARGES, channels_of, ordering_of


class Counts(NamedTuple):
    """`exchanges` are made in every run; `corrections` is the most that the outcomes can add to them."""

    anyons: int
    exchanges: int
    corrections: int
    measurements: int
    injections: int

    def __str__(self) -> str:
        return (
            f"anyons: {self.anyons:,}; exchanges: {self.exchanges:,}, and at most {self.corrections:,} in "
            f"corrections; measurements: {self.measurements:,}; injections: {self.injections:,}"
        )


class Line(NamedTuple):
    action: str
    detail: str
    exchanges: int = 0
    corrections: int = 0
    measurements: int = 0

    def under(self, condition: Bits) -> Line:
        """Exchanges that depend on an outcome count as corrections."""
        if not condition:
            return self
        tests = ("the last reading was 1" if bit == READING else f"{bit} = 1" for bit in condition)
        action = "correct" if self.action == "braid" else self.action
        return Line(
            action,
            f"{self.detail} if {' and '.join(tests)}",
            0,
            self.exchanges + self.corrections,
            self.measurements,
        )


def _word(turns: Sequence[int], slot: int) -> Word:
    return Word.in_time_order(shifted(k, BUNDLE * slot) for k in turns)


def _run(first_slot: int, count: int = BUNDLE) -> str:
    return f"{BUNDLE * first_slot + 1}..{BUNDLE * first_slot + count}"


def _entangling(slot: int, layout: Row) -> Line:
    protocol = cz_protocol(layout.pair(slot))
    detail = (
        f"measure anyons {_run(slot, 2 * BUNDLE)}; on them {measured_word(protocol.turns)}; "
        f"correct by the table {correction_table_name(layout.pair(slot))}"
    )
    most = max(len(turns) for turns in protocol.corrections.values() if isinstance(turns, tuple))
    return Line("entangle", detail, len(protocol.turns), most, 1 + protocol.turns.count(BUNDLE))


def _reading(read: Read, layout: Row) -> Line:
    ones = [channels_of(layout.bundles[read.slot], charge)[1] for charge in ordering_of(QUBIT_CHARGES)]
    meaning = f"{ones[0]} reads as 1"
    if ones[0] != ones[1]:
        meaning += f", or {ones[1]} while the qubit's charge is {QUBIT_CHARGES[1]}"
    into = "" if read.into == READING else f" into {read.into}"
    return Line("read", f"the charge of anyons {_run(read.slot, 2)}{into} ({meaning})", measurements=1)


def line_of(step: PlannedStep, layout: Row) -> Line:
    match step:
        case Turn(slot, turns, condition):
            return Line("braid", str(_word(turns, slot)), len(turns)).under(condition)
        case MoveBundle(source, target):
            return Line(
                "move",
                f"anyons {_run(source)} to {_run(target)}",
                len(BUNDLE_EXCHANGE) * abs(source - target),
            )
        case Entangle(slot, condition):
            return _entangling(slot, layout).under(condition)
        case Read():
            return _reading(step, layout).under(step.condition)
        case Assign(into, inputs, table, condition):
            value = f"entry ({', '.join(inputs)}) of {list(table)}" if inputs else table[0]
            return Line("compute", f"{into} = {value}").under(condition)
        case Inject(gate, slots, condition):
            runs = ", ".join(f"anyons {_run(slot)}" for slot in slots)
            return Line("INJECT", f"{gate} on {runs}, from ancilla states").under(condition)
        case Rename(first, second):
            return Line("rename", f"anyons {_run(first)} and anyons {_run(second)} trade wires")


def zero_state(bundle: tuple[int, ...]) -> str:
    (charge,) = ordering_of([START_CHARGE])
    return f"|0> is the channel {channels_of(bundle, charge)[0]}, with charge {START_CHARGE}"


def total(lines: Iterable[Line], anyons: int, injections: int) -> Counts:
    exchanges = corrections = measurements = 0
    for line in lines:
        exchanges += line.exchanges
        corrections += line.corrections
        measurements += line.measurements
    return Counts(anyons, exchanges, corrections, measurements, injections)
