"""Running steps on exact states, along every outcome. Branches that have become equal are merged.

Two branches are equal when their states are proportional and they agree on each variable that a later
step reads. So a protocol that corrects its outcomes costs the same in every round.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

from q8double.braids.states import State
from q8double.common.errors import LimitError, located
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.programs.forms.text_writer import value_text
from q8double.programs.history import History, Outcome, Route
from q8double.programs.steps import (
    Condition,
    Exchange,
    Measure,
    Step,
    Table,
    Turns,
    Value,
    last_uses,
    place_of,
)
from q8double.programs.validate import require_turns

MAX_BRANCHES = 50_000
MAX_AMPLITUDES = 2_000_000
# An exchange counts the amplitudes that it moves, and a measurement counts them once for each of its anyons.
MAX_RUN_WORK = 10_000_000
MAX_AMPLITUDE_BITS = 20_000
_SMALL_STATE = 32
_TURNS_AT_ONCE = 9


class Branch(NamedTuple):
    """It stands for the density matrix weight * |state><state|. Nothing is renormalised."""

    state: State
    values: Mapping[str, Value] = {}
    weight: Cyclotomic = ONE
    history: History = History()


class Stuck(Exception):
    """A branch has reached a step that the program does not define for it."""

    def __init__(self, reason: str, branch: Branch) -> None:
        super().__init__(reason)
        self.reason, self.branch = reason, branch


def value_of(name: str, branch: Branch) -> Value:
    if name not in branch.values:
        raise Stuck(f"{name} has not been set", branch)
    return branch.values[name]


def holds(condition: Condition, branch: Branch) -> bool:
    return all(value_of(name, branch) == value for name, value in condition)


def merged(branches: Sequence[Branch]) -> list[Branch]:
    by_knowledge = defaultdict(list)
    for branch in branches:
        knowledge = frozenset(branch.values.items()), branch.state.anyons, len(branch.state.amplitudes)
        by_knowledge[knowledge].append(branch)
    return [branch for group in by_knowledge.values() for branch in _merged_states(group)]


def _merged_states(branches: list[Branch]) -> Iterator[Branch]:
    if len(branches) == 1:
        yield branches[0]
        return
    by_state = defaultdict(list)
    for branch in branches:
        amplitudes = branch.state.amplitudes
        first = amplitudes[min(amplitudes)]
        scale = first.inverse()
        by_state[frozenset((tree, x * scale) for tree, x in amplitudes.items())].append((branch, first))
    for (kept, kept_first), *others in by_state.values():
        if not others:
            yield kept
            continue
        multiples = [(kept, ONE), *((branch, first / kept_first) for branch, first in others)]
        weight = sum((branch.weight * factor.abs_squared() for branch, factor in multiples), ZERO)
        history = History([Route(branch.history, None, factor) for branch, factor in multiples])
        yield Branch(kept.state, kept.values, weight, history)


def _braided(state: State, turns: Turns, shift: int) -> State:
    return state.braided(turns, shift)


def _parts(state: State, first: int, last: int) -> dict[int, State]:
    parts = state.measured(first, last)
    return parts if len(parts) > 1 else dict.fromkeys(parts, state)


# Gadgets run again and again on the same few small states.
_remembered_braided = lru_cache(maxsize=1 << 14)(_braided)
_remembered_parts = lru_cache(maxsize=1 << 14)(_parts)


class Runner:
    """The steps must have passed `require_sound`, and name charges as the model does.

    While `draws` is set, a measurement follows one outcome, drawn from those that can occur, and gives it the
    weight of them all. That is for a unitary gauge.
    """

    def __init__(self, tables: Mapping[str, Table], work: int = MAX_RUN_WORK) -> None:
        self.tables, self._limit, self._work = tables, work, 0
        self.draws: Random | None = None

    def _spend(self, state: State, moves: int) -> None:
        self._work += len(state.amplitudes) * moves
        if self._work > self._limit or len(state.amplitudes) > MAX_AMPLITUDES:
            raise LimitError(
                f"the run is past the limits of {self._limit:,} moves of an amplitude "
                f"and {MAX_AMPLITUDES:,} amplitudes at once"
            )

    def _exchanged(self, branch: Branch, step: Exchange) -> Branch:
        turns = value_of(step.turns, branch) if isinstance(step.turns, str) else step.turns
        if not isinstance(turns, tuple):
            raise Stuck(
                f"{step.turns} is {value_text(turns)}, which is no braid; for no exchange, write nothing",
                branch,
            )
        state = branch.state
        require_turns(turns, step.shift, len(state.anyons))
        for start in range(0, len(turns), _TURNS_AT_ONCE):
            some = turns[start : start + _TURNS_AT_ONCE]
            self._spend(state, len(some))
            braided = _remembered_braided if len(state.amplitudes) <= _SMALL_STATE else _braided
            state = braided(state, some, step.shift)
        if next(iter(state.amplitudes.values())).bits > MAX_AMPLITUDE_BITS:
            raise LimitError(f"the amplitudes grow past the limit of {MAX_AMPLITUDE_BITS:,} bits")
        return branch._replace(state=state)

    def _measured(self, branch: Branch, step: Measure) -> Iterator[Branch]:
        self._spend(branch.state, step.last - step.first + 1)
        names = branch.state.moves.category.anyon_names
        split = _remembered_parts if len(branch.state.amplitudes) <= _SMALL_STATE else _parts
        parts = list(split(branch.state, step.first, step.last).items())
        weight = branch.weight
        if self.draws is not None and len(parts) > 1:
            parts = [self.draws.choice(parts)]
            weight *= branch.state.squared_length() / parts[0][1].squared_length()
        for charge, part in parts:
            history = History([Route(branch.history, Outcome(step.into, names[charge]), ONE)])
            yield Branch(part, {**branch.values, step.into: names[charge]}, weight, history)

    def outcomes(self, branch: Branch, step: Step) -> Iterable[Branch]:
        """What becomes of one branch in one step."""
        if not holds(step.condition, branch):
            return [branch]
        if isinstance(step, Exchange):
            return [self._exchanged(branch, step)]
        if isinstance(step, Measure):
            return self._measured(branch, step)
        keys, table = tuple(value_of(name, branch) for name in step.keys), self.tables[step.table]
        if keys not in table:
            raise Stuck(f"the table {step.table} has no row for {', '.join(map(value_text, keys))}", branch)
        return [branch._replace(values={**branch.values, step.into: table[keys]})]

    def advance(self, branches: Iterable[Branch], step: Step, forget: Sequence[str]) -> list[Branch]:
        """All branches after one step, without the variables that are no longer needed."""
        after, amplitudes = [], 0
        for branch in branches:
            for result in self.outcomes(branch, step):
                if forget:
                    values = {name: value for name, value in result.values.items() if name not in forget}
                    result = result._replace(values=values)
                after.append(result)
                amplitudes += len(result.state.amplitudes)
            if len(after) > MAX_BRANCHES or amplitudes > MAX_AMPLITUDES:
                raise LimitError(
                    f"the run is past the limits of {MAX_BRANCHES:,} different branches "
                    f"and {MAX_AMPLITUDES:,} amplitudes at once"
                )
        # The same unitary on all branches cannot make two of them equal.
        may_meet = forget or step.condition or not isinstance(step, Exchange) or isinstance(step.turns, str)
        return merged(after) if may_meet else after

    def run(
        self, state: State, steps: Sequence[Step], kept: Sequence[str] = (), wanted: Condition = ()
    ) -> list[Branch]:
        """The final branches in which `wanted` holds, with the variables in `kept`."""
        branches = [Branch(state)]
        last_writes = {step.into: index for index, step in enumerate(steps) if not isinstance(step, Exchange)}
        unused_after = last_uses(steps, [*kept, *dict(wanted)])
        for index, step in enumerate(steps):
            try:
                with located(place_of(step, index)):
                    branches = self.advance(branches, step, unused_after[index])
            except Stuck as stuck:
                raise Stuck(f"at {place_of(step, index)}, {stuck.reason}", stuck.branch) from None
            for name, value in wanted:
                if last_writes[name] == index:
                    branches = [branch for branch in branches if branch.values.get(name) == value]
        return branches
