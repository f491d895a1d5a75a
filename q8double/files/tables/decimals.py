"""A file of rows of labels and decimals, and how far its decimals can be trusted."""

import re
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import cache
from math import hypot
from pathlib import Path
from statistics import median_high
from typing import NamedTuple

import numpy as np

from q8double.common.errors import InputError, LimitError, abridged
from q8double.common.files import read_text
from q8double.exact.array import Ints

MAX_FILE_BYTES = 200_000_000
MAX_PLACES = 200
# Numerals with fewer places, as 1 and 0.5, say nothing about a file's precision.
_LONG = 8
_PLACES_IF_NONE_IS_LONG = 15
# What a few operations in double precision lose, relative to 1 or to a larger number.
_DOUBLE_ERROR = 2.0**-49
_LARGEST_EXPONENT = 30
_NUMERAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_LABEL = re.compile(r"0*[1-9][0-9]{0,5}")
_WIDE = Context(prec=2 * MAX_PLACES)


class Measured(NamedTuple):
    """A complex decimal, and how far from each part that of the true value may lie."""

    real: Decimal
    imag: Decimal
    real_error: float
    imag_error: float

    @property
    def error(self) -> float:
        """A part that is 0 adds none, so that a real number gets no more room than its last place."""
        if self.real and self.imag:
            return hypot(self.real_error, self.imag_error)
        return self.imag_error if self.imag else self.real_error


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a file: labels that count from 0, the number in each, and the line on which it stands."""

    path: Path
    lines: list[int]
    labels: Ints
    numbers: list[Measured]

    def where(self, row: int) -> str:
        return f"{self.path}, line {self.lines[row]}"


def _places(x: Decimal) -> int:
    return -int(x.as_tuple().exponent)


def _is_double(x: Decimal) -> bool:
    nearest = float(x)
    is_shortest_form = x.as_tuple() == Decimal(repr(nearest)).as_tuple()
    return is_shortest_form or x == Decimal(nearest).quantize(x, context=_WIDE)


def _errors(numerals: dict[str, Decimal]) -> dict[str, float]:
    """Just under a unit of each numeral's last place. One much shorter than the rest has left out zeros."""
    long = [_places(x) for x in numerals.values() if x and _places(x) >= _LONG]
    usual = median_high(long) if long else _PLACES_IF_NONE_IS_LONG
    # Whole numbers and halves are doubles too, and are no sign that the file was computed in doubles.
    has_digits = any(len(x.normalize(_WIDE).as_tuple().digits) > 3 for x in numerals.values())
    are_doubles = has_digits and all(map(_is_double, numerals.values()))
    errors = {}
    for text, x in numerals.items():
        digits = len(x.as_tuple().digits)
        is_full = digits >= _LONG and max(digits, _places(x)) >= usual - 3
        errors[text] = 0.999 * 10.0 ** -(min(usual, _places(x)) if is_full else usual)
        if are_doubles:
            errors[text] = max(errors[text], _DOUBLE_ERROR * max(1.0, abs(float(x))))
    return errors


def _label(text: str) -> int:
    if not _LABEL.fullmatch(text):
        raise InputError(f"{abridged(text)!r} is no label; those are whole numbers that count from 1")
    return int(text) - 1


def _numeral(text: str) -> Decimal:
    if not _NUMERAL.fullmatch(text):
        raise InputError(f"{abridged(text)!r} is no decimal number such as -0.5 or 1.2e-3")
    x = Decimal(text)
    if _places(x) > MAX_PLACES or x.adjusted() > _LARGEST_EXPONENT:
        raise LimitError(
            f"{abridged(text)} is past the limits of {MAX_PLACES} places and 1e{_LARGEST_EXPONENT}"
        )
    return x


def read_rows(path: Path, columns: str) -> Rows:
    """Read a file whose columns have these names. If the last two are "Re Im", they hold decimals."""
    width = len(columns.split())
    label_count = width - 2 if columns.endswith("Re Im") else width
    label = cache(_label)
    lines, labels, pairs = [], [], []
    numerals: dict[str, Decimal] = {}
    for line, text in enumerate(read_text(path, MAX_FILE_BYTES).split("\n"), start=1):
        if not (fields := text.split()):
            continue
        try:
            if len(fields) != width:
                raise InputError(f"expected the {width} columns {columns}, but found {len(fields)}")
            labels.append([label(field) for field in fields[:label_count]])
            for field in fields[label_count:]:
                if field not in numerals:
                    numerals[field] = _numeral(field)
        except InputError as error:
            raise type(error)(f"{path}, line {line}: {error}") from None
        lines.append(line)
        pairs.append(tuple(fields[label_count:]))
    if not lines:
        raise InputError(f"{path} is empty")

    errors = _errors(numerals)
    measured: dict[tuple[str, ...], Measured] = {
        (real, imag): Measured(numerals[real], numerals[imag], errors[real], errors[imag])
        for real, imag in filter(None, set(pairs))
    }
    return Rows(path, lines, np.array(labels, dtype=np.int64), [measured[pair] for pair in pairs if pair])
