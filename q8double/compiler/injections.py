"""The step that applies a gate from outside the model."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from q8double.braids.blocks import BlockTerm, joined_blocks, split_blocks
from q8double.circuits.injection import INJECTED
from q8double.compiler.target import Target
from q8double.exact.number import ONE
from q8double.programs.branches import Branch
from q8double.programs.scope import Scope
from q8double.programs.steps.base import Machine, Step


@dataclass(frozen=True)
class Injection(Step):
    """The diagonal gate of that name, on the qubits in these slots. No file holds one."""

    target: Target
    gate: str
    slots: tuple[int, ...]

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        """Frames are monomial, so each tree of a bundle is one bit."""
        state, diagonal = branch.state, INJECTED[self.gate]
        bundles, terms = self.target.bundles_of(state.anyons), []
        for trees, charges in split_blocks(state, [self.target.width] * len(bundles)).items():
            parts = (self.target.code_of(bundles[k]).components[bundles[k], trees[k]] for k in self.slots)
            row = int("".join(str(part.state) for (part,) in parts), 2)
            factors, phase = [{tree: ONE} for tree in trees], diagonal.entry(row, row)
            terms += [BlockTerm(*entry, factors, x * phase) for entry, x in charges.amplitudes.items()]
        return [branch._replace(state=joined_blocks(state.moves.category, bundles, terms))]

    def declare(self, scope: Scope) -> None:
        width = self.target.width
        scope.require_run(width * min(self.slots) + 1, width * (max(self.slots) + 1))
