"""How far the numerals of a file can be trusted, going by how they are written."""

from decimal import Context, Decimal
from math import hypot
from statistics import median_high
from typing import NamedTuple

from flint import acb, arb

MAX_PLACES = 200
# No table is refuted for less, since a program may print digits that it never had.
LEAST_ALLOWANCE = 1e-5
# A numeral with fewer places can be matched by chance, or as the fraction that it spells.
_LONG = 8
_PLACES_IF_NONE_IS_LONG = 15
# What a few operations in double precision lose, and what many do, relative to 1 or to a larger number.
_DOUBLE_ERROR, _DOUBLE_DRIFT = 2.0**-49, 2.0**-45
_WIDE = Context(prec=2 * MAX_PLACES)


class Numeral(NamedTuple):
    """A decimal, with three distances at which the true value may lie.

    `error` holds if a short numeral has only left out zeros. `rounding` holds if it was rounded instead.
    `allowance` is the benefit of the doubt that it gets before its table is refuted. It `is_short` if it
    has so few digits that it would be recognised as the fraction that it spells.
    """

    value: Decimal
    error: float
    rounding: float
    allowance: float
    is_short: bool


class Trust(NamedTuple):
    """How the digits of a table are read: short numerals as exact or as rounded, and with what noise.

    A bold reading leaves few digits to spare, so it counts only once its values are proved.
    """

    is_bold: bool = False
    as_rounded: bool = False
    noise: float = 0.0

    def error(self, x: Numeral) -> float:
        return max(self.noise, x.rounding if self.as_rounded else x.error)


class Measured(NamedTuple):
    """A complex decimal."""

    real: Numeral
    imag: Numeral

    def error(self, trust: Trust) -> float:
        """A part that is 0 adds none, so that a real number gets no more room than its last place."""
        parts = [part for part in self if part.value] or [self.real]
        return hypot(*map(trust.error, parts))

    @property
    def last_place(self) -> float:
        return self.error(Trust(as_rounded=self.real.is_short or self.imag.is_short))

    def midpoint(self) -> acb:
        return acb(str(self.real.value), str(self.imag.value))

    def ball(self) -> acb:
        """Every number that this one may stand for."""
        return self.midpoint() + acb(arb(0, self.real.allowance), arb(0, self.imag.allowance))


def printed_places(x: Decimal) -> int:
    return -int(x.as_tuple().exponent)


def _unit(places: int) -> float:
    """Just under a unit of that place covers rounding and cutting off, and no change of a digit."""
    return 0.99 * 10.0**-places


def is_round(x: Decimal) -> bool:
    """Numerals such as 1, 0.5, 0.2 and 0.125 say nothing about a file's precision."""
    return not _WIDE.remainder(x, Decimal("0.0125"))


def _is_in_quarters(x: Decimal) -> bool:
    return not _WIDE.remainder(x, Decimal("0.25"))


def _is_double(x: Decimal) -> bool:
    nearest = float(x)
    is_shortest_form = x.as_tuple() == Decimal(repr(nearest)).as_tuple()
    return is_shortest_form or x == Decimal(nearest).quantize(x, context=_WIDE)


class _Coarseness(NamedTuple):
    """The most places and significant digits in a file that was rounded to few. Either may be its format."""

    places: int
    digits: int

    def places_of(self, x: Decimal) -> int:
        return min(self.places, max(printed_places(x), self.digits - 1 - x.adjusted())) if x else self.places


def _coarseness(numerals: list[Decimal], are_doubles: bool) -> _Coarseness | None:
    """None unless the whole file has few digits, perhaps filled up with zeros."""
    # The noise in place of a 0, such as 6e-17, has many places in any file.
    telling = [x for x in numerals if not _is_in_quarters(x) and abs(x) > LEAST_ALLOWANCE]
    if not telling:
        printed = max(map(printed_places, numerals), default=0)
        return _Coarseness(printed, printed) if 1 < printed < _LONG else None
    # Without final zeros, and without the tail that makes 0.70709999999999995 of the double 0.7071.
    bare = [(Decimal(repr(float(x))) if are_doubles else x).normalize(_WIDE) for x in telling]
    places, digits = max(map(printed_places, bare)), max(2, *(len(x.as_tuple().digits) for x in bare))
    is_filled_up = 2 * places < max(map(printed_places, telling)) and not are_doubles
    return _Coarseness(places, digits) if min(places, digits) < _LONG or is_filled_up else None


def measure(numerals: dict[str, Decimal]) -> dict[str, Numeral]:
    """The numerals of one file, each judged beside the others."""
    long = [printed_places(x) for x in numerals.values() if x and printed_places(x) >= _LONG]
    usual = median_high(long) if long else _PLACES_IF_NONE_IS_LONG
    # Whole numbers and halves are doubles too, and are no sign that the file was computed in doubles.
    has_digits = any(len(x.normalize(_WIDE).as_tuple().digits) > 3 for x in numerals.values())
    are_doubles = has_digits and all(map(_is_double, numerals.values()))
    coarse = _coarseness(list(numerals.values()), are_doubles)

    def measured(x: Decimal) -> Numeral:
        size, digits, printed = max(1.0, abs(float(x))), len(x.as_tuple().digits), printed_places(x)
        is_full = digits >= _LONG and max(digits, printed) >= usual - 3
        error = rounding = _unit(min(usual, printed) if is_full else usual)
        if are_doubles:
            error, rounding = max(error, _DOUBLE_ERROR * size), max(error, _DOUBLE_DRIFT * size)
        if not is_round(x) and not is_full:
            rounding = max(rounding, _unit(printed))
        allowance = rounding
        if coarse is not None:
            rounding = max(rounding, _unit(coarse.places_of(x)))
            # A table that was worked out to a few places may be off by more than its rounding.
            allowance = max(rounding, min(2 * rounding, _unit(1)))
        is_short = not _is_in_quarters(x) if coarse else not is_round(x) and printed < _LONG
        return Numeral(x, error, rounding, max(allowance, LEAST_ALLOWANCE * size), is_short)

    return {text: measured(x) for text, x in numerals.items()}
