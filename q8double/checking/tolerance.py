"""How near a claim says that a map is to its gate."""

from __future__ import annotations

from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

from q8double.common.errors import InputError
from q8double.exact.enclosure import read_rational

DEFAULT_DIGITS = 6
MAX_DIGITS = 1000


class Tolerance(NamedTuple):
    limit: Fraction
    text: str
    digits: int


def tolerance_of(within: Any, digits: Any) -> Tolerance | None:
    if within is None:
        if digits is not None:
            raise InputError("digits are those of a distance, which needs within")
        return None
    if digits is not None and not (isinstance(digits, Integral) and 0 < int(digits) <= MAX_DIGITS):
        raise InputError(f"the digits must be from 1 to {MAX_DIGITS:,}")
    return Tolerance(read_rational(within), str(within).strip(), int(digits or DEFAULT_DIGITS))
