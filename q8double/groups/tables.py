"""Groups from multiplication tables, which are proved to be groups first."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from q8double.common.errors import InputError, abridged
from q8double.common.latex import escape_latex
from q8double.exact.array import Ints
from q8double.exact.convert.labelled_matrix import Label
from q8double.groups.finite import MAX_ORDER, FiniteGroup, name_from_generators, too_large
from q8double.groups.multiplication import Multiplication


def _no_group(axiom: str, reason: str) -> InputError:
    return InputError(f"the table is no group: {axiom} fails, {reason}")


def _headings(rows: Sequence[Sequence[Any]]) -> list[Any]:
    """The element that each row and column stands for."""
    size = len(rows)
    entries = {entry for row in rows for entry in row}
    if all(isinstance(entry, int) for entry in entries):
        first = 0 if min(entries) < 1 else 1
        return list(range(first, first + size))
    if len(set(rows[0])) < size or [row[0] for row in rows] != list(rows[0]):
        raise _no_group("the identity axiom", "as the first row and column must list the same elements")
    return list(rows[0])


def _require_associative(table: Ints, names: list[str]) -> None:
    """Light's test: the y with (x y) z = x (y z) for all x and z are closed under the product."""
    tested = np.zeros(len(table), dtype=bool)
    while not tested.all():
        y = int(tested.argmin())
        failures = table[table[:, y]] != table[:, table[y]]
        if failures.any():
            x, z = np.argwhere(failures)[0]
            a, b, c = names[x], names[y], names[z]
            left, right = names[table[table[x, y], z]], names[table[x, table[y, z]]]
            raise _no_group("associativity", f"as ({a} {b}) {c} = {left} but {a} ({b} {c}) = {right}")
        tested[y] = True
        while not tested[products := table[np.ix_(tested, tested)]].all():
            tested[products] = True


def group_from_table(rows: Any) -> FiniteGroup:
    """The group whose product of the x-th and y-th elements is rows[x][y].

    Entries are numbers from 0 or from 1, or names; with names, the first element is the identity.
    """
    size = len(rows)
    if size > MAX_ORDER:
        raise too_large("the table")
    if not size or not all(isinstance(row, list | tuple) and len(row) == size for row in rows):
        raise InputError(
            'a multiplication table must be square and not empty; give generators as text: "(1,2,3),(1,2)"'
        )
    if not all(isinstance(entry, int | str) for row in rows for entry in row):
        raise InputError("the entries of a multiplication table must be integers or names")
    headings = _headings(rows)
    names = [abridged(str(heading)) for heading in headings]
    if len(set(names)) < size:
        repeated = next(name for name, count in Counter(names).items() if count > 1)
        raise InputError(f"two elements of the table would both be named {repeated!r}")
    number: dict[Hashable, int] = {heading: k for k, heading in enumerate(headings)}
    table = np.array([[number.get(entry, -1) for entry in row] for row in rows], dtype=np.int16)
    if (table < 0).any():
        x, y = np.argwhere(table < 0)[0]
        raise _no_group("closure", f"as {names[x]} {names[y]} = {abridged(str(rows[x][y]))} is no element")
    everything = np.arange(size)
    neutral = np.flatnonzero((table == everything).all(axis=1) & (everything == table.T).all(axis=1))
    if not len(neutral):
        raise _no_group("the identity axiom", "as no element leaves all others unchanged on both sides")
    invertible = ((table == neutral[0]) & (neutral[0] == table.T)).any(axis=1)
    if not invertible.all():
        raise _no_group("the inverse axiom", f"as {names[invertible.argmin()]} has no inverse")
    _require_associative(table, names)
    order = np.argsort(everything != neutral[0], kind="stable")
    labels = [Label(names[k], rf"\text{{{escape_latex(names[k])}}}") for k in order]
    group = Multiplication(np.argsort(order)[table[np.ix_(order, order)]])
    generators = [labels[g].text for g in group.generators or [0]]
    named = FiniteGroup(name_from_generators(generators), group.table, labels)
    named.is_renumbered = bool(neutral[0])
    return named
