"""Enclosures of the distance sqrt(2 - 2 m), from bounds on an overlap m. The worst total charge counts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from q8double.exact.enclosure import Enclosure, root_bounds, sharpened

MAX_DISTANCE_STATES = 32
# Enclosures are narrowed up to this many bits beyond what the digits need.
MAX_DISTANCE_BITS = 8192
_FARTHEST = Fraction(2)


@dataclass(frozen=True)
class Distance:
    """For each total charge that is not exactly right, what gives bounds on m to so many bits."""

    overlaps: Sequence[Callable[[int], tuple[Fraction, Fraction]]]

    def _bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        lows, highs = zip(*(overlap(bits) for overlap in self.overlaps), strict=True)
        worst_low, worst_high = min(Fraction(1), *lows), min(Fraction(1), *highs)
        return root_bounds(2 - 2 * worst_high, bits)[0], min(
            root_bounds(2 - 2 * worst_low, bits)[1], _FARTHEST
        )

    def enclosures(self, digits: int) -> Iterator[Enclosure]:
        """Ever narrower ones, for as long as they narrow and the limit allows."""
        if not self.overlaps:
            yield Enclosure(Fraction(0), Fraction(0), digits)
            return
        low, high = Fraction(0), _FARTHEST
        for enclosure in sharpened(self._bounds, digits):
            # Past a limit, more bits give wider bounds.
            before, low, high = high - low, max(low, enclosure.low), min(high, enclosure.high)
            yield Enclosure(low, high, digits)
            width = high - low
            if width * (1 << 16) > before or width * (1 << MAX_DISTANCE_BITS) * 10**digits < 1:
                return

    def enclosure(self, digits: int) -> Enclosure:
        for enclosure in self.enclosures(digits):
            if enclosure.is_sharp:
                break
        return enclosure
