"""A run of a claim's steps from the starting cases of its system, and what it shows of the loops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from q8double.braids.states import side_by_side
from q8double.checking.claim import Claim
from q8double.checking.judgement import Judgement
from q8double.checking.systems import System
from q8double.checking.witnesses import way_to
from q8double.common.errors import listed
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.symbolic.polynomial import as_expression
from q8double.programs.branches import Branch, Stuck
from q8double.programs.effects import Effect, KrausRow, rows_of
from q8double.programs.rounds import mean_rounds, never_ending
from q8double.programs.runner import Runner, settled_before_a_loop
from q8double.programs.steps.base import all_steps
from q8double.programs.tallies import Tallies
from q8double.programs.values import condition_in_words


class Fault(Exception):
    """A branch cannot go on, which refutes any claim."""

    def __init__(self, verdict: Judgement) -> None:
        super().__init__(verdict.witness)
        self.verdict = verdict


class ClaimRun:
    """`starts` lists the case and the state of the qudits of each column that has been run, in order."""

    def __init__(self, claim: Claim, system: System) -> None:
        self.claim, self.system = claim, system
        self.program, self.wanted = claim.steps(system)
        self.runner = Runner(
            self.program.tables, blocks=system.encoding.blocks, may_combine=not claim.may_fail
        )
        self.starts: list[tuple[int, int]] = []
        self._tallies = Tallies()

    def branches(self, cases: Sequence[int]) -> list[Branch]:
        """Those that meet the condition. The columns are the states of the qudits, case after case."""
        system, size = self.system, self.system.size
        start = side_by_side([system.encoding.cases[case].state for case in cases], size)
        self.runner.tallies = Tallies()
        try:
            branches = self.runner.run([Branch(start)], self.program.steps, wanted=self.wanted)
        except Stuck as stuck:
            state, history = stuck.branch.state, stuck.branch.history
            witness = way_to(system, cases[min(state.in_groups(size))], history) + stuck.reason
            refuted = Judgement(
                self.claim.statement(system), False, witness=witness, spelling=system.spelling
            )
            raise Fault(
                replace(refuted, outcomes=history.example(), ordering=system.names(state.anyons))
            ) from None
        self._tallies.include(self.runner.tallies, ONE, len(self.starts))
        self.starts += [(case, state) for case in cases for state in range(size)]
        return branches

    def branches_with_rows(self, cases: Sequence[int]) -> Iterator[tuple[Branch, list[KrausRow]]]:
        """In the rows of each branch's map, the columns are numbered as in `starts`."""
        first = len(self.starts)
        for branch in self.branches(cases):
            yield (
                branch,
                [(size, [(first + column, x) for column, x in row]) for size, row in rows_of(branch)],
            )

    @property
    def lengths(self) -> list[Cyclotomic]:
        return [self.system.encoding.cases[case].lengths[state] for case, state in self.starts]

    def describe(self, column: int) -> str:
        return self.system.describe_state(*self.starts[column])

    def seen(self, effect: Effect) -> Any:
        """The effect on the starting states, which here are the columns themselves."""
        return effect

    def _unmet(self) -> Iterator[str]:
        steps = enumerate(all_steps(self.program.steps))
        if unmet := [
            step.place(k) for k, step in steps if step.condition and id(step) not in self.runner.made
        ]:
            yield f"the condition is never met at {listed(unmet)}"

    def _proviso(self) -> str:
        """A loop has not been run on the branches that the condition excluded before it."""
        if tests := settled_before_a_loop(self.program.steps, self.wanted):
            words = condition_in_words(tests, self.system.spelling)
            return f" (if the program stops as soon as it cannot end with {words})"
        return ""

    def completed(self, verdict: Judgement) -> Judgement:
        """Once every case has been run: the verdict with its loops' rounds, or refuted if one may not end."""
        loops = self._tallies, self.program, self.lengths, self.describe, self.seen
        if endless := never_ending(*loops):
            chance = None if endless.chance is None else as_expression(endless.chance)
            statement = self.claim.statement(self.system)
            return Judgement(statement, False, probability=chance, witness=endless.reason + self._proviso())
        if not verdict:
            return verdict
        found = mean_rounds(*loops)
        rounds = tuple(None if mean is None else as_expression(mean) for mean, _ in found)
        ending = ["every loop ends with probability 1"] if found else []
        notes = [note + self._proviso() for note in (*ending, *(note for _, note in found))]
        return replace(verdict, rounds=rounds, notes=(*verdict.notes, *notes, *self._unmet()))
