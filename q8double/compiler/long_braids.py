"""Lifting a program on a target that has braids alone, whose gates are not exact.

Exchanges are taken until they hardly leak out of the qubits, and their block is then one operation. Unitaries
and blocks have norms of at most 1, so the leakages add up to a bound on the distance between the program and
these operations. Floats choose where to cut, and any cut gives a true bound.

To end on the qubits, what leaks in one braid must come back in a later one. A unitary lets as much in as out,
and measurements let nothing in or out. So that part is at most the sum of the products of two leakages.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from q8double.braids.states import shifted
from q8double.compiler.braid_blocks import BraidBlock, BraidSpace
from q8double.compiler.channels import Operation
from q8double.compiler.gadgets import Bundle
from q8double.compiler.lifting import Lifted, Lifter, NoGadget
from q8double.compiler.target import Target
from q8double.exact.real_matrix import as_floats
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.values import Table, Turns

# Floats see no smaller leakage, and a braid may pass through a larger one on its way.
_LEAST_SEEN, _MOST_TAKEN = 1e-9, 0.02


class _Cut(NamedTuple):
    length: int
    window: range
    block: BraidBlock


class LongBraidLifter(Lifter):
    """Measurements and look-ups are exact gadgets, as on any target.

    With `may_leak`, a braid that never comes back to the qubits is a block too, however much it leaks.
    """

    def __init__(
        self,
        target: Target,
        bundles: Sequence[Bundle],
        tables: Mapping[str, Table],
        steps: Sequence[Step],
        observed: frozenset[str],
        within: Fraction,
        may_leak: bool = False,
    ) -> None:
        super().__init__(target, bundles, tables, steps, observed)
        self.spaces = {count: BraidSpace(target, count) for count in (1, 2)}
        self.tolerated = max(float(min(within, Fraction(_MOST_TAKEN))), _LEAST_SEEN)
        self.whole_steps: dict[int, _Cut] = {}
        self.may_leak = may_leak
        self.leaked = self.returned = self.from_swaps = Fraction(0)

    def lifted(self) -> Lifted:
        lifted = super().lifted()
        braids = sum(space.block.cache_info().currsize for space in self.spaces.values())
        return lifted._replace(
            gadgets=lifted.gadgets + braids,
            error=self.leaked + self.from_swaps,
            error_on_qubits=self.returned + self.from_swaps,
        )

    def is_apart(self, step: Step) -> bool:
        return isinstance(step, Exchange)

    def _turns(self, step: Step, window: range, first: Step) -> Turns | None:
        """Counted within the window, if the step goes on with the braid that the first one began."""
        if not isinstance(step, Exchange) or isinstance(step.turns, str) or step.condition != first.condition:
            return None
        if not all(slot in window for slot in self.slots_of(step, ())):
            return None
        return tuple(shifted(k, step.shift - self.target.width * window.start) for k in step.turns)

    def _cut(self, start: int) -> _Cut:
        first, index = self.step_at(start), self.upcoming.places[start]
        slots = self.slots_of(first, ())
        if not slots or not 0 <= min(slots) <= max(slots) < min(len(self.bundles), min(slots) + 2):
            raise NoGadget(index)
        window = range(min(slots), max(slots) + 1)
        space, taken = self.spaces[len(window)], list[int]()
        states = qubits = as_floats(space.qubits)
        length, is_closed = 0, False
        while not is_closed and start + length < len(self.upcoming.steps):
            if (turns := self._turns(self.step_at(start + length), window, first)) is None:
                break
            taken += turns
            length += 1
            if turns and len(window) > 1:
                states = space.in_floats(turns) @ states
            is_closed = bool(np.linalg.norm(states - qubits @ (qubits.conj().T @ states)) <= self.tolerated)
        if not length or not (is_closed or self.may_leak):
            raise NoGadget(index)
        return _Cut(length, window, space.block(tuple(taken)))

    def lift_apart(self, start: int) -> int:
        (number, _), step, index = (
            self.upcoming.steps[start],
            self.step_at(start),
            self.upcoming.places[start],
        )
        if isinstance(step, Exchange) and step.turns == ():
            return 1
        self.require_bits(step, index)
        if (cut := self.whole_steps.get(number)) is None:
            cut = self._cut(start)
            if cut.length == 1:
                self.whole_steps[number] = cut
        window, block = slice(cut.window.start, cut.window.stop), cut.block
        self.returned += self.leaked * block.leakage
        self.leaked += block.leakage
        if block.from_swap <= self.tolerated and not step.condition:
            self.from_swaps += block.from_swap
            self.qubits[window] = self.qubits[window][::-1]
        else:
            self.operations.append(
                Operation(block.action, tuple(self.qubits[window]), step.reads, step=index)
            )
        return cut.length
