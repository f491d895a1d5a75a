"""One branch of a run: a state, and the values of the variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from q8double.braids.states import State
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.programs.history import History, Outcome, Route
from q8double.programs.values import Condition, Value


class Branch(NamedTuple):
    """It stands for the density matrix weight * |state><state|. Nothing is renormalised."""

    state: State
    values: Mapping[str, Value] = {}
    weight: Cyclotomic = ONE
    history: History = History()

    def value_of(self, name: str) -> Value:
        if name not in self.values:
            raise Stuck(f"{name} has not been set", self)
        return self.values[name]

    def meets(self, condition: Condition) -> bool:
        """The tests are made in order, each only if those before it hold."""
        return all(self.value_of(name) == value for name, value in condition)

    def after_outcome(self, variable: str, outcome: str, state: State) -> Branch:
        history = History([Route(self.history, Outcome(variable, outcome), ONE)])
        return Branch(state, {**self.values, variable: outcome}, self.weight, history)


class Stuck(Exception):
    """A branch has reached a step that the program does not define for it."""

    def __init__(self, reason: str, branch: Branch) -> None:
        super().__init__(reason)
        self.reason, self.branch = reason, branch


def merged(branches: Sequence[Branch]) -> list[Branch]:
    """Branches with the same variables and proportional states are one."""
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
