"""Laying out the matrices that a sentence holds as lists of rows, such as [[1, 0], [0, -I]]."""

import re
from collections.abc import Iterator
from html import escape

from q8double.common.display import aligned

_WIDTH = 100  # Beside the indent of a verdict's remarks.
_MATRIX = re.compile(r"\[\[([^\[\]]+(?:\], \[[^\[\]]+)*)\]\]")
_TABLE_STYLE = (
    "display:inline-table;vertical-align:middle;border-collapse:separate;margin:0.3em;"
    "border:solid;border-width:0 1px;border-radius:0.5em"
)

Rows = list[list[str]]


def _pieces(sentence: str) -> Iterator[str | Rows]:
    position = 0
    for match in _MATRIX.finditer(sentence):
        rows = [row.split(", ") for row in match[1].split("], [")]
        if len(set(map(len, rows))) == 1:
            yield sentence[position : match.start()]
            yield rows
            position = match.end()
    yield sentence[position:]


def _matrix_lines(rows: Rows) -> list[str]:
    """With columns that line up; or if that is too wide, with commas between the entries."""
    lines = [f"  [ {line} ]" for line in aligned(rows, str.rjust)]
    return lines if len(lines[0]) <= _WIDTH else [f"  [ {', '.join(row)} ]" for row in rows]


def lines_with_matrices(sentence: str) -> Iterator[str]:
    """Each row of a matrix stands on a line of its own.

    >>> print(*lines_with_matrices("it is [[1, 0], [0, -I]], and no other"), sep="\\n")
    it is
      [ 1   0 ]
      [ 0  -I ]
    and no other
    """
    pieces = list(_pieces(sentence))
    for piece in pieces:
        if not isinstance(piece, str):
            yield from _matrix_lines(piece)
        elif len(pieces) == 1:
            yield piece
        elif words := piece.lstrip(",;").strip():
            yield words


def _table(rows: Rows) -> str:
    cells = ("".join(f'<td style="text-align:center">{escape(x)}</td>' for x in row) for row in rows)
    return f'<table style="{_TABLE_STYLE}">' + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def html_with_matrices(sentence: str) -> str:
    return "".join(escape(piece) if isinstance(piece, str) else _table(piece) for piece in _pieces(sentence))
