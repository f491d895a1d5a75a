"""Spelling gadgets out as the steps and tables of a program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product
from math import prod

from q8double.braids.blocks import BlockTerm, joined_blocks
from q8double.braids.bundles import bundle_exchange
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
    LongBraid,
    MoveBundle,
    PlannedStep,
    Read,
    Row,
    Turn,
)
from q8double.compiler.planning.plan import CircuitPlan
from q8double.compiler.target import LEFT_CHARGE, RIGHT_CHARGE, Target
from q8double.compiler.variables import bit_variables, charge_variable, output_variables, table_name
from q8double.exact.array import Array
from q8double.programs.data import ProgramData, Start, Term, Wire
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.lookup import Lookup
from q8double.programs.steps.measure import Measure
from q8double.programs.values import Condition, Table, Value, constant_table


def condition_of(bits: Bits) -> Condition:
    return tuple((bit, 1) for bit in bits)


def known_at_start(layout: Row, bits: Sequence[str]) -> dict[str, Value]:
    """The bits are 0. Where a bundle's total charge can change, a variable keeps track of it."""
    first, *others = layout.target.names_of(layout.target.charges)
    charges = map(charge_variable, layout.origins if others else ())
    return {**dict.fromkeys(bits, 0), **dict.fromkeys(charges, first)}


class Emitter:
    """Follows the layout from block to block, and gathers the tables that the steps use."""

    def __init__(self, layout: Row) -> None:
        self.layout, self.target, self.width = layout, layout.target, layout.target.width
        self.tables: dict[str, Table] = {}
        self._entangle = cache(self._entangling)
        self._exchange = cache(
            lambda turns, slot, bits: Exchange(turns, self.width * slot, condition=condition_of(bits))
        )

    def constant(self, into: str, value: Value) -> Lookup:
        self.tables[constant_table(value)] = {(): value}
        return Lookup(constant_table(value), (), into)

    def _entangling(self, slot: int, pair: Ordering, charges: tuple[str, str], bits: Bits) -> list[Step]:
        entangler = self.target.entangler_of(pair)
        self.tables.update(entangler.tables)
        names = {name: name for step in entangler.steps for name in step.variables}
        names[LEFT_CHARGE], names[RIGHT_CHARGE] = charges
        placed = (step.renamed(names).moved(self.width * slot) for step in entangler.steps)
        return [replace(step, condition=condition_of(bits), line=None) for step in placed]

    def _reading(self, read: Read) -> list[Step]:
        target, anyons, condition = self.target, self.layout.bundles[read.slot], condition_of(read.condition)
        table, first = table_name("read", target.names_of(anyons)), self.width * read.slot + 1
        # The charge is a key only where there are several.
        skipped = 0 if len(target.charges) > 1 else 1
        self.tables[table] = {
            (name, channel)[skipped:]: bit
            for name, charge in zip(target.names_of(target.charges), target.charges, strict=True)
            for bit, channel in enumerate(target.channels_of(anyons, charge))
        }
        keys = charge_variable(self.layout.origins[read.slot]), "channel"
        return [
            Measure(first, first + 1, "channel", condition=condition),
            Lookup(table, keys[skipped:], read.into, condition=condition),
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
            case Turn(slot, turns, bits) | LongBraid(slot, turns, bits):
                return [self._exchange(turns, slot, bits)]
            case MoveBundle():
                turns = bundle_exchange(self.width)
                return [self._exchange(turns, slot, ()) for slot in gadget.passes()]
            case Entangle(slot, bits):
                charges = tuple(map(charge_variable, self.layout.origins[slot : slot + 2]))
                return self._entangle(slot, self.layout.pair(slot), charges, bits)
            case Read():
                return self._reading(gadget)
            case Assign():
                return [self._assignment(gadget)]
            case Inject(gate, slots, bits):
                return [Injection(self.target, gate, slots, condition=condition_of(bits))]
        return []

    def instructions(self, block: GateBlock) -> list[Step]:
        found: list[Step] = []
        for gadget in block.steps:
            found += self._spelt_out(gadget)
            self.layout.advance(gadget)
        return found


def start_block(target: Target, bundles: Sequence[Ordering], amplitudes: Array) -> Start:
    """Qubits in this state, each of the first charge c. From the left, these fuse to c, 1, c, 1, ..."""
    category, charge = target.model.category, target.charges[0]
    outer = tuple((0 if slot % 2 else charge, 0) for slot in range(len(bundles)))
    basis = product(*(target.frame_of(bundle, charge).states for bundle in bundles))
    terms = [
        BlockTerm(0, outer, [v.amplitudes for v in vectors], x)
        for vectors, x in zip(basis, amplitudes.entries(), strict=True)
    ]
    state = joined_blocks(category, bundles, terms)
    # The overall phase means nothing, so it is chosen to make a single tree's amplitude 1.
    phase = prod(state.amplitudes.values()) if len(state.amplitudes) == 1 else 1
    ket = tuple(
        Term(target.names_of(tuple(c for c, _ in tree[1:-1])), x / phase)
        for (_, tree), x in sorted(state.amplitudes.items())
    )
    return Start(target.names_of(state.anyons), category.anyon_names[outer[-1][0]], ket)


def _start(plan: CircuitPlan, wire_count: int) -> Iterator[Start]:
    zero, block = IDENTITY[:, :1], cache(partial(start_block, plan.target))
    yield from (block((bundle,), zero) for bundle in plan.bundles[:wire_count])
    slot = wire_count
    for gate in map(INJECTED.__getitem__, plan.injected):
        width = len(gate).bit_length() - 1
        yield block(plan.bundles[slot : slot + width], gate @ tensor([H] * width)[:, :1])
        slot += width
    yield from (block((bundle,), zero) for bundle in plan.bundles[slot:])


def emit(circuit: Circuit, plan: CircuitPlan) -> tuple[ProgramData, list[Step]]:
    """The program without its steps, and the steps with the injections that were not compiled."""
    emitter, outputs, width = Emitter(plan.row()), output_variables(circuit), plan.target.width
    known = known_at_start(emitter.layout, bit_variables(plan.target, circuit, outputs))
    instructions: list[Step] = [emitter.constant(name, value) for name, value in known.items()]
    noted = cache(lambda step, note: replace(step, note=note))
    for block in plan.blocks:
        steps = emitter.instructions(block)
        if steps:
            steps[0] = noted(steps[0], block.primitive.text(circuit))
        instructions += steps

    ends = {wire: width * slot + 1 for slot, wire in enumerate(emitter.layout.wires)}
    data = ProgramData(
        tables=emitter.tables,
        outputs=outputs,
        start=tuple(_start(plan, len(circuit.wire_names))),
        model=plan.target.model.name,
        wires=tuple(Wire(name, width * k + 1, ends[k]) for k, name in enumerate(circuit.wire_names)),
    )
    return data, instructions
