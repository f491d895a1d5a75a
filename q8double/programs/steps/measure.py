"""Steps that measure a charge."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from q8double.braids.states import State
from q8double.braids.words import Projector, Word
from q8double.programs.branches import Branch
from q8double.programs.scope import Scope
from q8double.programs.steps.base import Machine, Step
from q8double.programs.steps.exchange import SMALL_STATE
from q8double.programs.values import Turns, Value


def _parts(state: State, first: int, last: int) -> dict[int, State]:
    """A state with a definite charge stays the same object, which the caches know."""
    parts = state.measured(first, last)
    return parts if len(parts) > 1 else dict.fromkeys(parts, state)


_remembered_parts = lru_cache(maxsize=1 << 14)(_parts)


@dataclass(frozen=True)
class Measure(Step):
    """The name of the total charge of the anyons `first` to `last` goes into the variable."""

    first: int
    last: int
    into: str

    measures = True

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        state, names = branch.state, branch.state.moves.category.anyon_names
        machine.spend(state, self.last - self.first + 1)
        split = _remembered_parts if len(state.amplitudes) <= SMALL_STATE else _parts
        parts = split(state, self.first, self.last).items()
        return [branch.after_outcome(self.into, names[charge], part) for charge, part in parts]

    def declare(self, scope: Scope) -> None:
        scope.require_run(self.first, self.last)
        scope.write_charge(self.into)

    @property
    def writes(self) -> str:
        return self.into

    def positions(self, braids: Mapping[str, Turns]) -> Sequence[int]:
        return self.first, self.last

    def renamed(self, names: Mapping[str, str]) -> Self:
        return replace(super().renamed(names), into=names[self.into])

    def moved(self, offset: int) -> Self:
        return replace(self, first=self.first + offset, last=self.last + offset)

    def as_word(self, wanted: Mapping[str, Value]) -> Word | None:
        charge = wanted.get(self.into)
        return Word((Projector(self.first, self.last, charge),)) if isinstance(charge, str) else None
