"""How far a word is from a gate or from another word.

The distance is the operator norm of word minus gate, least over a phase. The word is a map from the encoded
states into all states, so what leaks counts. Of several sectors the worst is taken, each with its own phase.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from q8double.checking.distances.numerical_range import best_overlap
from q8double.exact.array import Array
from q8double.exact.enclosure import Enclosure, root_bounds, sharpened
from q8double.exact.matrices import ratio
from q8double.exact.scaled import Scaled
from q8double.programs.encodings.readout import Readout

MAX_DISTANCE_STATES = 32
MAX_DIGITS = 1000
# Enclosures are narrowed up to this many bits beyond what the digits need.
MAX_DISTANCE_BITS = 8192
_FARTHEST = Fraction(2)


@dataclass(frozen=True)
class Distance:
    """For each starting case that is not exactly right, the gate and the word's map on the qudits.

    There is one map for each state in which the sectors and ancillas may end, and the nearest counts.
    """

    cases: tuple[tuple[Array, tuple[Scaled, ...]], ...]

    def _bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        """The distance is sqrt(2 - 2 m), for the overlap m of `best_overlap`."""
        worst_low = worst_high = Fraction(1)
        for gate, maps in self.cases:
            bounds = [best_overlap(word, Scaled.plain(gate), bits) for word in maps]
            worst_low = min(worst_low, max((low for low, _ in bounds), default=Fraction(0)))
            worst_high = min(worst_high, max((high for _, high in bounds), default=Fraction(0)))
        return root_bounds(2 - 2 * worst_high, bits)[0], min(
            root_bounds(2 - 2 * worst_low, bits)[1], _FARTHEST
        )

    def enclosures(self, digits: int) -> Iterator[Enclosure]:
        """Ever narrower ones, for as long as they narrow and the limit allows."""
        if not self.cases:
            yield Enclosure(Fraction(0), Fraction(0), digits)
            return
        width = _FARTHEST
        for enclosure in sharpened(self._bounds, digits):
            yield enclosure
            before, width = width, enclosure.high - enclosure.low
            if width * (1 << 16) > before or width * (1 << MAX_DISTANCE_BITS) * 10**digits < 1:
                return

    def enclosure(self, digits: int) -> Enclosure:
        for enclosure in self.enclosures(digits):
            if enclosure.is_sharp:
                break
        return enclosure


def distance_of(readouts: Sequence[Readout], gates: Sequence[Array]) -> Distance:
    """For a word and a gate that are both unitary, from what the word does in each starting case."""
    inexact = []
    for readout, gate in zip(readouts, gates, strict=True):
        logical = None if readout.leaked else readout.logical
        if logical is None or ratio(logical.matrix, gate) is None:
            inexact.append((gate, tuple(readout.parts.values())))
    return Distance(tuple(inexact))
