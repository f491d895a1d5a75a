"""A few branches whose density matrices span those of many.

A branch with the map K stands for the matrix |K><K|, and every step acts linearly on that. So a branch whose
matrix is a real combination of others' need not be followed: its weight goes to them, perhaps with negative
signs. Probabilities stay the same. And K lies in the span of their maps, so it is the gate if they all are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from q8double.braids.moves import summed
from q8double.braids.states import State
from q8double.common.errors import LimitError
from q8double.exact.echelon import Row
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.programs.branches import Branch, direction
from q8double.programs.steps.base import Machine

MAX_LOOP_STATES = 1000
# The same among those that agree on all variables.
MAX_ALIKE_STATES = 100


class _Axis(NamedTuple):
    """A combination of the members that is orthogonal to those before it, and its squared norm."""

    member: int
    combination: Row
    norm: Cyclotomic


def _overlap(left: State, right: State) -> Cyclotomic:
    """tr(|left><left| |right><right|). Any inner product serves here, so the gauge's lengths are left out."""
    others = right.amplitudes
    products = (x.conjugate() * others[entry] for entry, x in left.amplitudes.items() if entry in others)
    return sum(products, ZERO).abs_squared()


class Span:
    """The `members` are branches that truly occur, each with the weight 1."""

    def __init__(self, machine: Machine) -> None:
        self.members: list[Branch] = []
        self._machine = machine
        self._known: dict[Hashable, tuple[Row, Cyclotomic]] = {}
        self._axes: defaultdict[Hashable, list[_Axis]] = defaultdict(list)

    def weights_of(self, branches: Iterable[Branch]) -> Row:
        """The same mixture, as a weight for each member. Branches that are new to the span join it."""
        terms = []
        for branch in branches:
            knowledge = frozenset(branch.values.items()), branch.state.anyons
            common, first = direction(branch.state)
            if (knowledge, common) not in self._known:
                self._known[knowledge, common] = self._combination(branch, self._axes[knowledge]), first
            combination, known_first = self._known[knowledge, common]
            weight = branch.weight * (first / known_first).abs_squared()
            terms += [(member, weight * x) for member, x in combination.items()]
        return summed(terms)

    def weighted(self, weights: Row) -> list[Branch]:
        """A member stays even with the weight 0, since it does occur."""
        return [member._replace(weight=weights.get(k, ZERO)) for k, member in enumerate(self.members)]

    def _combination(self, branch: Branch, axes: list[_Axis]) -> Row:
        """By Gram and Schmidt's method, on the density matrices."""
        remainder, terms = ONE, []
        if self._machine.may_combine:
            self._machine.spend(branch.state, len(axes) + 1)
            self._machine.spend_on_loops(len(axes) ** 2, axes[-1].norm if axes else ONE)
            overlaps = {axis.member: _overlap(self.members[axis.member].state, branch.state) for axis in axes}
            remainder = _overlap(branch.state, branch.state)
            for _, combination, norm in axes:
                along = sum((x * overlaps[member] for member, x in combination.items()), ZERO) / norm
                remainder -= along * along * norm
                terms += [(member, along * x) for member, x in combination.items()]
        if not remainder:
            return summed(terms)

        new = len(self.members)
        if new == MAX_LOOP_STATES or len(axes) == MAX_ALIKE_STATES:
            advice = (
                "" if self._machine.may_combine else "; say with a condition which outcomes give the gate"
            )
            raise LimitError(
                f"the loop passes through more than the limit of {MAX_LOOP_STATES:,} independent states, "
                f"or {MAX_ALIKE_STATES} with the same variables{advice}"
            )
        self.members.append(branch._replace(weight=ONE))
        axes.append(_Axis(new, summed([(new, ONE), *((member, -x) for member, x in terms)]), remainder))
        return {new: ONE}
