"""One branch of a run: a state, and the values of the variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from q8double.braids.states import Entry, State
from q8double.common.display import counted
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.programs.history import History, Outcome, Route
from q8double.programs.values import Condition, Value, passes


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
        return all(passes(self.value_of(name), test) for name, test in condition)

    def after_outcome(self, variable: str, outcome: str, state: State) -> Branch:
        history = History([Route(self.history, Outcome(variable, outcome))])
        return Branch(state, {**self.values, variable: outcome}, self.weight, history)

    def rescaled(self, share: Cyclotomic) -> Branch:
        """Times the square root of a positive number, which need not be cyclotomic itself."""
        if share == 1:
            return self
        return self._replace(
            weight=self.weight * share, history=History([Route(self.history, None, share=share)])
        )

    def forgetting(self, names: Container[str]) -> Branch:
        return self._replace(values={name: value for name, value in self.values.items() if name not in names})

    def require_anyons(self, last: int) -> None:
        if last > len(self.state.anyons):
            raise Stuck(
                f"there is no anyon {last}, but only {counted(len(self.state.anyons), 'anyon')}", self
            )


class Stuck(Exception):
    """A branch has reached a step that the program does not define for it."""

    def __init__(self, reason: str, branch: Branch) -> None:
        super().__init__(reason)
        self.reason, self.branch = reason, branch


def direction(state: State) -> tuple[frozenset[tuple[Entry, Cyclotomic]], Cyclotomic]:
    """What proportional states have in common, and the factor by which this one differs from it."""
    first = state.amplitudes[min(state.amplitudes)]
    scale = first.inverse()
    return frozenset((entry, x * scale) for entry, x in state.amplitudes.items()), first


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
        common, first = direction(branch.state)
        by_state[common].append((branch, first))
    for (kept, kept_first), *others in by_state.values():
        if not others:
            yield kept
            continue
        multiples = [(kept, ONE), *((branch, first / kept_first) for branch, first in others)]
        weight = sum((branch.weight * factor.abs_squared() for branch, factor in multiples), ZERO)
        history = History([Route(branch.history, None, factor) for branch, factor in multiples])
        yield Branch(kept.state, kept.values, weight, history)
