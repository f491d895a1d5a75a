"""From whatever describes a group to the group."""

import re
import warnings
from math import prod
from operator import length_hint
from typing import Any

import numpy as np
import sympy
from sympy.combinatorics import Permutation, PermutationGroup

from q8double.common.errors import InputError, LimitError
from q8double.groups.finite import MAX_ORDER, FiniteGroup, too_large
from q8double.groups.generators import looks_like_generators, parse_generators, unquoted
from q8double.groups.named import disputed_dihedrals, named_group
from q8double.groups.permutations import MAX_GENERATORS, permutation_group
from q8double.groups.tables import group_from_table

MAX_DESCRIPTION_LENGTH = 100_000


def as_group(description: Any) -> FiniteGroup:
    """The group of a name, generators, a sympy PermutationGroup or a multiplication table."""
    if isinstance(description, FiniteGroup):
        return description
    if isinstance(description, PermutationGroup):
        description = description.generators
    elif hasattr(description, "tolist"):
        if prod(getattr(description, "shape", ())) > MAX_ORDER**2:
            raise too_large("the table")
        description = description.tolist()
    if isinstance(description, str):
        return _group_from_text(description)
    if not isinstance(description, list | tuple):
        raise InputError(
            "a group is a name, permutation generators, a sympy PermutationGroup or a multiplication table, "
            f"not {type(description).__name__}"
        )
    if len(description) > MAX_ORDER:
        is_table = not isinstance(description[0], str | Permutation)
        raise too_large("the table") if is_table else LimitError(f"the limit is {MAX_GENERATORS} generators")
    if description and all(isinstance(item, Permutation) for item in description):
        return permutation_group([generator.cyclic_form for generator in description])
    if len(description) == 1 and isinstance(description[0], str):
        return _group_from_text(description[0])
    if description and all(isinstance(item, str) for item in description):
        if any(item.count("(") != item.count(")") for item in description):
            raise InputError("each item of a list of generators must close its own brackets")
        return _group_from_text(",".join(description))
    return group_from_table([_plain_row(row, len(description)) for row in description])


def _plain_row(row: Any, size: int) -> Any:
    """A row of a table, with Python's integers for those of numpy and sympy. A long one is not read."""
    if (row.size if isinstance(row, np.ndarray) else length_hint(row)) > size:
        return row
    if isinstance(row, np.ndarray):
        return row.tolist()
    if not isinstance(row, list | tuple) or set(map(type, row)) <= {int, str}:
        return row
    return [int(entry) if isinstance(entry, np.integer | sympy.Integer) else entry for entry in row]


def _unwrapped(text: str) -> str:
    """The text without a byte-order mark, quotes around it, or the backslashes that end lines in GAP."""
    if len(text) > MAX_DESCRIPTION_LENGTH:
        raise LimitError(f"the group's text is longer than {MAX_DESCRIPTION_LENGTH:,} characters")
    lines = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
    return unquoted(lines.replace("\\\n", "").strip())


def _group_from_text(description: str) -> FiniteGroup:
    text = _unwrapped(description)
    if not looks_like_generators(text):
        group = named_group(text)
        # A product written as GAP prints it was probably copied from there.
        if " x " in text and "Z" not in text and (note := naming_note(text)):
            warnings.warn(note, stacklevel=4)
        return group
    listing = parse_generators(text)
    group = permutation_group(listing.generators)
    if listing.order not in (None, group.order):
        raise InputError(f"the text states the order {listing.order}, but its generators give {group.order}")
    return group


def naming_note(description: str) -> str | None:
    """What to tell someone whose name for a group means another group in GAP, or None.

    >>> print(naming_note("C2 x D8"))
    D8 has order 16 here, as in Magma and Sage. GAP's D8 has order 8; for that group write D4.
    >>> naming_note("D5") is None
    True
    """
    notes = [
        f"D{n} has order {2 * n} here, as in Magma and Sage. "
        f"GAP's D{n} has order {n}; for that group write D{n // 2}."
        for n in disputed_dihedrals(_unwrapped(description))
    ]
    return " ".join(notes) or None
