"""The shortest braids within the blocks that complete a program to a gate, chosen by its outcomes.

A branch V can be corrected only if V G^-1 is a tensor product of one map for each block. Each of those is
then undone on its own, by a breadth-first search that also shows when no braid does it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from math import prod

import numpy as np

from q8double.braids.blocks import runs_of, split_blocks
from q8double.braids.matrices import Ordering
from q8double.braids.moves import moves_of, summed
from q8double.braids.states import Amplitudes, Entry, State, shifted
from q8double.checking.systems import System
from q8double.checking.witnesses import no_basis, way_to
from q8double.common.errors import IncompleteProofError
from q8double.exact.array import Array
from q8double.exact.matrices import inverse
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.programs.branches import Branch, Stuck
from q8double.programs.codes.code import Code
from q8double.programs.codes.readout import has_frames, read_out
from q8double.programs.data import ProgramData
from q8double.programs.runner import Runner
from q8double.programs.steps.base import all_steps
from q8double.programs.values import Condition, Turns, Value
from q8double.search.shortest_braid import first_to_goal

MAX_CORRECTION_CASES = 20_000

# The braid for the values of some variables. None stands for a variable that a branch has not set.
Choices = dict[tuple[Value | None, ...], Turns]
# A map from a block's qudit to its trees, up to a factor: the ordering, and the amplitudes of a `State`.
_Map = tuple[Ordering, frozenset[tuple[Entry, Cyclotomic]]]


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
        return readout.multiple_of(Scaled.plain(Array.identity(self.code.size))) is not None

    def _shortest(self, maps: frozenset[_Map]) -> Turns | None:
        """One braid that undoes all the maps, or None if there is none of any length."""

        def after(current: frozenset[_Map], k: int) -> frozenset[_Map]:
            return frozenset(self.exchanged(one, k) for one in current)

        def is_goal(current: frozenset[_Map]) -> bool:
            return all(map(self.is_undone, current))

        return first_to_goal(maps, self.generators, after, is_goal, MAX_CORRECTION_CASES)[0]


class _CorrectionSearch:
    def __init__(self, system: System, gate: Scaled) -> None:
        self.system, self.gate, self.codes = system, gate, system.encoding.final_codes
        self.qudits = [k for k, code in enumerate(self.codes) if code.kind != "ancilla"]
        self.blocks = {k: _BlockSearch(self.codes[k]) for k in self.qudits}
        self.undoing = cache(self._undoing)

    def _undoing(
        self, input_lengths: tuple[Cyclotomic, ...]
    ) -> list[list[tuple[tuple[int, ...], Cyclotomic]]]:
        """The rows of the inverse gate in the gauge's own lengths, with a column index for each block."""
        lengths = [self.blocks[k].lengths for k in self.qudits]
        final_lengths = (prod(choice, start=ONE) for choice in product(*lengths))
        rows = [own / length for own, length in zip(self.gate.rows, final_lengths, strict=True)]
        columns = [own / length for own, length in zip(self.gate.columns, input_lengths, strict=True)]
        form = Scaled(self.gate.matrix, rows, columns).up_to_a_root()
        if form is None:
            raise IncompleteProofError("in this gauge the gate is no multiple of a cyclotomic matrix")
        indices = list(np.ndindex(*map(len, lengths)))
        return [
            [(index, x) for index, x in zip(indices, row, strict=True) if x]
            for row in inverse(form[0]).tolist()
        ]

    def maps_of(self, case: int, branch: Branch) -> Iterator[list[_Map]]:
        """For each state of the rest, the map that is left to undo in each block."""
        widths = [code.width for code in self.codes]
        if sum(widths) != len(branch.state.anyons):
            way = way_to(self.system, case, branch.history)
            raise NoCorrection(f"{way}the branch {no_basis(self.system, branch.state.anyons)}")
        runs, undoing = (
            runs_of(branch.state.anyons, widths),
            self.undoing(self.system.encoding.cases[case].lengths),
        )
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

    def _entangled(self, case: int, branch: Branch) -> Exception:
        reason = (
            f"{way_to(self.system, case, branch.history)}the branch differs from the gate by more than "
            "one map in each block"
        )
        frames = [(k, frame.anyons, frame.total) for k in self.qudits for frame in self.codes[k].frames]
        if len(set(frames)) < len(frames):
            return IncompleteProofError(f"{reason}, though that may be harmless between inner sectors")
        return NoCorrection(reason)

    def correction(self, runs: Sequence[tuple[int, Branch]]) -> Turns:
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

    def _why_not(self, runs: Sequence[tuple[int, Branch]], block: int, maps: frozenset[_Map]) -> str:
        case, branch = runs[0]
        reason = f"{way_to(self.system, case, branch.history)}no braid in block {block + 1} gives the gate"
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


def _without_idle_keys(keys: list[str], table: Choices) -> tuple[list[str], Choices]:
    for k in reversed(range(len(keys))):
        smaller: Choices = {}
        if all(smaller.setdefault(row[:k] + row[k + 1 :], turns) == turns for row, turns in table.items()):
            keys, table = keys[:k] + keys[k + 1 :], smaller
    return keys, table


def correction_table(
    data: ProgramData, gate: Scaled, system: System, condition: Condition = ()
) -> tuple[list[str], Choices]:
    """The variables that choose the correction, and the braid for their values. Raises `NoCorrection`."""
    variables = list(dict.fromkeys(step.writes for step in all_steps(data.steps) if step.writes is not None))
    runner = Runner(data.tables, blocks=system.encoding.blocks)
    alike: defaultdict[tuple[Value | None, ...], list[tuple[int, Branch]]] = defaultdict(list)
    for number, case in enumerate(system.encoding.cases):
        try:
            branches = runner.run([Branch(case.state)], data.steps, variables, wanted=condition)
        except Stuck as stuck:
            raise NoCorrection(way_to(system, number, stuck.branch.history) + stuck.reason) from None
        for branch in branches:
            alike[tuple(map(branch.values.get, variables))].append((number, branch))
    if not alike:
        raise NoCorrection("the condition is never met")
    search = _CorrectionSearch(system, gate)
    return _without_idle_keys(variables, {row: search.correction(group) for row, group in alike.items()})
