"""Anyonica's two conventions for the pivotal coefficients p, and the equation that tells them apart.

With T = F[a, b, c̄, 1; c, ā] F[b, c̄, a, 1; ā, b̄] F[c̄, a, b, 1; b̄, c] for each c in a x b:

    today's   p_a p_b = T p_c    d_a = p_a / F[ā, a, ā, ā; 1, 1]
    older     p_c = T p_a p_b    d_a = p_a / F[a, ā, a, a; 1, 1]
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import acb

from q8double.exact.convert.from_decimals import Recogniser, distance
from q8double.exact.number import ZERO, Cyclotomic
from q8double.files.tables.decimals import Rows
from q8double.files.tables.entries import Entries, Unrecognised
from q8double.files.tables.layouts import DecimalTable
from q8double.files.tables.precision import Measured, Trust

Channel = tuple[int, int, int]


class PivotalConvention(NamedTuple):
    name: str
    formula: str
    equation: str


TODAYS = PivotalConvention("today's", "d_a = p_a / F[ā, a, ā, ā; 1, 1]", "p_a p_b = F F F p_c")
OLDER = PivotalConvention("the older", "d_a = p_a / F[a, ā, a, a; 1, 1]", "p_c = F F F p_a p_b")
CONVENTIONS = (TODAYS, OLDER)


def _duals_of(table: DecimalTable) -> list[int]:
    return [int(dual) for dual in table.fusion[:, :, 0].argmax(axis=1)]


def _loop_rows(table: DecimalTable, convention: PivotalConvention) -> list[int | None]:
    """For each anyon, the row of F by which its pivotal coefficient is divided."""
    a, _, c, _, e, _, _, f, _, _ = table.f.labels.T
    rows = {int(a[row]): int(row) for row in np.flatnonzero((a == c) & (e == 0) & (f == 0))}
    return [rows.get(x if convention is OLDER else dual) for x, dual in enumerate(_duals_of(table))]


def pivotal_residuals(
    table: DecimalTable, pivotal: Rows, convention: PivotalConvention, number: Callable[[Measured], acb]
) -> Iterator[tuple[Channel, acb]]:
    """The difference of the two sides for each channel, with `number` in place of each decimal."""
    number, dual = cache(number), _duals_of(table)
    p = {a: number(x) for a, x in zip(pivotal.labels[:, 0].tolist(), pivotal.numbers, strict=True)}
    # With the vacuum as total charge, the three leaves fix the symbol.
    rows = np.flatnonzero(table.f.labels[:, 3] == 0).tolist()
    f = {tuple(table.f.labels[row, :3].tolist()): number(table.f.numbers[row]) for row in rows}
    for a, b, c in np.argwhere(table.fusion).tolist():
        turn = f.get((a, b, dual[c]), 0) * f.get((b, dual[c], a), 0) * f.get((dual[c], a, b), 0)
        yield (a, b, c), p[a] * p[b] - turn * p[c] if convention is TODAYS else p[c] - turn * p[a] * p[b]


def _fitting_conventions(table: DecimalTable, pivotal: Rows) -> list[PivotalConvention]:
    """Those whose equation the decimals may satisfy."""
    return [
        convention
        for convention in CONVENTIONS
        if all(x.contains(0) for _, x in pivotal_residuals(table, pivotal, convention, Measured.ball))
    ]


class PivotalReading(NamedTuple):
    """What the pivotal coefficients give in one convention, and how far they are from agreeing with it."""

    convention: PivotalConvention
    values: list[Cyclotomic]
    misfit: float


def _dimensions(
    table: DecimalTable, coefficients: Entries, symbols: Entries, convention: PivotalConvention, trust: Trust
) -> PivotalReading:
    recogniser, loops = Recogniser(trust.is_bold), _loop_rows(table, convention)
    dimensions, worst = [ZERO] * len(table.fusion), 0.0
    for place, a in enumerate(coefficients.labels[0][:, 0].tolist()):
        loop, found = loops[a], None
        if loop is not None and (size := symbols.moduli[loop]) > symbols.errors[loop]:
            x = coefficients.values[place] / symbols.values[loop]
            error = (coefficients.errors[place] + float(abs(x)) * symbols.errors[loop]) / size
            found = recogniser.find(x, error)
        if found is None:
            raise Unrecognised(
                f"{coefficients.where(place)}: the quantum dimension that this pivotal coefficient gives "
                "with F is not recognised as a cyclotomic number"
            )
        dimensions[a], worst = found, max(worst, distance(x, found) * size)
    return PivotalReading(convention, dimensions, worst)


def read_pivotal(
    table: DecimalTable, pivotal: Rows, symbols: Entries, trust: Trust
) -> tuple[PivotalReading, str]:
    """The dimensions in the convention whose equation holds, and a remark that says which that is."""
    fitting, coefficients = _fitting_conventions(table, pivotal), Entries.of(pivotal, trust=trust)
    readings, failures = [], []
    for convention in fitting or CONVENTIONS:
        try:
            readings.append(_dimensions(table, coefficients, symbols, convention, trust))
        except Unrecognised as failure:
            failures.append(failure)
    if not readings:
        raise failures[0]

    def preference(reading: PivotalReading) -> tuple[bool, bool]:
        is_spherical = reading.values == [reading.values[dual] for dual in _duals_of(table)]
        return is_spherical, (reading.convention is OLDER) == table.is_early_export

    chosen, *others = sorted(readings, key=preference, reverse=True)
    remark = f"the pivotal coefficients are read in {chosen.convention.name} convention of Anyonica, "
    remark += chosen.convention.formula
    if len(fitting) == 1:
        return chosen, f"{remark}; they satisfy only its pivotal equation"
    if not (fitting and others):
        return chosen, remark
    (other,) = others
    if other.values == chosen.values:
        return chosen, f"{remark}; {other.convention.name} one gives the same dimensions"
    a = next(a for a, d in enumerate(other.values) if d != chosen.values[a])
    alternative = f"{other.convention.name} one, which would give {a + 1} the dimension {other.values[a]}"
    return chosen, f"{remark}; they also satisfy the equation of {alternative}"
