"""The steps of a compiled program. It acts on a row of bundles of three anyons, whose slots count from 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.braids.states import turned
from q8double.gates.bundles import BUNDLE
from q8double.gates.cliffords import Turns
from q8double.gates.compiler.circuit import Primitive
from q8double.gates.protocols import cz_protocol


class Turn(NamedTuple):
    """A braid within one bundle. A correction is made only if the last `Read` gave 1."""

    slot: int
    turns: Turns
    is_correction: bool = False


class Move(NamedTuple):
    """One bundle is braided past the others into another slot."""

    source: int
    target: int

    def passes(self) -> Iterator[int]:
        """The left slot of each pair of bundles that change places, first to last."""
        return iter(
            range(self.source, self.target)
            if self.source < self.target
            else range(self.source - 1, self.target - 1, -1)
        )


class Entangle(NamedTuple):
    """The joint charge of the bundles in this slot and the next is measured, and the CZ protocol is run."""

    slot: int


class Read(NamedTuple):
    """The charge of the bundle's first two anyons is measured, which reads the qubit."""

    slot: int


class Inject(NamedTuple):
    """A gate from outside the model, by ancilla states and measurement."""

    gate: str
    slots: tuple[int, ...]


class Rename(NamedTuple):
    """Two bundles trade the wires that they stand for: a SWAP at no cost."""

    first: int
    second: int


Step = Turn | Move | Entangle | Read | Inject | Rename


class Block(NamedTuple):
    """The steps that carry out one primitive of the circuit."""

    primitive: Primitive
    steps: tuple[Step, ...]


class Layout:
    """The wire and the ordering of the anyons in each slot. It does not depend on any outcome."""

    def __init__(self, bundles: Sequence[Ordering]) -> None:
        self.wires = list(range(len(bundles)))
        self.bundles = list(bundles)

    @property
    def anyons(self) -> Ordering:
        return tuple(a for bundle in self.bundles for a in bundle)

    def pair(self, slot: int) -> Ordering:
        return self.bundles[slot] + self.bundles[slot + 1]

    def advance(self, step: Step) -> None:
        match step:
            case Turn(slot, turns):
                self.bundles[slot] = turned(self.bundles[slot], turns)
            case Move(source, target):
                self.wires.insert(target, self.wires.pop(source))
                self.bundles.insert(target, self.bundles.pop(source))
            case Entangle(slot):
                final = cz_protocol(self.pair(slot)).final_ordering
                self.bundles[slot : slot + 2] = final[:BUNDLE], final[BUNDLE:]
            case Rename(first, second):
                self.wires[first], self.wires[second] = self.wires[second], self.wires[first]

    def passed_pairs(self, move: Move) -> Iterator[Ordering]:
        """The six anyons of each bundle exchange in a move that is yet to be made."""
        moving = self.bundles[move.source]
        for slot in move.passes():
            yield (
                moving + self.bundles[slot + 1] if move.source < move.target else self.bundles[slot] + moving
            )
