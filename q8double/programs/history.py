"""The ways that lead to a branch. Merged branches share their past, so it is kept as a graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.scaled import Multiple

_OUTCOMES_AT_AN_END = 8


class Outcome(NamedTuple):
    variable: str
    charge: str


class Route(NamedTuple):
    """From an earlier history, perhaps by an outcome.

    The state on this route is `factor` times the branch's. `share` multiplies squared lengths from here on.
    """

    earlier: History
    outcome: Outcome | None
    factor: Cyclotomic = ONE
    share: Cyclotomic = ONE


class History:
    """`count` is the number of sequences of outcomes, and `share` the product of those on the first."""

    __slots__ = ("count", "routes", "share")

    def __init__(self, routes: Sequence[Route] = ()) -> None:
        self.routes = routes
        self.count: int = sum(route.earlier.count for route in routes) or 1
        self.share: Cyclotomic = routes[0].earlier.share * routes[0].share if routes else ONE

    def paths(self) -> Iterator[tuple[tuple[Outcome, ...], Multiple]]:
        """Each sequence of outcomes, and its state over that of the first."""
        # The later outcomes are a linked list, so that a long path is not copied at each step.
        pending: list[tuple[History, Any, Multiple]] = [(self, None, Multiple(ONE, self.share.inverse()))]
        while pending:
            history, later, factor = pending.pop()
            for earlier, outcome, *scale in reversed(history.routes):
                pending.append(
                    (earlier, later if outcome is None else (outcome, later), factor.times(Multiple(*scale)))
                )
            if not history.routes:
                outcomes = []
                while later is not None:
                    outcome, later = later
                    outcomes.append(outcome)
                yield tuple(outcomes), factor

    def example(self) -> tuple[Outcome, ...]:
        return next(self.paths())[0]


def outcomes_text(outcomes: Sequence[Outcome], spelling: Mapping[str, str] = {}) -> str:
    """Of very many, only the first and the last."""
    if len(outcomes) > 3 * _OUTCOMES_AT_AN_END:
        ends = outcomes[:_OUTCOMES_AT_AN_END], outcomes[-_OUTCOMES_AT_AN_END:]
        between = len(outcomes) - 2 * _OUTCOMES_AT_AN_END
        return f", ... {between:,} more ..., ".join(outcomes_text(end, spelling) for end in ends)
    return ", ".join(f"{variable} = {spelling.get(charge, charge)}" for variable, charge in outcomes)
