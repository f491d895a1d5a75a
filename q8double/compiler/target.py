"""A target: how anyons hold a qubit, and the programs for its basic gates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.exact.real_matrix import RealMatrix
from q8double.models.model import AnyonModel
from q8double.programs.codes.code import Code, Frame
from q8double.programs.steps.base import Step
from q8double.programs.values import Table, Turns

# The variables in which an entangler finds, and leaves, the total charges of its two qubits.
LEFT_CHARGE, RIGHT_CHARGE = "left charge", "right charge"


class CZProgram(NamedTuple):
    """A program for CZ on two neighbouring qubits, and the ordering in which it leaves their anyons.

    It begins by measuring their joint charge. `word` and `table` tell a reader what follows.
    """

    steps: tuple[Step, ...]
    tables: Mapping[str, Table]
    final: Ordering
    word: str
    table: str


class LongBraids(NamedTuple):
    """What proposes a braid within a distance of a gate on one qubit, or of a controlled phase on two.

    The phase is given in turns. These braids leave the anyons in their order.
    """

    one_qubit: Callable[[RealMatrix, Fraction], Turns]
    controlled_phase: Callable[[Fraction, Fraction], Turns]


@dataclass(frozen=True, eq=False)
class Target:
    """A qubit's anyons are called a bundle. It starts with the first of the total `charges`.

    `code_of` gives a bundle's frames, for all its orderings and charges. Each basis state is one tree, and
    the charge of the first two anyons tells |0> from |1>. The proof uses no more of a target than this.

    The gates come in one of two ways. Either braids within a bundle give the Clifford gates, and `entangler`
    gives CZ on a pair of bundles. If there are `partners`, a `qubit` then entangles only with the partner of
    the anyon that it has last. Or `braids` come near every gate; then a bundle has one kind of anyon, and
    its charge is the vacuum. `description` names the bundles in an error message.
    """

    model: AnyonModel
    description: str
    qubit: Ordering
    charges: Ordering
    code_of: Callable[[Ordering], Code]
    entangler: Callable[[Ordering], CZProgram] | None = None
    partners: Mapping[int, Ordering] = field(default_factory=dict)
    braids: LongBraids | None = None

    def __post_init__(self) -> None:
        if self.braids and (len(set(self.qubit)) > 1 or self.charges != (0,) or self.partners):
            raise ValueError("long braids are for qubits of one kind of anyon, whose charge is the vacuum")

    def entangler_of(self, pair: Ordering) -> CZProgram:
        assert self.entangler is not None
        return self.entangler(pair)

    @cached_property
    def width(self) -> int:
        return len(self.qubit)

    @cached_property
    def _kinds(self) -> list[list[int]]:
        return [sorted(kind) for kind in (self.qubit, *self.partners.values())]

    def is_qubit(self, anyons: Ordering) -> bool:
        return sorted(anyons) in self._kinds

    def bundles_of(self, anyons: Ordering) -> list[Ordering]:
        return [anyons[k : k + self.width] for k in range(0, len(anyons), self.width)]

    def frame_of(self, anyons: Ordering, charge: int) -> Frame:
        return next(frame for frame in self.code_of(anyons).frames if frame[:2] == (anyons, charge))

    def names_of(self, anyons: Ordering) -> tuple[str, ...]:
        return tuple(self.model.anyons[a].name for a in anyons)

    def channels_of(self, anyons: Ordering, charge: int) -> tuple[str, ...]:
        """The charge of the first two anyons in |0> and in |1>."""
        trees = (next(iter(state.labelled)) for state in self.frame_of(anyons, charge).states)
        return self.names_of(tuple(tree[0][0] for tree in trees))
