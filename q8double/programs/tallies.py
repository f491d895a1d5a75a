"""How often loops are entered and gone round, and how often they never end, as operators on the start."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal

from q8double.braids.moves import summed
from q8double.exact.number import Cyclotomic
from q8double.programs.branches import Branch
from q8double.programs.effects import Effect, rows_of

Event = Literal["entry", "round", "never ends"]


class Tallies:
    """For each loop, by identity, and each event: the sum of K^dagger K over the branches that have it."""

    def __init__(self) -> None:
        self.sums: dict[tuple[int, Event], dict[tuple[int, int], Cyclotomic]] = {}

    def _add(self, key: tuple[int, Event], entries: Iterable[tuple[tuple[int, int], Cyclotomic]]) -> None:
        self.sums[key] = summed([*self.sums.get(key, {}).items(), *entries])

    def count(self, loop: object, event: Event, branches: Iterable[Branch]) -> None:
        rows = (row for branch in branches for row in rows_of(branch))
        self._add((id(loop), event), Effect.of(rows, ()).entries.items())

    def include(self, other: Tallies, times: Cyclotomic, first_column: int = 0) -> None:
        for key, entries in other.sums.items():
            self._add(
                key, (((r + first_column, s + first_column), x * times) for (r, s), x in entries.items())
            )

    def effect(self, loops: Iterable[object], event: Event, lengths: Sequence[Cyclotomic]) -> Effect:
        """Summed over the loops, for starting states of these squared lengths."""
        entries = (entry for loop in loops for entry in self.sums.get((id(loop), event), {}).items())
        return Effect(summed(entries), lengths)
