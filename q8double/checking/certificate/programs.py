"""Claims about programs."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from typing import Any

from q8double.checking.certificate.claims import (
    FoundFactor,
    GivesGate,
    ListedClaim,
    dependence_text,
    field_text,
    together,
)
from q8double.checking.certificate.field import require, summed
from q8double.checking.certificate.loops import LoopStep, mean_rounds
from q8double.checking.certificate.mixtures import MergedBranch
from q8double.checking.certificate.records import Exact, as_data, digest
from q8double.checking.certificate.steps import ListedStep, Tables, Tests, Walk, last_writes


def by_total(system: Any) -> list[list[int]]:
    """Only the starts of one total charge interfere."""
    groups = defaultdict(list)
    for s, start in enumerate(system.starts()):
        groups[start.total].append(s)
    return list(groups.values())


@dataclass(eq=False)
class AboutProgram(ListedClaim):
    """Only the branches that meet the condition count. `rounds` has the mean for each loop, or None."""

    steps: list[ListedStep]
    tables: Tables
    condition: Tests
    rounds: list[Exact | None]

    def __post_init__(self) -> None:
        self.rows_read: Tables = {}
        self.parts = [part for step in self.steps for part in step.parts()]
        self.loops = [part for part in self.parts if isinstance(part, LoopStep)]

    def row_of(self, table: str, keys: Any) -> Any:
        return self.rows_read.setdefault(table, {}).setdefault(keys, self.tables[table][keys])

    def begin(self, system: Any, combines: bool) -> None:
        self.walk = Walk(system, self.row_of, combines)

    def branches(self, system: Any, start: Any) -> list[MergedBranch]:
        first = MergedBranch({}, start, system.one)
        return self.walk.through(self.steps, [first], set(self.condition), self.condition)

    def mean_rounds(self) -> list[Any]:
        return [mean_rounds(self.walk, loop) for loop in self.loops]

    def program_text(self) -> str:
        require(self.tables == self.rows_read, "a table has a row that no branch reads")
        return f"the program ({digest(self.steps, self.tables)})"

    def loops_text(self) -> str:
        found = self.mean_rounds()
        require(
            list(map(repr, found)) == list(map(repr, self.rounds)), f"the mean numbers of rounds are {found}"
        )
        if not self.loops:
            return ""
        means = ", ".join("no one number" if mean is None else str(mean) for mean in found)
        text = "; every loop ends with probability 1" + (
            means and f", and the mean rounds of each are: {means}"
        )
        last_loop = max(k for k, step in enumerate(self.steps) if step in self.loops)
        if any(last_writes(self.steps)[name] < last_loop for name in self.condition):
            text += " (if the program stops as soon as it cannot meet the condition)"
        return text


@dataclass(eq=False)
class ProgramHasChance(AboutProgram):
    """The sum of K^dagger K is the probability times the identity."""

    probability: Exact

    def confirm(self, system: Any) -> None:
        self.begin(system, True)
        starts, terms = system.starts(), []
        for group in by_total(system):
            for branch in self.branches(system, together(starts, group)):
                terms += system.effect(branch.state, branch.weight)
        lengths = [((s, j), x) for s, start in enumerate(starts) for j, x in enumerate(start.lengths)]
        stated = summed(((column, column), x * self.probability) for column, x in lengths)
        require(system.is_unitary(), "an F or R move is not unitary")
        require(summed(terms) == stated, "the probability is another, or depends on the state")

    def statement(self, system: Any) -> str:
        self.confirm(system)
        return (
            f"{self.program_text()} ends with {as_data(self.condition)} from every state "
            f"with probability {self.probability}, {field_text()}{self.loops_text()}"
        )


@dataclass(eq=False)
class ProgramIsGate(AboutProgram, GivesGate):
    """With `may_fail`, only the branches that are the gate count. That is no linear condition."""

    may_fail: bool

    def allows_failure(self) -> bool:
        """Branches that no outcome tells apart cannot be sorted into those that fail and the others."""
        return self.may_fail and not self.walk.has_hidden_outcomes

    def keeps_every_outcome(self) -> bool:
        return any(step.measures for step in self.parts) and not self.condition and not self.may_fail

    def groups(self, system: Any) -> list[list[int]]:
        """Fewer starts merge more branches.

        If every outcome is kept and the moves are unitary, the sum of K^dagger K is 1, so no starts
        interfere, except in a number of rounds.
        """
        if self.may_fail:
            return super().groups(system)
        if self.keeps_every_outcome() and not self.loops:
            return [[s] for s in range(len(system.starts()))]
        return by_total(system)

    def finding(self, system: Any) -> FoundFactor:
        self.begin(system, not self.may_fail)
        found, needs_unitarity = super().finding(system), self.keeps_every_outcome() or self.loops
        require(system.is_unitary() or not needs_unitarity, "an F or R move is not unitary")
        return found

    def is_isometry(self, system: Any) -> bool:
        rows, columns = self.gate_lengths(system)
        overlaps = summed(
            ((j, k), x.conjugate() * y * length)
            for row, length in zip(self.gate, rows, strict=True)
            for (j, x), (k, y) in product(summed(enumerate(row)).items(), repeat=2)
        )
        return overlaps == {(j, j): length for j, length in enumerate(columns)}

    def statement(self, system: Any) -> str:
        gate, found = self.gate_text(), self.confirm(system, self.finding(system))
        noun = "probability" if self.is_isometry(system) and system.is_unitary() else "weight"
        size = (
            f"a {noun} {dependence_text(found)}" if isinstance(self.square, list) else f"{noun} {self.square}"
        )
        meaning = "" if noun == "probability" else " (the sum of |factor|^2, which here is no probability)"
        action = self.multiple_text()
        if self.factor is None and noun == "probability":
            action = f"{self.equals} up to a phase"
        runs = "some branches" if self.may_fail else "every branch"
        runs += f" with {as_data(self.condition)}" if self.condition else ""
        ending = field_text() + self.frames_text(found) + self.loops_text()
        return f"{self.program_text()} is {action} in {runs}, {gate}, with {size}{meaning}, {ending}"
