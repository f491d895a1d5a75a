"""Running steps on exact states, along every outcome. Branches that have become equal are merged.

Two branches are equal when their states are proportional and they agree on each variable that a later
step reads. So a protocol that corrects its outcomes costs the same in every round.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from q8double.braids.states import State
from q8double.common.errors import InputError, LimitError
from q8double.programs.branches import Branch, Stuck, merged
from q8double.programs.steps.base import Step
from q8double.programs.steps.liveness import last_uses
from q8double.programs.values import Condition, Table

MAX_BRANCHES = 50_000
MAX_AMPLITUDES = 2_000_000
# An exchange counts the amplitudes that it moves, and a measurement counts them once for each of its anyons.
MAX_RUN_WORK = 10_000_000


class Draws(NamedTuple):
    """Each step follows one outcome, drawn at random, unless its index is among those `followed`."""

    random: Random
    followed: Container[int] = ()


def _drawn(outcomes: list[Branch], before: Branch, random: Random) -> Branch:
    """One of the outcomes, with the weight of them all."""
    chosen = random.choice(outcomes)
    return chosen._replace(
        weight=before.weight * before.state.squared_length() / chosen.state.squared_length()
    )


class Runner:
    """The steps must have passed `require_sound`, and name charges as the model does.

    `made` collects the identities of the steps whose condition some branch has met.
    """

    def __init__(self, tables: Mapping[str, Table], work: int = MAX_RUN_WORK) -> None:
        self.tables, self._limit, self._work = tables, work, 0
        self.made: set[int] = set()

    def spend(self, state: State, moves: int) -> None:
        self._work += len(state.amplitudes) * moves
        if self._work > self._limit or len(state.amplitudes) > MAX_AMPLITUDES:
            raise LimitError(
                f"the run is past the limits of {self._limit:,} moves of an amplitude "
                f"and {MAX_AMPLITUDES:,} amplitudes at once"
            )

    def _outcomes(self, branch: Branch, step: Step, random: Random | None) -> Iterable[Branch]:
        if step.condition:
            if not branch.meets(step.condition):
                return [branch]
            self.made.add(id(step))
        outcomes = list(step.outcomes(branch, self))
        return [_drawn(outcomes, branch, random)] if random and len(outcomes) > 1 else outcomes

    def _advance(
        self, branches: Iterable[Branch], step: Step, forget: Sequence[str], random: Random | None
    ) -> list[Branch]:
        """All branches after one step, without the variables that are no longer needed."""
        after, amplitudes = [], 0
        for branch in branches:
            for result in self._outcomes(branch, step, random):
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
        # A step without variables does the same to all branches, which then stay apart.
        return merged(after) if len(after) > 1 and step.variables else after

    def run(
        self,
        start: Iterable[Branch],
        steps: Sequence[Step],
        kept: Iterable[str] = (),
        *,
        wanted: Condition = (),
        unused_after: Sequence[Sequence[str]] | None = None,
        draws: Draws | None = None,
    ) -> list[Branch]:
        """The final branches in which `wanted` holds, with the variables in `kept`.

        A caller that runs a part of a program says which variables are `unused_after` each step.
        """
        branches = list(start)
        if unused_after is None:
            unused_after = last_uses(steps, [*kept, *dict(wanted)])
        last_writes = {step.writes: index for index, step in enumerate(steps)} if wanted else {}
        for index, step in enumerate(steps):
            random = None if draws is None or index in draws.followed else draws.random
            try:
                branches = self._advance(branches, step, unused_after[index], random)
            except Stuck as stuck:
                raise Stuck(f"at {step.place(index)}, {stuck.reason}", stuck.branch) from None
            except InputError as error:
                raise type(error)(f"{step.place(index)}: {error}") from None
            for name, value in wanted:
                if last_writes[name] == index:
                    branches = [branch for branch in branches if branch.values.get(name) == value]
        return branches
