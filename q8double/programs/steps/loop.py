"""The loop, which is solved and not unrolled.

One round is a linear map T on the density matrices of the branches that go round again. They span a space of
finite dimension, so T is a matrix on the part that the start v reaches. The rounds are the geometric series
x = v + T v + T^2 v + ..., which solves (1 - T) x = v, and what leaves the loop is linear in x.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from q8double.braids.moves import summed
from q8double.common.errors import InputError, LimitError
from q8double.exact.echelon import Echelon, Row
from q8double.exact.number import ONE, ZERO
from q8double.programs.branches import Branch
from q8double.programs.scope import Scope
from q8double.programs.steps.base import Machine, Step, declare_all
from q8double.programs.steps.liveness import needed_before
from q8double.programs.steps.spans import Span
from q8double.programs.tallies import Tallies
from q8double.programs.values import Condition

MAX_ROUNDS = 1000
MAX_LOOP_DEPTH = 8


def _applied(columns: Sequence[Row], vector: Row) -> Row:
    return summed((i, x * y) for j, y in vector.items() for i, x in columns[j].items())


def _solution(columns: Sequence[Row], target: Row) -> Row | None:
    """Some x with sum_j x_j columns[j] = target."""
    # The unknown 0 stands for the constant 1, and is free exactly if there is a solution.
    equations = [{0: -target.get(i, ZERO)} for i in range(len(columns))]
    for j, column in enumerate(columns):
        for i, x in column.items():
            equations[i][j + 1] = x
    echelon = Echelon(equations)
    return (
        None
        if 0 in echelon.rows
        else {j - 1: x for j, x in echelon.solutions(len(columns) + 1)[0].items() if j}
    )


def geometric_series(columns: Sequence[Row], start: Row) -> tuple[Row, Row]:
    """The x and u with start = (1 - T) x + u and T u = u, for the matrix T of these columns.

    The part u goes round for ever, and nothing of it leaves the loop. Where it is 0, x counts the rounds.
    """
    one_minus_t = [
        summed([(j, ONE), *((i, -x) for i, x in column.items())]) for j, column in enumerate(columns)
    ]
    if (rounds := _solution(one_minus_t, start)) is not None:
        return rounds, {}
    squared = [_applied(one_minus_t, column) for column in one_minus_t]
    if (rounds := _solution(squared, _applied(one_minus_t, start))) is None:
        raise InputError("probabilities grow from round to round, so the model is not unitary")
    return rounds, summed([*start.items(), *((i, -x) for i, x in _applied(one_minus_t, rounds).items())])


# From the branches before a round: those that end after it, and those that go round again.
_OneRound = Callable[[Iterable[Branch]], tuple[list[Branch], list[Branch]]]


class _Round(NamedTuple):
    """What one round makes of one member of the span."""

    ended: list[Branch]
    again: Row
    inner_loops: Tallies


@dataclass(frozen=True)
class Repeat(Step):
    """The steps are made again and again, until a condition holds after them or `limit` rounds are made."""

    steps: tuple[Step, ...]
    until: Condition
    limit: int | None = None

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        needed_after = {*branch.values, *self.variables}.difference(machine.unused)
        kept = needed_after.union(dict(self.until), self.operands)
        # What every round writes before it reads it need not be carried into the next one.
        stale = set(self.variables).difference(needed_before(self.steps, [*needed_after, *dict(self.until)]))

        def one_round(start: Iterable[Branch]) -> tuple[list[Branch], list[Branch]]:
            after = machine.run(start, self.steps, kept)
            ended = [one for one in after if one.meets(self.until)]
            return ended, [one for one in after if not one.meets(self.until)]

        machine.tallies.count(self, "entry", [branch])
        if self.limit is None:
            return self._solved(branch, one_round, stale, machine)
        return self._unrolled(branch, one_round, stale, machine, self.limit)

    def _solved(
        self, branch: Branch, one_round: _OneRound, stale: set[str], machine: Machine
    ) -> list[Branch]:
        span, rounds, outer_loops = Span(machine), [], machine.tallies
        start = span.weights_of([branch.forgetting(stale)])
        for member in span.members:  # The list grows until the rounds reach nothing new.
            machine.tallies = Tallies()
            ended, again = one_round([member])
            rounds.append(
                _Round(ended, span.weights_of(one.forgetting(stale) for one in again), machine.tallies)
            )
        machine.tallies = outer_loops

        visits, for_ever = geometric_series([one.again for one in rounds], start)
        machine.tallies.count(self, "round", span.weighted(visits))
        machine.tallies.count(self, "never ends", span.weighted(for_ever) if for_ever else ())
        results = []
        for member, (ended, _, inner_loops) in zip(span.weighted(visits), rounds, strict=True):
            machine.tallies.include(inner_loops, member.weight)
            results += [one._replace(weight=one.weight * member.weight) for one in ended]
        return results

    def _unrolled(
        self, branch: Branch, one_round: _OneRound, stale: set[str], machine: Machine, limit: int
    ) -> list[Branch]:
        """With a limit, it matters in which round a branch occurs."""
        results, again = Span(machine), [branch]
        weights: Row = {}
        for number in range(1, limit + 1):
            span = Span(machine)
            going = span.weighted(span.weights_of(one.forgetting(stale) for one in again))
            machine.tallies.count(self, "round", going)
            ended, again = one_round(going)
            leaving = results.weights_of(ended + again if number == limit else ended)
            weights = summed([*weights.items(), *leaving.items()])
            if not again:
                break
        return results.weighted(weights)

    def declare(self, scope: Scope) -> None:
        if not self.steps or not self.until:
            raise InputError("a loop needs steps, and a condition on which it ends")
        if self.limit is not None and not 1 <= self.limit <= MAX_ROUNDS:
            kind = InputError if self.limit < 1 else LimitError
            raise kind(
                f"a loop's limit is from 1 to {MAX_ROUNDS:,} rounds; without one, it may take any number"
            )
        before = scope.strands
        declare_all(self.steps, scope)
        scope.require_condition(self.until)
        if scope.strands != before:
            if self.limit is None and None not in (before, scope.strands):
                raise InputError(
                    f"a round begins with {before} anyons and ends with {scope.strands}, so it cannot be "
                    "repeated without a limit; drop what it creates, or write `at most`"
                )
            scope.strands = None

    @property
    def body(self) -> tuple[Step, ...]:
        return self.steps

    @cached_property
    def operands(self) -> tuple[str, ...]:
        return needed_before(self.steps, dict(self.until))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        inner = (name for step in self.steps for name in step.variables)
        return tuple(dict.fromkeys([*self.reads, *inner, *dict(self.until)]))

    @property
    def tests(self) -> Condition:
        return self.condition + self.until

    @property
    def version(self) -> int:
        return 2

    def with_tests(self, change: Callable[[Condition], Condition]) -> Self:
        return replace(super().with_tests(change), until=change(self.until))

    def with_body(self, steps: tuple[Step, ...]) -> Self:
        return replace(self, steps=steps)


def require_shallow(depth: int) -> None:
    if depth > MAX_LOOP_DEPTH:
        raise LimitError(f"loops are nested deeper than the limit of {MAX_LOOP_DEPTH}")
