"""A file of rows of labels and decimals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np

from q8double.common.errors import InputError, LimitError, abridged
from q8double.common.files import read_text
from q8double.exact.array import Ints
from q8double.files.tables.precision import MAX_PLACES, Measured, measure, printed_places

MAX_FILE_BYTES = 200_000_000
_LARGEST_EXPONENT = 30
_LONGEST_NUMERAL = 2 * MAX_PLACES
_NUMERAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_TOO_MANY_PLACES = re.compile(rf"\.[0-9]{{{MAX_PLACES + 1}}}")
_LABEL = re.compile(r"0*[1-9][0-9]{0,5}")
_ROW = re.compile(r"\S.*")
_PAST_THE_LIMITS = f"is past the limits of {MAX_PLACES} places and 1e{_LARGEST_EXPONENT}"


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a file: labels that count from 0, the number in each, and the line on which it stands.

    Rows with the same numerals share one of the `distinct` numbers.
    """

    path: Path
    lines: list[int]
    labels: Ints
    numbers: list[Measured]
    distinct: list[Measured]

    def where(self, row: int) -> str:
        return f"{self.path}, line {self.lines[row]}"


def _label(text: str) -> int:
    if not _LABEL.fullmatch(text):
        raise InputError(f"{abridged(text)!r} is no label; those are whole numbers that count from 1")
    return int(text) - 1


def _numeral(text: str) -> Decimal:
    if not _NUMERAL.fullmatch(text[:_LONGEST_NUMERAL]):
        raise InputError(f"{abridged(text)!r} is no decimal number such as -0.5 or 1.2e-3")
    if (
        len(text) > _LONGEST_NUMERAL
        or printed_places(x := Decimal(text)) > MAX_PLACES
        or x.adjusted() > _LARGEST_EXPONENT
    ):
        raise LimitError(f"{abridged(text)} {_PAST_THE_LIMITS}")
    return x


def _numbered_lines(path: Path, most_rows: int) -> Iterator[tuple[int, str]]:
    """Those that are not blank. What can be seen of the limits without parsing is checked first."""
    text = read_text(path, MAX_FILE_BYTES)
    if text.count("\n") >= most_rows and any(islice(_ROW.finditer(text), most_rows, None)):
        raise LimitError(f"{path} is past its limit of {most_rows:,} rows")
    if numeral := _TOO_MANY_PLACES.search(text):
        line = text.count("\n", 0, numeral.start()) + 1
        raise LimitError(f"{path}, line {line}: a numeral {_PAST_THE_LIMITS}")
    line, start = 1, 0
    for row in _ROW.finditer(text):
        line, start = line + text.count("\n", start, row.start()), row.end()
        yield line, row[0]


def read_rows(path: Path, choices: Sequence[str], most_rows: int) -> Rows:
    """Read a file whose rows all have one of these lists of columns. "Re Im" at their end hold decimals."""
    by_width = {len(columns.split()): columns for columns in reversed(choices)}
    widest, number_count = max(by_width), 2 * choices[0].endswith("Re Im")
    label = cache(_label)
    lines: list[int] = []
    labels, pairs = [], []
    numerals: dict[str, Decimal] = {}
    for line, text in _numbered_lines(path, most_rows):
        fields = text.split(maxsplit=widest)
        try:
            if len(fields) not in by_width:
                wanted = " or ".join(f"the {n} columns {by_width[n]}" for n in sorted(by_width, reverse=True))
                raise InputError(
                    f"expected {wanted}, but found {'more' if len(fields) > widest else len(fields)}"
                )
            if not lines:
                by_width = {len(fields): by_width[len(fields)]}
            label_count = len(fields) - number_count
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

    parts = measure(numerals)
    measured: dict[tuple[str, ...], Measured] = {
        (real, imag): Measured(parts[real], parts[imag]) for real, imag in filter(None, set(pairs))
    }
    numbers = [measured[pair] for pair in pairs if pair]
    return Rows(path, lines, np.array(labels, dtype=np.int64), numbers, list(measured.values()))
