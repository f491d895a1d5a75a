"""The branches that are the gate, K_b = G (x) A_b, and what a verdict says of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from q8double.checking.judgement import ListedBranch
from q8double.checking.maps import BranchMap
from q8double.checking.systems import System
from q8double.exact.convert.to_sympy import phase_and_probability, to_sympy
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.scaled import Multiple, Scaled
from q8double.programs.codes.readout import Readout, Rest
from q8double.programs.effects import Effect


class Success(NamedTuple):
    """From this case the branch is a multiple of the gate."""

    case: int
    branch: BranchMap
    readout: Readout
    multiple: Multiple


@dataclass
class Successes:
    system: System
    found: list[Success] = field(default_factory=list)

    @property
    def count(self) -> int:
        """Of the sequences of outcomes, from each case."""
        return sum(success.branch.history.count for success in self.found)

    @property
    def orderings(self) -> set[tuple[int, ...]]:
        return {success.branch.ordering for success in self.found}

    def effect(self, gate: Scaled) -> Effect:
        """The sum of A_b^dagger A_b. An entry of A_b is any entry of K_b's block over that of the gate."""
        i, j = gate.matrix.first_nonzero() or (0, 0)
        lengths, gate_entry = [ONE] * len(self.system.cases), gate.entry(i, j)
        rows: dict[tuple[int, Rest], tuple[Cyclotomic, list[tuple[int, Cyclotomic]]]] = {}
        for case, branch, readout, _ in self.found:
            for rest, part in readout.parts.items():
                lengths[case] = part.columns[j] * gate_entry.squared_size
                _, row = rows.setdefault((id(branch), rest), (branch.weight * part.rows[i], []))
                row.append((case, part.matrix.entry(i, j)))
        return Effect.of(rows.values(), lengths)

    def common_multiple(self) -> Multiple | None:
        first = self.found[0].multiple
        is_same = (one.readout.has_phase and one.multiple.over(first).is_one for one in self.found)
        return first if all(is_same) else None

    def listed(self) -> Iterator[ListedBranch]:
        for case, branch, readout, multiple in sorted(self.found, key=lambda success: success.case):
            for outcomes, scale in branch.history.paths():
                own = multiple.times(scale)
                phase = phase_and_probability(own.factor)[0] if readout.has_phase else None
                yield ListedBranch(self.system.describe(case), outcomes, phase, to_sympy(own.squared_size))
