"""From a table of decimals to exact symbols: in the table's own gauge, or else in one made of invariants."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from math import floor, log2, log10

import numpy as np
from flint import acb, ctx

from q8double.categories.vertices import Vertices
from q8double.common.errors import IncompleteProofError
from q8double.common.progress import track
from q8double.exact.array import Ints
from q8double.exact.balls import approximate
from q8double.exact.convert.from_decimals import Recogniser, distance
from q8double.exact.integer_systems import Elimination, SparseRows
from q8double.exact.number import ZERO, Cyclotomic
from q8double.files.tables.bases import in_intrinsic_bases
from q8double.files.tables.decimals import Rows
from q8double.files.tables.entries import Entries
from q8double.files.tables.layouts import DecimalTable
from q8double.gauges.action import NO_R, exponents, gauge_fixing

# A number this many times too far from a simple value is a damaged copy of it, not a sign of another gauge.
_NEAR_MISS = 64
_GUARD_BITS = 150
_ROWS_AT_ONCE = 1024


@dataclass(frozen=True)
class Recognised:
    """Exact values for the rows of F and then R, and the dimensions if the table has pivotal coefficients.

    `gauge` says in words which gauge they are in. Taken back to the table's, they agree with every entry to
    `digits` places.
    """

    labels: list[Ints]
    values: list[Cyclotomic]
    dimensions: list[Cyclotomic] | None
    gauge: str
    digits: int


class _Unrecognised(Exception):
    """No simple exact value lies within the error of the entry at this place."""

    def __init__(self, place: int) -> None:
        self.place = place


def _recognise_all(values: list[acb], errors: Ints, recogniser: Recogniser) -> list[Cyclotomic]:
    exact = [ZERO] * len(values)
    # Of several copies of a value the sharpest comes first, and the others need only be compared with it.
    for place in track(np.argsort(errors, kind="stable").tolist(), "recognising numbers"):
        if (found := recogniser.find(values[place], float(errors[place]))) is None:
            raise _Unrecognised(place)
        exact[place] = found
    return exact


def _distances(values: list[acb], exact: list[Cyclotomic]) -> Ints:
    decimal = cache(approximate)
    return np.array([float(abs(x - decimal(y))) for x, y in zip(values, exact, strict=True)])


def _places(error: float) -> int:
    return max(0, floor(-log10(error / 2)))


def _in_own_gauge(entries: Entries) -> tuple[list[Cyclotomic], Ints]:
    exact = _recognise_all(entries.values, entries.errors * _NEAR_MISS, Recogniser())
    decimal = cache(approximate)
    for x, value, (rows, row) in zip(entries.values, exact, entries.origins, strict=True):
        miss, measured = x - decimal(value), rows.numbers[row]
        for part, error in ((miss.real, measured.real_error), (miss.imag, measured.imag_error)):
            if (size := abs(float(part))) > error:
                raise IncompleteProofError(
                    f"{rows.where(row)}: the number is not recognised. It is {size:.0e} away from {value}, "
                    f"which is more than rounding to {_places(error)} places explains"
                )
    return exact, _distances(entries.values, exact)


def _factors(powers: SparseRows, fixing: Elimination, values: list[acb]) -> list[acb]:
    """What the gauge multiplies each symbol by."""
    logarithms = [values[row].mid().log() for row in fixing.rows.tolist()]
    scales = []
    for row in fixing.inverse:
        total = sum((logarithms[k] * int(row[k]) for k in np.flatnonzero(row)), acb(0))
        scale = (-total / fixing.denominator).exp()
        scales.append({1: scale, 0: acb(1), -1: 1 / scale})
    return [
        scales[s][i] * scales[t][j] * scales[u][k] * scales[v][m]
        for (s, t, u, v), (i, j, k, m) in zip(
            powers.columns.tolist(), powers.coefficients.tolist(), strict=True
        )
    ]


def _invariant_errors(powers: SparseRows, fixing: Elimination, relative: Ints) -> Ints:
    """The relative error of each symbol after the change of gauge: its own, and that of its factor."""
    errors = relative.copy()
    for start in range(0, len(powers), _ROWS_AT_ONCE):
        batch = slice(start, start + _ROWS_AT_ONCE)
        errors[batch] += np.abs(powers[batch] @ fixing.inverse) @ relative[fixing.rows] / fixing.denominator
    return errors


def _in_fixed_gauge(entries: Entries, fusion: Ints) -> tuple[list[Cyclotomic], Ints, str]:
    is_nonzero = entries.moduli > entries.errors
    places, f_count = np.flatnonzero(is_nonzero), len(entries.labels[0])
    f = entries.labels[0][is_nonzero[:f_count]]
    r = entries.labels[1][is_nonzero[f_count:]] if len(entries.labels) > 1 else NO_R
    vertices = Vertices(fusion)
    powers, fixing = exponents(vertices, f, r), gauge_fixing(vertices, f, r)

    values = [entries.values[place] for place in places.tolist()]
    factors = _factors(powers, fixing, values)
    invariants = [x * factor for x, factor in zip(values, factors, strict=True)]
    sizes = np.array([float(abs(factor)) for factor in factors])
    relative = _invariant_errors(powers, fixing, entries.errors[places] / entries.moduli[places])
    errors = relative * entries.moduli[places] * sizes
    # An entry known to so few digits would match anything, and would blur those that it helps to fix.
    if not (is_sharp := (relative < 1e-6) & (errors > 1e-290) & (errors < 1e30)).all():
        raise _Unrecognised(int(places[np.where(is_sharp, np.inf, entries.moduli[places]).argmin()]))
    try:
        found = _recognise_all(invariants, errors, Recogniser())
    except _Unrecognised as failure:
        raise _Unrecognised(int(places[failure.place])) from None

    exact, distances = [ZERO] * len(is_nonzero), entries.moduli.copy()
    for place, x in zip(places.tolist(), found, strict=True):
        exact[place] = x
    distances[places] = _distances(invariants, found) / sizes
    return exact, distances, f"as many symbols to 1 as can be ({len(fixing.rows)})"


def _dimensions(table: DecimalTable, pivotal: Rows, symbols: Entries) -> tuple[list[Cyclotomic], float]:
    """d[a] = p[a] / F[a, dual a, a, a; 1, 1], and how far the pivotal coefficients p are from agreeing."""
    coefficients, recogniser, labels = Entries.of(pivotal), Recogniser(), table.f.labels
    is_loop = (labels[:, 0] == labels[:, 2]) & (labels[:, 4] == 0) & (labels[:, 7] == 0)
    loops = {int(labels[row, 0]): int(row) for row in np.flatnonzero(is_loop)}
    dimensions, worst = [ZERO] * len(table.fusion), 0.0
    for place, a in enumerate(pivotal.labels[:, 0].tolist()):
        loop, found = loops.get(a), None
        if loop is not None and (size := symbols.moduli[loop]) > symbols.errors[loop]:
            x = coefficients.values[place] / symbols.values[loop]
            found = recogniser.find(
                x, (coefficients.errors[place] + float(abs(x)) * symbols.errors[loop]) / size
            )
        if found is None:
            raise IncompleteProofError(
                f"{pivotal.where(place)}: the quantum dimension that this pivotal coefficient gives with F "
                "is not recognised as a cyclotomic number"
            )
        dimensions[a], worst = found, max(worst, distance(x, found) * size)
    return dimensions, worst


def _symbols(entries: Entries, fusion: Ints) -> tuple[Entries, list[Cyclotomic], Ints, str]:
    """In the first gauge that works: the entries, their exact values, the distances, and its description."""
    with suppress(_Unrecognised):
        return entries, *_in_own_gauge(entries), "in the file's own gauge"
    try:
        values, distances, fixed = _in_fixed_gauge(entries, fusion)
        return entries, values, distances, f"after a change of gauge that sets {fixed}"
    except _Unrecognised as failure:
        place = failure.place
    if fusion.max() > 1:
        with suppress(_Unrecognised):
            rotated = in_intrinsic_bases(entries, fusion)
            values, distances, fixed = _in_fixed_gauge(rotated, fusion)
            gauge = f"after a change of gauge that rotates the vertices of repeated channels and sets {fixed}"
            # Rotating back adds up the distances of the entries with the same anyons.
            return rotated, values, distances * fusion.max() ** 2, gauge
    raise IncompleteProofError(
        f"{entries.where(place)}: the number is not recognised. To {_places(entries.errors[place])} places "
        "it matches no simple cyclotomic number, as it stands or with the gauge fixed. It or an entry that "
        "fixes the gauge may be wrong, or the table may need more digits"
    )


def recognise(table: DecimalTable) -> Recognised:
    """Exact values that match every entry, or an `IncompleteProofError` that names one that has none."""
    files = [rows for rows in (table.f, table.r) if rows is not None]
    finest = min(x.error for rows in (*files, table.pivotal) if rows for x in rows.numbers)
    with ctx.workprec(int(-log2(finest)) * 2 + _GUARD_BITS):
        given = Entries.of(*files)
        entries, values, distances, gauge = _symbols(given, table.fusion)
        dimensions, misfit = _dimensions(table, table.pivotal, given) if table.pivotal else (None, 0.0)
    worst = max(float(distances.max()), misfit, finest / 2)
    return Recognised(entries.labels, values, dimensions, gauge, max(0, floor(-log10(worst))))
