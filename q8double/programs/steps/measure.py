"""Steps that measure, and leave the row of anyons as it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from q8double.braids.states import State
from q8double.braids.words import Projector, Word
from q8double.common.errors import InputError
from q8double.programs.branches import Branch
from q8double.programs.scope import Scope
from q8double.programs.steps.base import Machine, Step
from q8double.programs.steps.exchange import SMALL_STATE
from q8double.programs.values import Not, Turns, Value


def _parts(state: State, first: int, last: int) -> dict[int, State]:
    """A state with a definite charge stays the same object, which the caches know."""
    parts = state.measured(first, last)
    return parts if len(parts) > 1 else dict.fromkeys(parts, state)


_remembered_parts = lru_cache(maxsize=1 << 14)(_parts)


def _answers(branch: Branch, into: str, yes: State) -> list[Branch]:
    """Nothing but the answer is learnt, so each part keeps its superpositions."""
    parts = {"yes": yes, "no": branch.state + -yes}
    return [branch.after_outcome(into, answer, part) for answer, part in parts.items() if part.amplitudes]


@dataclass(frozen=True)
class Measure(Step):
    """The name of the total charge of the anyons `first` to `last` goes into the variable.

    With `among`, the variable only learns whether the charge is one of those: yes or no.
    """

    first: int
    last: int
    into: str
    among: tuple[str, ...] = ()

    measures = True

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        branch.require_anyons(self.last)
        state, names = branch.state, branch.state.moves.category.anyon_names
        machine.spend(state, self.last - self.first + 1)
        split = _remembered_parts if len(state.amplitudes) <= SMALL_STATE else _parts
        parts = split(state, self.first, self.last).items()
        if not self.among:
            return [branch.after_outcome(self.into, names[charge], part) for charge, part in parts]
        chosen = (part for charge, part in parts if names[charge] in self.among)
        return _answers(branch, self.into, sum(chosen, replace(state, amplitudes={})))

    def declare(self, scope: Scope) -> None:
        scope.require_run(self.first, self.last)
        (scope.write_answer if self.among else scope.write_charge)(self.into)

    @property
    def writes(self) -> str:
        return self.into

    @property
    def writes_charge(self) -> bool:
        return not self.among

    @property
    def version(self) -> int:
        return 2 if self.among else super().version

    def with_anyons(self, respell: Callable[[str], str]) -> Self:
        among = tuple(map(respell, self.among))
        if len(set(among)) < len(among):
            raise InputError("one charge is named twice")
        return replace(self, among=among) if among else self

    def positions(self, braids: Mapping[str, Turns]) -> Sequence[int]:
        return self.first, self.last

    def renamed(self, names: Mapping[str, str]) -> Self:
        return replace(super().renamed(names), into=names[self.into])

    def moved(self, offset: int) -> Self:
        return replace(self, first=self.first + offset, last=self.last + offset)

    def as_word(self, wanted: Mapping[str, Value | Not]) -> Word | None:
        charge = wanted.get(self.into)
        return (
            Word((Projector(self.first, self.last, charge),))
            if isinstance(charge, str) and not self.among
            else None
        )


@dataclass(frozen=True)
class MeasureCode(Step):
    """The variable learns whether the state lies in the encoding: yes or no. Ancillas may hold anything.

    `block` counts from 1, and asks about that block alone. `is_final` means the blocks at the end.
    """

    into: str
    block: int | None = None
    is_final: bool = False

    measures = True

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        machine.spend(branch.state, len(branch.state.anyons))
        return _answers(branch, self.into, machine.in_code(branch, self.block, self.is_final))

    def declare(self, scope: Scope) -> None:
        if self.block is not None and self.block < 1:
            raise InputError("blocks count from 1")
        scope.write_answer(self.into)

    @property
    def writes(self) -> str:
        return self.into

    @property
    def version(self) -> int:
        return 2
