"""Cutting a program into gadgets, and so lifting it from anyons to operations on qubits.

No annotation is trusted: steps are taken one by one until they form a gadget. A stretch that differs from
an earlier one only in its place and the names of its variables is not proved again. If it does not differ at
all, and neither does what is known of its bundles and variables, its effect is not worked out again either.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from q8double.circuits.gates import SWAP
from q8double.circuits.injection import INJECTED
from q8double.circuits.primitives import Primitive
from q8double.common.progress import track
from q8double.compiler.channels import Operation, operation_of
from q8double.compiler.gadgets import Bundle, Domain, Gadget, Stretch, as_gadget
from q8double.compiler.injections import Injection
from q8double.compiler.target import Target
from q8double.compiler.variables import charge_variable
from q8double.exact.array import Array
from q8double.programs.steps.base import Step
from q8double.programs.steps.liveness import last_uses
from q8double.programs.values import Table, Turns

MAX_GADGET_STEPS = 64
_WIDEST_GADGET = 2


class NoGadget(Exception):
    """The steps from `index` on form no gadget."""

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.index = index


class Lifted(NamedTuple):
    """Each qubit is numbered by the slot in which it starts; `ends` lists those numbers slot by slot.

    `error` bounds the distance between the program and the operations, and `error_on_qubits` the part of it
    that ends in states of the qubits.
    """

    operations: list[Operation]
    ends: list[int]
    gadgets: int
    equations: int
    error: Fraction = Fraction(0)
    error_on_qubits: Fraction = Fraction(0)


class _TriedStretch:
    """A stretch in a tree of all that were tried.

    Its gadget names each variable by its number in the stretch.
    """

    __slots__ = ("gadget", "longer")

    def __init__(self, gadget: Gadget | None = None) -> None:
        self.gadget = gadget
        self.longer: dict[object, _TriedStretch] = {}


class _GadgetInPlace(NamedTuple):
    """What a gadget in its place does to all that is known, and its operation unless it needs none."""

    window: slice
    bundles: tuple[Bundle, ...]
    trackers: list[tuple[str, ...]]
    # None is for a variable that tracks no bundle, or is not free, from now on.
    slot_tracked: dict[str, int | None]
    free: dict[str, Domain | None]
    is_swap: bool
    operation: Operation | None


class _Literal:
    """A stretch as it is written, in a tree of those that began a gadget. `names` are its variables.

    `effects` has the effect of the gadget that it was, for each window and all that was known of it.
    """

    __slots__ = ("effects", "longer", "names")

    def __init__(self, names: tuple[str, ...] = ()) -> None:
        self.names = names
        self.longer: dict[tuple[int, tuple[str, ...]], _Literal] = {}
        self.effects: dict[range, dict[object, _GadgetInPlace]] = {}


class _Upcoming(NamedTuple):
    """For each step: its place in the program, its number among the `distinct`, and what is forgotten."""

    places: list[int]
    steps: list[tuple[int, tuple[str, ...]]]
    distinct: list[Step]


def _slots(step: Step, braids: Mapping[str, Turns], width: int) -> list[int]:
    """The first and the last that the step touches."""
    return [(position - 1) // width for position in step.positions(braids)]


def _single_steps(step: Step, width: int) -> list[Step]:
    """Without its note, and cut into its pieces if it spans many bundles."""
    slots = _slots(step, {}, width)
    is_wide = slots and max(slots) - min(slots) >= _WIDEST_GADGET
    return [replace(piece, note="") for piece in (step.pieces() if is_wide else [step])]


def _upcoming(instructions: Sequence[Step], observed: frozenset[str], width: int) -> _Upcoming:
    number_of: dict[Step, int] = {}
    # A compiled program repeats the same few objects, and hashing a step is slow.
    by_identity = {
        identity: [number_of.setdefault(single, len(number_of)) for single in _single_steps(step, width)]
        for identity, step in {id(step): step for step in instructions}.items()
    }
    places, numbers = [], []
    for place, step in enumerate(instructions):
        for number in by_identity[id(step)]:
            places.append(place)
            numbers.append(number)
    distinct = list(number_of)
    unused = last_uses([distinct[number] for number in numbers], ())
    forgotten = {names: tuple(name for name in names if name not in observed) for names in set(unused)}
    return _Upcoming(places, list(zip(numbers, map(forgotten.__getitem__, unused), strict=True)), distinct)


def _renamed(step: Step, numbers: Mapping[str, str], offset: int) -> Step:
    """The step with numbers for its variables, moved `offset` anyons to the left."""
    return step.renamed(numbers).moved(-offset)


class Lifter:
    """The `observed` variables are never forgotten."""

    def __init__(
        self,
        target: Target,
        bundles: Sequence[Bundle],
        tables: Mapping[str, Table],
        steps: Sequence[Step],
        observed: frozenset[str],
    ) -> None:
        self.target, self.upcoming = target, _upcoming(steps, observed, target.width)
        self.bundles, self.tables, self.observed = list(bundles), tables, observed
        self.trackers: list[tuple[str, ...]] = [()] * len(bundles)
        self.slot_tracked: dict[str, int | None] = {}
        self.free: dict[str, Domain | None] = {}
        self.qubits = list(range(len(bundles)))
        self.operations: list[Operation] = []
        self.root, self.gadgets, self.equations = _TriedStretch(), 0, 0
        self.literals = _Literal()
        # The lowest and the highest exchange that each variable may hold.
        self.reach: dict[str, Turns] = {}
        for table, into in {(step.table, step.writes) for step in self.upcoming.distinct}:
            if table is None or into is None:
                continue
            turns = [abs(k) for value in tables[table].values() if isinstance(value, tuple) for k in value]
            if turns := [*turns, *self.reach.get(into, ())]:
                self.reach[into] = min(turns), max(turns)

    def step_at(self, place: int) -> Step:
        return self.upcoming.distinct[self.upcoming.steps[place][0]]

    def is_apart(self, step: Step) -> bool:
        """Whether the step is part of no exact gadget."""
        return isinstance(step, Injection)

    def slots_of(self, step: Step, names: Sequence[str]) -> list[int]:
        """Those that the step touches, and those whose charges its variables track."""
        tracked = [slot for slot in map(self.slot_tracked.get, names) if slot is not None]
        return tracked + _slots(step, self.reach, self.target.width)

    def _known(self, window: slice, names: Sequence[str]) -> object:
        """All that `_shortest_gadget` reads of what changes, for steps with this window and these names."""
        return (
            *self.bundles[window],
            *self.trackers[window],
            *self.qubits[window],
            *map(self.slot_tracked.get, names),
            *map(self.free.get, names),
        )

    def _remembered(self, upcoming: _Upcoming, start: int) -> tuple[int, _GadgetInPlace] | None:
        literal = self.literals
        for stop in range(start, len(upcoming.steps)):
            if (longer := literal.longer.get(upcoming.steps[stop])) is None:
                break
            literal = longer
            for window, effects in literal.effects.items():
                if effect := effects.get(self._known(slice(window.start, window.stop), literal.names)):
                    return stop + 1 - start, effect
        return None

    def _newly_found(self, upcoming: _Upcoming, start: int) -> tuple[int, _GadgetInPlace]:
        numbered = upcoming.steps[start : start + MAX_GADGET_STEPS]
        steps = [(upcoming.distinct[number], forget) for number, forget in numbered]
        length, effect = self._shortest_gadget(steps, upcoming.places[start])
        literal = self.literals
        for key, (step, _) in zip(numbered[:length], steps, strict=False):
            if key not in literal.longer:
                names = dict.fromkeys(literal.names + step.variables)
                literal.longer[key] = _Literal(tuple(names))
            literal = literal.longer[key]
        effects = literal.effects.setdefault(range(effect.window.start, effect.window.stop), {})
        effects[self._known(effect.window, literal.names)] = effect
        return length, effect

    def lift_gadget(self, upcoming: _Upcoming, start: int) -> int:
        """Takes the shortest gadget that begins with that step, and gives its length."""
        length, effect = self._remembered(upcoming, start) or self._newly_found(upcoming, start)
        window = effect.window
        self.bundles[window], self.trackers[window] = effect.bundles, effect.trackers
        self.slot_tracked.update(effect.slot_tracked)
        self.free.update(effect.free)
        if effect.is_swap:
            self.qubits[window] = self.qubits[window][::-1]
        elif effect.operation is not None:
            self.operations.append(effect.operation.placed(effect.operation.wires, upcoming.places[start]))
        return length

    def _shortest_gadget(
        self, upcoming: Sequence[tuple[Step, tuple[str, ...]]], index: int
    ) -> tuple[int, _GadgetInPlace]:
        node, window, anchor = self.root, range(0), 0
        numbers: dict[str, str] = {}
        named_for: dict[str, int] = {}
        for length, (step, forget) in enumerate(upcoming, start=1):
            if self.is_apart(step):
                break
            names = step.variables
            news: list[object] = []
            if slots := self.slots_of(step, names):
                wider = range(min([*slots, *window]), max([*slots, *window]) + 1)
                if len(wider) > _WIDEST_GADGET or wider.start < 0 or wider.stop > len(self.bundles):
                    break
                anchor = anchor if window else wider.start
                for slot in wider:
                    if slot not in window:
                        tracking = tuple(
                            numbers.setdefault(name, str(len(numbers))) for name in self.trackers[slot]
                        )
                        news.append((slot - anchor, self.bundles[slot], tracking))
                window = wider
            for name in names:
                if name not in numbers:
                    numbers[name] = str(len(numbers))
                    own = [slot for slot in window if name == charge_variable(self.qubits[slot])]
                    named_for.update((numbers[name], slot) for slot in own)
                    news.append(
                        (self.free.get(name), name in self.observed, *(slot - anchor for slot in own))
                    )

            offset = self.target.width * anchor if slots else 0
            key = _renamed(step, numbers, offset), tuple(news), tuple(numbers[name] for name in forget)
            if key not in node.longer:
                node.longer[key] = _TriedStretch(self._tried(upcoming[:length], window, numbers, named_for))
            node = node.longer[key]
            if node.gadget is not None:
                forgotten = tuple(name for _, some in upcoming[:length] for name in some)
                return length, self._effect(node.gadget, window, list(numbers), forgotten)
        raise NoGadget(index)

    def _tried(
        self,
        steps: Sequence[tuple[Step, tuple[str, ...]]],
        window: range,
        numbers: Mapping[str, str],
        named_for: Mapping[str, int],
    ) -> Gadget | None:
        offset = self.target.width * window.start
        # A tracker is kept until it is written again: where a condition skips that, its value still holds.
        trackers = {name for slot in window for name in self.trackers[slot]}
        written_at = {step.writes: k for k, (step, _) in enumerate(steps) if step.writes in trackers}
        renamed = [
            (
                _renamed(step, numbers, offset),
                [numbers[name] for name in forget if written_at.get(name, k) <= k],
            )
            for k, (step, forget) in enumerate(steps)
        ]
        stretch = Stretch(
            self.target,
            renamed,
            [self.bundles[slot] for slot in window],
            [[numbers[name] for name in self.trackers[slot]] for slot in window],
            {
                numbers[name]: domain
                for name in numbers
                if (domain := self.free.get(name)) is not None and self._is_read(name, steps)
            },
            frozenset(numbers[name] for name in numbers if name in self.observed),
            {number: slot - window.start for number, slot in named_for.items()},
        )
        if (gadget := as_gadget(stretch, self.tables)) is not None:
            self.gadgets += 1
            self.equations += gadget.equations
        return gadget

    @staticmethod
    def _is_read(name: str, steps: Sequence[tuple[Step, tuple[str, ...]]]) -> bool:
        """False if the first step to mention the variable just overwrites it."""
        for step, _ in steps:
            if name in step.variables:
                return bool(step.condition) or name in step.reads
        return False

    def _effect(
        self, gadget: Gadget, window: range, names: Sequence[str], forgotten: Sequence[str]
    ) -> _GadgetInPlace:
        def named(numbers: Sequence[str]) -> tuple[str, ...]:
            return tuple(names[int(number)] for number in numbers)

        trackers = list(map(named, gadget.trackers))
        tracked = {name: slot for slot, some in zip(window, trackers, strict=True) for name in some}
        slot_tracked: dict[str, int | None] = {**dict.fromkeys(names), **tracked}
        free: dict[str, Domain | None] = dict.fromkeys([*forgotten, *tracked])
        free.update(zip(named(list(gadget.free)), gadget.free.values(), strict=True))

        writes = named(gadget.writes)
        # A result that has become a constant or a tracker is no longer a variable of the qubits' operations.
        settled = named(
            [*(n for n in gadget.free if n not in gadget.writes), *(n for t in gadget.trackers for n in t)]
        )
        forgets = tuple(name for name in (*forgotten, *settled) if name not in writes)
        only, operation = _only_matrix(gadget), None
        is_swap = only is not None and only == SWAP
        if only is None or not (is_swap or only == Array.identity(len(only))):
            wires = tuple(self.qubits[slot] for slot in window)
            operation = Operation(gadget.action, wires, named(gadget.reads), writes, forgets)
        slots = slice(window.start, window.stop)
        return _GadgetInPlace(slots, gadget.bundles, trackers, slot_tracked, free, is_swap, operation)

    def require_bits(self, step: Step, index: int) -> None:
        """A primitive's condition can only ask that bits of the circuit be 1."""
        if not all(name in self.observed and self.free.get(name) and x == 1 for name, x in step.condition):
            raise NoGadget(index)

    def lift_apart(self, start: int) -> int:
        """Takes the steps of one operation from there on, and gives their number."""
        inject, index = self.step_at(start), self.upcoming.places[start]
        assert isinstance(inject, Injection)
        self.require_bits(inject, index)
        wires = tuple(self.qubits[slot] for slot in inject.slots)
        primitive = Primitive(
            "inject", INJECTED[inject.gate], wires, condition=tuple(range(len(inject.condition)))
        )
        _, forget = self.upcoming.steps[start]
        self.operations.append(operation_of(primitive, inject.reads)._replace(forgets=forget, step=index))
        return 1

    def lifted(self) -> Lifted:
        """Raises `NoGadget`."""
        done = 0
        for start in track(range(len(self.upcoming.steps)), "proving gadgets"):
            if start == done:
                is_apart = self.is_apart(self.step_at(start))
                done += self.lift_apart(start) if is_apart else self.lift_gadget(self.upcoming, start)
        return Lifted(self.operations, self.qubits, self.gadgets, self.equations)


def _only_matrix(gadget: Gadget) -> Array | None:
    """The gadget's unitary, if it has no variables of the qubits' operations."""
    if gadget.reads or gadget.writes or len(terms := gadget.action.rows[()]) > 1:
        return None
    return terms[0].matrix


def lift(
    target: Target,
    bundles: Sequence[Bundle],
    tables: Mapping[str, Table],
    instructions: Sequence[Step],
    observed: frozenset[str],
) -> Lifted:
    return Lifter(target, bundles, tables, instructions, observed).lifted()
