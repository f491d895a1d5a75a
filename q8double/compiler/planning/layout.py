"""The gadgets of a compiled circuit. They act on a row of bundles, whose slots count from 0.

A `condition` lists the variables that must be 1. Together, the gadgets under one condition leave the anyons
in the order in which they found them, so no ordering depends on an outcome.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.braids.states import turned
from q8double.circuits.primitives import Primitive
from q8double.compiler.target import Target
from q8double.programs.values import Turns

Bits = tuple[str, ...]

# Takes a reading that no bit of the circuit stores.
READING = "reading"

_turned = lru_cache(maxsize=4096)(turned)


class Turn(NamedTuple):
    """A braid within one bundle."""

    slot: int
    turns: Turns
    condition: Bits = ()


class LongBraid(NamedTuple):
    """A braid of the bundle in this slot, and perhaps of the next, that leaves the anyons in their order."""

    slot: int
    turns: Turns
    condition: Bits = ()


class MoveBundle(NamedTuple):
    """One bundle is braided past the others into another slot."""

    source: int
    target: int

    def passes(self) -> Iterator[int]:
        """The left slot of each pair of bundles that change places, first to last."""
        if self.source < self.target:
            return iter(range(self.source, self.target))
        return iter(range(self.source - 1, self.target - 1, -1))


class Entangle(NamedTuple):
    """The joint charge of the bundles in this slot and the next is measured, and the CZ protocol is run."""

    slot: int
    condition: Bits = ()


class Read(NamedTuple):
    """The charge of the bundle's first two anyons is measured, which reads the qubit into a variable."""

    slot: int
    into: str = READING
    condition: Bits = ()


class Assign(NamedTuple):
    """`into` becomes table[i], where i is the inputs read as a binary number."""

    into: str
    inputs: Bits
    table: tuple[int, ...]
    condition: Bits = ()


class Inject(NamedTuple):
    """A diagonal gate that is applied from outside the model."""

    gate: str
    slots: tuple[int, ...]
    condition: Bits = ()


class Rename(NamedTuple):
    """Two bundles trade the wires that they stand for: a SWAP at no cost."""

    first: int
    second: int


PlannedStep = Turn | LongBraid | MoveBundle | Entangle | Read | Assign | Inject | Rename


class GateBlock(NamedTuple):
    """The gadgets that carry out one primitive of the circuit."""

    primitive: Primitive
    steps: tuple[PlannedStep, ...]


class Row:
    """For each slot: the wire, the ordering of the anyons, and the slot in which that bundle started."""

    def __init__(self, target: Target, bundles: Sequence[Ordering]) -> None:
        self.target = target
        self.wires = list(range(len(bundles)))
        self.origins = list(self.wires)
        self.bundles = list(bundles)

    def copy(self) -> Row:
        other = copy(self)
        other.wires, other.origins, other.bundles = list(self.wires), list(self.origins), list(self.bundles)
        return other

    def append(self, bundle: Ordering) -> None:
        self.wires.append(len(self.bundles))
        self.origins.append(len(self.bundles))
        self.bundles.append(bundle)

    def pair(self, slot: int) -> Ordering:
        return self.bundles[slot] + self.bundles[slot + 1]

    def advance(self, step: PlannedStep) -> None:
        match step:
            case Turn(slot, turns):
                self.bundles[slot] = _turned(self.bundles[slot], turns)
            case MoveBundle(source, target):
                self.wires.insert(target, self.wires.pop(source))
                self.origins.insert(target, self.origins.pop(source))
                self.bundles.insert(target, self.bundles.pop(source))
            case Entangle(slot):
                final = self.target.entangler_of(self.pair(slot)).final
                self.bundles[slot : slot + 2] = self.target.bundles_of(final)
            case Rename(first, second):
                self.wires[first], self.wires[second] = self.wires[second], self.wires[first]
