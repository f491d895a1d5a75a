"""The shortest braids within the blocks that complete a program to a gate, chosen by its outcomes.

A branch V can be corrected only if V G^-1 is a tensor product of one map for each block. Each of those is
then undone on its own, by a breadth-first search that also shows when no braid does it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, product
from math import prod
from typing import Any

import numpy as np

from q8double.braids.blocks import runs_of, split_blocks
from q8double.braids.matrices import Ordering
from q8double.braids.moves import moves_of, summed
from q8double.braids.states import Amplitudes, Entry, State, shifted
from q8double.checking.program_judge import way_to
from q8double.common.errors import IncompleteProofError
from q8double.common.verdict import Verdict
from q8double.exact.array import Array
from q8double.exact.matrices import inverse, ratio
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.programs.branches import Branch, Stuck
from q8double.programs.data import ProgramData
from q8double.programs.encodings.codes import Code
from q8double.programs.encodings.encoding import Encoding
from q8double.programs.encodings.readout import Case, has_frames, read_out
from q8double.programs.program import Program
from q8double.programs.runner import Runner
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.lookup import Lookup
from q8double.programs.values import Condition, Table, Turns, Value, constant_table
from q8double.search.shortest_braid import first_to_goal

MAX_CORRECTION_CASES = 20_000

# A map from a block's qudit to its trees, up to a factor: the ordering, and the amplitudes of a `State`.
_Map = tuple[Ordering, frozenset[tuple[Entry, Cyclotomic]]]


@dataclass(frozen=True, repr=False)
class Corrections(Verdict):
    """What `find_corrections` returns. If it is truthy, it has the corrected `program` and its `proof`."""

    program: Program | None = None
    proof: Verdict | None = None

    @property
    def status(self) -> str:
        return "found" if self.holds else "NONE"

    def as_dict(self) -> dict[str, Any]:
        return super().as_dict() | {"program": None if self.program is None else self.program.as_dict()}


class NoCorrection(Exception):
    """Raised with the witness."""


def _projective(anyons: Ordering, amplitudes: Amplitudes) -> _Map:
    scale = amplitudes[min(amplitudes)].inverse()
    return anyons, frozenset((tree, x * scale) for tree, x in amplitudes.items())


class _BlockSearch:
    """The maps that braids make of a block's qudit. Each exchange of each map is worked out once."""

    def __init__(self, code: Code) -> None:
        self.code, self.moves = code, moves_of(code.model.category)
        self.lengths = [vector.length for vector in code.frames[0].states]
        # Of equally short braids, that which begins inside the block's own pair is taken.
        positions = list(range(1, code.width))
        if not isinstance(code.tree, int) and code.tree[0] == 1:
            positions.reverse()
        self.generators = positions + [-k for k in positions]
        self.exchanged = cache(self._exchanged)
        self.is_undone = cache(self._is_undone)
        self.shortest = cache(self._shortest)

    def _exchanged(self, current: _Map, generator: int) -> _Map:
        state = State(self.moves, current[0], dict(current[1])).exchanged(generator)
        return _projective(state.anyons, state.amplitudes)

    def _is_undone(self, current: _Map) -> bool:
        if not has_frames([self.code], current[0]):
            return False
        readout = read_out([self.code], State(self.moves, current[0], dict(current[1])), self.lengths)
        if readout.leaked or readout.logical is None:
            return False
        return ratio(readout.logical.matrix, Array.identity(self.code.size)) is not None

    def _shortest(self, maps: frozenset[_Map]) -> Turns | None:
        """One braid that undoes all the maps, or None if there is none of any length."""

        def after(current: frozenset[_Map], k: int) -> frozenset[_Map]:
            return frozenset(self.exchanged(one, k) for one in current)

        def is_goal(current: frozenset[_Map]) -> bool:
            return all(map(self.is_undone, current))

        return first_to_goal(maps, self.generators, after, is_goal, MAX_CORRECTION_CASES)[0]


class _CorrectionSearch:
    def __init__(self, encoding: Encoding, gate: Array) -> None:
        self.encoding, self.gate, self.codes = encoding, gate, encoding.final_codes
        self.qudits = [k for k, code in enumerate(self.codes) if code.kind != "ancilla"]
        self.blocks = {k: _BlockSearch(self.codes[k]) for k in self.qudits}
        self.undoing = cache(self._undoing)

    def _undoing(
        self, input_lengths: tuple[Cyclotomic, ...]
    ) -> list[list[tuple[tuple[int, ...], Cyclotomic]]]:
        """The rows of the inverse gate in the gauge's own lengths, with a column index for each block."""
        lengths = [self.blocks[k].lengths for k in self.qudits]
        rows = [prod(choice, start=ONE).inverse() for choice in product(*lengths)]
        form = Scaled(self.gate, rows, [length.inverse() for length in input_lengths]).up_to_a_root()
        if form is None:
            raise IncompleteProofError("in this gauge the gate is no multiple of a cyclotomic matrix")
        indices = list(np.ndindex(*map(len, lengths)))
        return [
            [(index, x) for index, x in zip(indices, row, strict=True) if x]
            for row in inverse(form[0]).tolist()
        ]

    def maps_of(self, case: Case, branch: Branch) -> Iterator[list[_Map]]:
        """For each state of the rest, the map that is left to undo in each block."""
        widths = [code.width for code in self.codes]
        runs, undoing = runs_of(branch.state.anyons, widths), self.undoing(case.lengths)
        tensors = defaultdict(list)
        for trees, charges in split_blocks(branch.state, widths).items():
            rest = tuple(tree[-1][0] if k in self.blocks else tree for k, tree in enumerate(trees))
            for (column, outer), x in charges.amplitudes.items():
                for columns, y in undoing[column]:
                    place = tuple((c, trees[k]) for c, k in zip(columns, self.qudits, strict=True))
                    tensors[outer, rest].append((place, x * y))
        for terms in tensors.values():
            factors = _tensor_factors(summed(terms))
            if factors is None:
                raise self._entangled(case, branch)
            yield [_projective(runs[k], factor) for k, factor in zip(self.qudits, factors, strict=True)]

    def _entangled(self, case: Case, branch: Branch) -> Exception:
        reason = (
            f"{way_to(self.encoding, case, branch.history)}: the branch differs from the gate by more than "
            "one map in each block"
        )
        frames = [(k, frame.anyons, frame.total) for k in self.qudits for frame in self.codes[k].frames]
        if len(set(frames)) < len(frames):
            return IncompleteProofError(f"{reason}, though that may be harmless between inner sectors")
        return NoCorrection(reason)

    def correction(self, runs: Sequence[tuple[Case, Branch]]) -> Turns:
        """One braid for branches that the program cannot tell apart."""
        maps = [blocks for case, branch in runs for blocks in self.maps_of(case, branch)]
        turns: list[int] = []
        for place, k in enumerate(self.qudits):
            own = frozenset(blocks[place] for blocks in maps)
            if (braid := self.blocks[k].shortest(own)) is None:
                raise NoCorrection(self._why_not(runs, k, own))
            offset = sum(code.width for code in self.codes[:k])
            turns += [shifted(generator, offset) for generator in braid]
        return tuple(turns)

    def _why_not(self, runs: Sequence[tuple[Case, Branch]], block: int, maps: frozenset[_Map]) -> str:
        case, branch = runs[0]
        reason = (
            f"{way_to(self.encoding, case, branch.history)}: no braid in block {block + 1} gives the gate"
        )
        if len(maps) > 1 and all(self.blocks[block].shortest(frozenset([one])) is not None for one in maps):
            return f"{reason}, since the right one depends on a charge that the variables do not hold"
        return reason


def _tensor_factors(tensor: dict[tuple[Entry, ...], Cyclotomic]) -> list[Amplitudes] | None:
    """Vectors whose tensor product is a multiple of the tensor, if there are any."""
    anchor, value = next(iter(tensor.items()))
    factors: list[Amplitudes] = [
        {
            place[k]: x / value
            for place, x in tensor.items()
            if place[:k] == anchor[:k] and place[k + 1 :] == anchor[k + 1 :]
        }
        for k in range(len(anchor))
    ]
    if prod(map(len, factors)) != len(tensor):
        return None
    for place, x in tensor.items():
        entries = (factor.get(index, 0) for factor, index in zip(factors, place, strict=True))
        if prod(entries, start=value) != x:
            return None
    return factors


def _without_idle_keys(keys: list[str], table: Table) -> tuple[list[str], Table]:
    for k in reversed(range(len(keys))):
        smaller: Table = {}
        if all(smaller.setdefault(row[:k] + row[k + 1 :], value) == value for row, value in table.items()):
            keys, table = keys[:k] + keys[k + 1 :], smaller
    return keys, table


def with_all_variables_set(data: ProgramData, vacuum: str) -> ProgramData:
    """A variable that only some branches set can choose a correction too, with a flag that it was set."""
    tables, taken = dict(data.tables), {step.writes for step in data.steps}

    def constant(into: str, value: Value, condition: Condition = ()) -> Lookup:
        tables[constant_table(value)] = {(): value}
        return Lookup(constant_table(value), (), into, condition=condition)

    always = {step.writes for step in data.steps if not step.condition}
    flags: dict[str, str] = {}
    defaults: list[Step] = []
    steps: list[Step] = []
    for step in data.steps:
        if step.writes is not None and step.writes not in always:
            if step.writes not in flags:
                names = (f"{step.writes}_is_set{'_' * k}" for k in count())
                flags[step.writes] = next(name for name in names if name not in taken)
                unset = vacuum if step.table is None else next(iter(tables[step.table].values()))
                defaults += [constant(step.writes, unset), constant(flags[step.writes], 0)]
            steps.append(constant(flags[step.writes], 1, step.condition))
        steps.append(step)
    return replace(data, steps=(*defaults, *steps), tables=tables)


def correction_table(
    data: ProgramData, gate: Array, encoding: Encoding, condition: Condition = ()
) -> tuple[list[str], Table]:
    """The variables that choose the correction, and the braid for their values. Raises `NoCorrection`.

    Every branch must set every variable.
    """
    variables = list(dict.fromkeys(filter(None, (step.writes for step in data.steps))))
    runner = Runner(data.tables)
    runs = []
    for case in encoding.cases:
        try:
            branches = runner.run([Branch(case.state)], data.steps, variables, wanted=condition)
        except Stuck as stuck:
            raise NoCorrection(f"{way_to(encoding, case, stuck.branch.history)}: {stuck.reason}") from None
        if not branches:
            raise NoCorrection(f"the condition is never met, from {encoding.describe(case) or 'the start'}")
        runs += [(case, branch) for branch in branches]

    alike: defaultdict[tuple[Value, ...], list[tuple[Case, Branch]]] = defaultdict(list)
    for case, branch in runs:
        alike[tuple(branch.values[name] for name in variables)].append((case, branch))
    search = _CorrectionSearch(encoding, gate)
    return _without_idle_keys(variables, {row: search.correction(group) for row, group in alike.items()})


def with_corrections(
    data: ProgramData, keys: Sequence[str], table: Table, condition: Condition
) -> ProgramData:
    if set(table.values()) == {()}:
        return data
    if not keys and isinstance(table[()], tuple):
        return replace(data, steps=(*data.steps, Exchange(table[()], condition=condition)))
    taken = {*data.tables, *(step.writes for step in data.steps)}
    suffix = next(s for s in (str(n or "") for n in count()) if not {f"fix{s}", f"correction{s}"} & taken)
    name, variable = f"correction{suffix}", f"fix{suffix}"
    steps = Lookup(name, tuple(keys), variable, condition=condition), Exchange(variable, condition=condition)
    return replace(data, steps=data.steps + steps, tables={**data.tables, name: table})
