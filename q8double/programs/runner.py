"""Running steps on exact states, along every outcome. Branches that have become equal are merged.

Two branches are equal when their states are proportional and they agree on each variable that a later
step reads. So a protocol that corrects its outcomes costs the same in every round.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from q8double.braids.states import State
from q8double.common.display import counted
from q8double.common.errors import InputError, LimitError
from q8double.exact.number import Cyclotomic
from q8double.programs.branches import Branch, Stuck, merged
from q8double.programs.codes.code import Blocks, projected
from q8double.programs.steps.base import Step, all_steps
from q8double.programs.steps.liveness import last_uses
from q8double.programs.tallies import Tallies
from q8double.programs.values import Condition, Table, passes

MAX_BRANCHES = 50_000
MAX_AMPLITUDES = 2_000_000
# An exchange counts the amplitudes that it moves, and a measurement counts them once for each of its anyons.
MAX_RUN_WORK = 10_000_000
# Loops compare their states in every round, and their numbers grow, so they have a count of their own.
MAX_LOOP_WORK = 600_000
_WORK_OF_A_STEP, _BITS_OF_A_SHORT_NUMBER = 5, 500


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


def _last_writes(steps: Sequence[Step]) -> dict[str | None, int]:
    return {inner.writes: k for k, step in enumerate(steps) for inner in all_steps([step])}


def settled_before_a_loop(steps: Sequence[Step], wanted: Condition) -> Condition:
    """The tests by which `Runner.run` leaves branches out before some loop begins."""
    last_loop = max((k for k, step in enumerate(steps) if step.body), default=0)
    last_writes = _last_writes(steps)
    return tuple((name, test) for name, test in wanted if last_writes[name] < last_loop)


class Runner:
    """The steps must have passed `require_sound`, and name charges as the model does.

    `made` collects the identities of the steps whose condition some branch has met. `blocks` are those that
    `measure code` asks about. The other attributes are those of a `Machine`.
    """

    def __init__(
        self,
        tables: Mapping[str, Table],
        work: int = MAX_RUN_WORK,
        blocks: Blocks | None = None,
        may_combine: bool = True,
    ) -> None:
        self.blocks, self.may_combine, self.has_hidden_outcomes, self.tallies = (
            blocks,
            may_combine,
            False,
            Tallies(),
        )
        self.unused: Sequence[str] = ()
        self.tables, self._limit, self._work = tables, work, 0
        self._open_loops, self._loop_work = 0, 0
        self.made: set[int] = set()

    def spend(self, state: State, moves: int) -> None:
        self._work += len(state.amplitudes) * moves
        if self._work > self._limit or len(state.amplitudes) > MAX_AMPLITUDES:
            raise LimitError(
                f"the run is past the limits of {self._limit:,} moves of an amplitude "
                f"and {MAX_AMPLITUDES:,} amplitudes at once"
            )
        if self._open_loops and state.amplitudes:
            self.spend_on_loops(len(state.amplitudes) * moves, next(iter(state.amplitudes.values())))

    def spend_on_loops(self, operations: int, typical: Cyclotomic) -> None:
        self._loop_work += operations * (1 + typical.bits // _BITS_OF_A_SHORT_NUMBER)
        if self._loop_work > MAX_LOOP_WORK:
            raise LimitError(f"the loops are past the limit of {MAX_LOOP_WORK:,} operations on amplitudes")

    def in_code(self, branch: Branch, block: int | None, is_final: bool) -> State:
        if self.blocks is None:
            raise InputError("`measure code` needs an encoding; add its blocks")
        codes, anyons = self.blocks.final if is_final else self.blocks.first, len(branch.state.anyons)
        if block is not None and block > len(codes):
            raise InputError(f"there is no block {block}; allowed: 1 to {len(codes)}")
        if (width := sum(code.width for code in codes)) != anyons:
            raise Stuck(f"the encoding has {counted(width, 'anyon')}, and the row {anyons}", branch)
        return projected(codes, branch.state, block)

    def _outcomes(self, branch: Branch, step: Step, random: Random | None) -> Iterable[Branch]:
        if self._open_loops:
            self.spend_on_loops(_WORK_OF_A_STEP + len(branch.state.amplitudes), branch.weight)
        if step.condition:
            if not branch.meets(step.condition):
                return [branch]
            self.made.add(id(step))
        self._open_loops += bool(step.body)
        try:
            outcomes = list(step.outcomes(branch, self))
        finally:
            self._open_loops -= bool(step.body)
        return [_drawn(outcomes, branch, random)] if random and len(outcomes) > 1 else outcomes

    def _advance(
        self, branches: Iterable[Branch], step: Step, forget: Sequence[str], random: Random | None
    ) -> list[Branch]:
        """All branches after one step, without the variables that are no longer needed."""
        after, amplitudes = [], 0
        for branch in branches:
            self.unused = forget
            for result in self._outcomes(branch, step, random):
                after.append(result.forgetting(forget) if forget else result)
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
        last_writes = _last_writes(steps if wanted else ())
        for index, step in enumerate(steps):
            random = None if draws is None or index in draws.followed else draws.random
            try:
                branches = self._advance(branches, step, unused_after[index], random)
            except Stuck as stuck:
                is_placed = step.line is not None and stuck.reason.startswith("at line")
                raise (
                    stuck if is_placed else Stuck(f"at {step.place(index)}, {stuck.reason}", stuck.branch)
                ) from None
            except InputError as error:
                raise step.placed_error(error, index) from None
            for name, test in wanted:
                if last_writes[name] == index:
                    branches = [b for b in branches if name in b.values and passes(b.values[name], test)]
        return branches
