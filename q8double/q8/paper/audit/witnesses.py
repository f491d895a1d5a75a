"""Witnesses for a reader who has the paper at hand. Rows, columns and indices count from 1."""

import re
from collections.abc import Callable

from q8double.exact.array import Array

Locator = Callable[[tuple[int, ...]], str]


def readable(text: str) -> str:
    """Exact numbers as a physicist writes them.

    >>> readable("sqrt(2)*exp(-3*I*pi/4)/2")
    '√2 exp(-3iπ/4)/2'
    """
    text = re.sub(r"\bI\b", "i", re.sub(r"\*?I\*pi", "iπ", text))
    return re.sub(r"sqrt\((\d+)\)", r"√\1", text).replace("*", " ")


def row_and_column(place: tuple[int, ...]) -> str:
    row, column = place
    return f"in row {row + 1}, column {column + 1}"


def at_indices(names: str) -> Locator:
    indices = ", ".join(names.split())
    return lambda place: f"at ({indices}) = ({', '.join(str(k + 1) for k in place)})"


def compared(
    found: Array, expected: Array, name: str, other_name: str, locate: Locator = row_and_column
) -> tuple[int, str | None]:
    """The number of equations in found = expected, and a witness if one fails, as `decide` takes them."""
    if found.shape != expected.shape:
        return 0, f"{name} has the shape {found.shape}, and {other_name} has {expected.shape}"
    place = None if found == expected else (found - expected).first_nonzero()
    if place is None:
        return found.size, None
    witness = (
        f"{name} has {found.entry(*place)} {locate(place)}, where {other_name} has {expected.entry(*place)}"
    )
    return found.size, readable(witness)


def no_multiple(found: Array, expected: Array, name: str, other_name: str) -> str:
    """Why no phase relates two matrices, with the factor fixed by the first entry that can fix it."""
    anchor = (found * expected).first_nonzero()
    if anchor is None:
        return f"{name} and {other_name} have no non-zero entry in common"
    factor = found.entry(*anchor) / expected.entry(*anchor)
    witness = compared(found, expected * factor, name, f"{other_name} times {factor}")[1]
    return witness or readable(f"{name} is {other_name} times {factor}, which is no phase")
