"""Spelling gadgets out as the steps and tables of a program.

The total charge of each bundle is Delta or Delta_bar, and an entangling gate changes it at random. A variable
keeps track of it, since both the corrections and the meaning of a reading depend on it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from math import prod

from q8double.braids.blocks import BlockTerm, joined_blocks
from q8double.braids.bundles import BUNDLE, partner_charge
from q8double.braids.matrices import Ordering
from q8double.circuits.circuit import Circuit
from q8double.circuits.gates import IDENTITY, H, tensor
from q8double.circuits.injection import INJECTED
from q8double.compiler.injections import Injection
from q8double.compiler.planning.layout import (
    Assign,
    Bits,
    Entangle,
    GateBlock,
    Inject,
    MoveBundle,
    PlannedStep,
    Read,
    Row,
    Turn,
)
from q8double.compiler.planning.plan import CircuitPlan
from q8double.compiler.variables import bit_variables, charge_variable, output_variables
from q8double.exact.array import Array
from q8double.programs.data import ProgramData, Start, Term, Wire
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.lookup import Lookup
from q8double.programs.steps.measure import Measure
from q8double.programs.values import Condition, Table, Value, constant_table
from q8double.q8.protocols import BUNDLE_EXCHANGE, cz_protocol, entangling_steps
from q8double.q8.qubits import (
    QUBIT_CHARGES,
    channels_of,
    compiler_target,
    names_of,
    ordering_of,
    quaternion_double,
)
from q8double.search.corrected_program import table_of

START_CHARGE = QUBIT_CHARGES[0]


def condition_of(bits: Bits) -> Condition:
    return tuple((bit, 1) for bit in bits)


def _short_name(anyons: Ordering) -> str:
    """SxSySz for Sigma_x, Sigma_y, Sigma_z."""
    return "".join(name[0] + name[-1] for name in names_of(anyons))


def correction_table_name(pair: Ordering) -> str:
    return f"correct_{_short_name(pair)}"


class Emitter:
    """Follows the layout from block to block, and gathers the tables that the steps use."""

    def __init__(self, layout: Row) -> None:
        self.layout = layout
        self.tables: dict[str, Table] = {}
        self._entangle = cache(self._entangling)
        self._exchange = cache(
            lambda turns, slot, bits: Exchange(turns, BUNDLE * slot, condition=condition_of(bits))
        )

    def constant(self, into: str, value: Value) -> Lookup:
        self.tables[constant_table(value)] = {(): value}
        return Lookup(constant_table(value), (), into)

    def _charge_tables(self) -> None:
        category, charges = quaternion_double().category, ordering_of(QUBIT_CHARGES)
        self.tables["same"] = {(name,): name for name in QUBIT_CHARGES}
        self.tables["partner"] = {
            names_of([first, joint]): category.anyon_names[partner_charge(category, first, joint)]
            for first, second in product(charges, repeat=2)
            for joint in category.outcomes(first, second)
        }

    def _entangling(self, slot: int, pair: Ordering, charges: tuple[str, str], bits: Bits) -> list[Step]:
        protocol, shift, table = cz_protocol(pair), BUNDLE * slot, correction_table_name(pair)
        steps = [step.moved(shift) for step in entangling_steps(protocol.turns)]
        *_, last_outcome = filter(None, (step.writes for step in steps))

        self.tables[table] = table_of(protocol.corrections)
        self._charge_tables()
        steps += [
            Lookup(table, tuple(charges[0] if key == "charge" else key for key in protocol.keys), "fix"),
            Exchange("fix", shift),
            Lookup("same", (last_outcome,), charges[0]),
            Lookup("partner", (last_outcome, "joint"), charges[1]),
        ]
        return [replace(step, condition=condition_of(bits)) for step in steps]

    def _reading(self, read: Read) -> list[Step]:
        anyons, condition = self.layout.bundles[read.slot], condition_of(read.condition)
        table, first = f"read_{_short_name(anyons)}", BUNDLE * read.slot + 1
        self.tables[table] = {
            (name, channel): bit
            for name, charge in zip(QUBIT_CHARGES, ordering_of(QUBIT_CHARGES), strict=True)
            for bit, channel in enumerate(channels_of(anyons, charge))
        }
        keys = charge_variable(self.layout.origins[read.slot]), "channel"
        return [
            Measure(first, first + 1, "channel", condition=condition),
            Lookup(table, keys, read.into, condition=condition),
        ]

    def _assignment(self, assign: Assign) -> Lookup:
        condition = condition_of(assign.condition)
        if not assign.inputs:
            return replace(self.constant(assign.into, assign.table[0]), condition=condition)
        table = "truth_" + "".join(map(str, assign.table))
        self.tables[table] = dict(zip(product((0, 1), repeat=len(assign.inputs)), assign.table, strict=True))
        return Lookup(table, assign.inputs, assign.into, condition=condition)

    def _spelt_out(self, gadget: PlannedStep) -> Sequence[Step]:
        match gadget:
            case Turn(slot, turns, bits):
                return [self._exchange(turns, slot, bits)]
            case MoveBundle():
                return [self._exchange(BUNDLE_EXCHANGE, slot, ()) for slot in gadget.passes()]
            case Entangle(slot, bits):
                charges = tuple(map(charge_variable, self.layout.origins[slot : slot + 2]))
                return self._entangle(slot, self.layout.pair(slot), charges, bits)
            case Read():
                return self._reading(gadget)
            case Assign():
                return [self._assignment(gadget)]
            case Inject(gate, slots, bits):
                return [Injection(compiler_target(), gate, slots, condition=condition_of(bits))]
        return []

    def instructions(self, block: GateBlock) -> list[Step]:
        found: list[Step] = []
        for gadget in block.steps:
            found += self._spelt_out(gadget)
            self.layout.advance(gadget)
        return found


def start_block(bundles: Sequence[Ordering], amplitudes: Array) -> Start:
    """Qubits of charge Delta in this state, whose charges fuse to 1, Delta, 1, ... from the left."""
    category, (delta,) = quaternion_double().category, ordering_of([START_CHARGE])
    outer = tuple((0 if slot % 2 else delta, 0) for slot in range(len(bundles)))
    basis = product(*(compiler_target().frame_of(bundle, delta).states for bundle in bundles))
    terms = [
        BlockTerm(0, outer, [v.amplitudes for v in vectors], x)
        for vectors, x in zip(basis, amplitudes.entries(), strict=True)
    ]
    state = joined_blocks(category, bundles, terms)
    # The overall phase means nothing, so it is chosen to make a single tree's amplitude 1.
    phase = prod(state.amplitudes.values()) if len(state.amplitudes) == 1 else 1
    ket = tuple(
        Term(names_of([c for c, _ in tree[1:-1]]), x / phase)
        for (_, tree), x in sorted(state.amplitudes.items())
    )
    return Start(names_of(state.anyons), category.anyon_names[outer[-1][0]], ket)


def _start(plan: CircuitPlan, wire_count: int) -> Iterator[Start]:
    zero, block = IDENTITY[:, :1], cache(start_block)
    yield from (block((bundle,), zero) for bundle in plan.bundles[:wire_count])
    slot = wire_count
    for gate in map(INJECTED.__getitem__, plan.injected):
        width = len(gate).bit_length() - 1
        yield block(plan.bundles[slot : slot + width], gate @ tensor([H] * width)[:, :1])
        slot += width
    yield from (block((bundle,), zero) for bundle in plan.bundles[slot:])


def gate_text(block: GateBlock, circuit: Circuit) -> str:
    primitive = block.primitive
    wires = ", ".join(circuit.wire_names[wire] for wire in primitive.wires)
    return f"{primitive.name or primitive.kind} {wires}".strip()


def emit(circuit: Circuit, plan: CircuitPlan) -> tuple[ProgramData, list[Step]]:
    """The program without its steps, and the steps with the injections that were not compiled."""
    emitter, outputs = Emitter(Row(plan.bundles)), output_variables(circuit)
    instructions: list[Step] = [emitter.constant(bit, 0) for bit in bit_variables(circuit, outputs)]
    instructions += [
        emitter.constant(charge_variable(slot), START_CHARGE) for slot in range(len(plan.bundles))
    ]
    noted = cache(lambda step, note: replace(step, note=note))
    for block in plan.blocks:
        steps = emitter.instructions(block)
        if steps:
            steps[0] = noted(steps[0], gate_text(block, circuit))
        instructions += steps

    ends = {wire: BUNDLE * slot + 1 for slot, wire in enumerate(emitter.layout.wires)}
    data = ProgramData(
        tables=emitter.tables,
        outputs=outputs,
        start=tuple(_start(plan, len(circuit.wire_names))),
        model=quaternion_double().name,
        wires=tuple(Wire(name, BUNDLE * k + 1, ends[k]) for k, name in enumerate(circuit.wire_names)),
    )
    return data, instructions
