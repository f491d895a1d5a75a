"""Running a program on the fusion space of all its anyons, with any state of the wires as its input."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import accumulate, count

import numpy as np

from q8double.braids.blocks import BlockTerm, block_trees, joined_blocks
from q8double.braids.moves import Tree
from q8double.compiler.channels import reordered_qubits
from q8double.compiler.target import Target
from q8double.exact.array import Array
from q8double.exact.number import ONE
from q8double.programs.branches import Branch
from q8double.programs.codes.code import Code
from q8double.programs.codes.readout import read_out
from q8double.programs.data import Start
from q8double.programs.runner import Draws, Runner
from q8double.programs.start import start_vectors
from q8double.programs.steps.base import Step
from q8double.programs.values import Value

MAX_SIMULATED_BUNDLES = 8


def first_slots(start: Sequence[Start], width: int) -> list[int]:
    """The slot of each block's first bundle."""
    return list(accumulate((len(block.anyons) // width for block in start[:-1]), initial=0))


class Simulation:
    """The columns of `inputs` are states of the wires, each of which has a block of its own in that slot.

    They are repeated for each of the `outers`, which are trees of the joint charges; or for the first.
    """

    def __init__(
        self,
        target: Target,
        start: Sequence[Start],
        slots: Sequence[int],
        inputs: Array,
        values: Mapping[str, Value] | None = None,
        outers: Sequence[Tree] = (),
    ) -> None:
        self.target, model = target, target.model
        runs, totals, vectors = zip(*start_vectors(model, start), strict=True)
        wire_blocks = [first_slots(start, target.width).index(slot) for slot in slots]
        outers = outers or [next(block_trees(model.category, totals))]
        terms = []
        for row, column in np.argwhere(inputs.support()).tolist():
            states = [vector.amplitudes for vector in vectors]
            for block, bit in zip(wire_blocks, np.unravel_index(row, (2,) * len(slots)), strict=True):
                states[block] = target.frame_of(runs[block], totals[block]).states[bit].amplitudes
            amplitude, columns = inputs.entry(row, column), count(column, inputs.shape[1])
            terms += [
                BlockTerm(k, outer, states, amplitude) for k, outer in zip(columns, outers, strict=False)
            ]
        self._any_bundle = _as_ancilla(target.code_of(runs[0][: target.width]))
        self.columns = len(outers) * inputs.shape[1]
        self.branches = [Branch(joined_blocks(model.category, runs, terms), values or {})]

    def run(
        self, runner: Runner, steps: Sequence[Step], kept: Iterable[str], draws: Draws | None = None
    ) -> None:
        self.branches = runner.run(self.branches, steps, kept, draws=draws)

    def maps(self, branch: Branch, slots: Sequence[int]) -> list[Array] | None:
        """What became of the inputs, for each state of all but the wires in these slots.

        None if they leak.
        """
        bundles = self.target.bundles_of(branch.state.anyons)
        if not all(self.target.is_qubit(bundles[slot]) for slot in slots):
            return None
        codes = [
            self.target.code_of(bundle) if slot in slots else self._any_bundle
            for slot, bundle in enumerate(bundles)
        ]
        readout = read_out(codes, branch.state, (ONE,) * self.columns)
        if readout.leaked:
            return None
        places = [sorted(slots).index(slot) for slot in slots]
        return [reordered_qubits(part.matrix, places) for part in readout.parts.values()]


@cache
def _as_ancilla(code: Code) -> Code:
    """As such, a bundle may hold anything at the end."""
    return Code(code.model, "ancilla", code.tree, [code.frames[0]._replace(states=code.frames[0].states[:1])])
