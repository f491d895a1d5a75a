"""Steps that braid."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from q8double.braids.states import State, shifted
from q8double.braids.words import Word
from q8double.common.errors import InputError, LimitError
from q8double.programs.branches import Branch, Stuck
from q8double.programs.scope import Scope, require_turns
from q8double.programs.steps.base import Machine, Step
from q8double.programs.values import Not, Turns, Value, value_text

MAX_AMPLITUDE_BITS = 20_000
# Gadgets run again and again on the same few states of at most so many amplitudes, so results are kept.
SMALL_STATE = 32
_TURNS_AT_ONCE = 9

_remembered_braided = lru_cache(maxsize=1 << 14)(State.braided)


def _braided(state: State, turns: Turns, shift: int, machine: Machine) -> State:
    for start in range(0, len(turns), _TURNS_AT_ONCE):
        some = turns[start : start + _TURNS_AT_ONCE]
        machine.spend(state, len(some))
        braided = _remembered_braided if len(state.amplitudes) <= SMALL_STATE else State.braided
        state = braided(state, some, shift)
    if next(iter(state.amplitudes.values())).bits > MAX_AMPLITUDE_BITS:
        raise LimitError(f"the amplitudes grow past the limit of {MAX_AMPLITUDE_BITS:,} bits")
    return state


@dataclass(frozen=True)
class Exchange(Step):
    """`turns` may be the name of a variable that holds them. `shift` is added to each position."""

    turns: Turns | str
    shift: int = 0

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        turns = branch.value_of(self.turns) if isinstance(self.turns, str) else self.turns
        if not isinstance(turns, tuple):
            reason = f"{self.turns} is {value_text(turns)}, which is no braid; for no exchange, write nothing"
            raise Stuck(reason, branch)
        require_turns(turns, self.shift, None)
        branch.require_anyons(max(map(abs, turns)) + self.shift + 1 if turns else 0)
        return [branch._replace(state=_braided(branch.state, turns, self.shift, machine))]

    def declare(self, scope: Scope) -> None:
        scope.require_known(self.operands)
        if not isinstance(self.turns, str):
            require_turns(self.turns, self.shift, scope.strands)
        elif not any(isinstance(value, tuple) for value in scope.values[self.turns]):
            raise InputError(f"{self.turns} holds no braid; for no exchange, write nothing as the value")

    @property
    def operands(self) -> tuple[str, ...]:
        return (self.turns,) if isinstance(self.turns, str) else ()

    def positions(self, braids: Mapping[str, Turns]) -> Sequence[int]:
        turns = braids.get(self.turns, ()) if isinstance(self.turns, str) else self.turns
        return (min(map(abs, turns)) + self.shift, max(map(abs, turns)) + self.shift + 1) if turns else ()

    def renamed(self, names: Mapping[str, str]) -> Self:
        turns = names[self.turns] if isinstance(self.turns, str) else self.turns
        return replace(super().renamed(names), turns=turns)

    def moved(self, offset: int) -> Self:
        return replace(self, shift=self.shift + offset)

    def mirrored(self) -> Self:
        return self if isinstance(self.turns, str) else replace(self, turns=tuple(-k for k in self.turns))

    def pieces(self) -> Sequence[Self]:
        return [self] if isinstance(self.turns, str) else [replace(self, turns=(k,)) for k in self.turns]

    def as_word(self, wanted: Mapping[str, Value | Not]) -> Word | None:
        if isinstance(self.turns, str):
            return None
        return Word.in_time_order(shifted(k, self.shift) for k in self.turns)
