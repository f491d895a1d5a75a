"""From a table of decimals to exact symbols: in the table's own gauge, or else in one made of invariants."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from math import floor, log2, log10
from typing import NamedTuple

import numpy as np
from flint import acb, ctx

from q8double.categories.vertices import Vertices
from q8double.common.display import counted
from q8double.common.progress import track
from q8double.exact.array import Ints
from q8double.exact.balls import approximate
from q8double.exact.convert.from_decimals import Recogniser
from q8double.exact.integer_systems import Elimination, SparseRows
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.files.tables.bases import in_intrinsic_bases
from q8double.files.tables.entries import Entries, Unrecognised
from q8double.files.tables.layouts import DecimalTable
from q8double.files.tables.pivotal import read_pivotal
from q8double.files.tables.precision import Measured, Trust, is_round, printed_places
from q8double.gauges.action import NO_R, exponents, gauge_fixing

# A number this many times too far from a simple value is a damaged copy of it, not a sign of another gauge.
_NEAR_MISS = 64
_FEW_DIGITS = 1e-7
_FEWEST_NOISY = 3
_GUARD_BITS = 150
_ROWS_AT_ONCE = 1024


@dataclass(frozen=True)
class Recognised:
    """Exact values for the rows of F and then R, and the dimensions if the table has pivotal coefficients.

    The remarks say which gauge they are in, and how closely they agree with the table.
    """

    labels: list[Ints]
    values: list[Cyclotomic]
    dimensions: list[Cyclotomic] | None
    remarks: tuple[str, ...]


class _MatchedValues(NamedTuple):
    """Exact values for entries, their distances from them in the table's gauge, and their gauge in words."""

    entries: Entries
    values: list[Cyclotomic]
    distances: Ints
    gauge: str


def _unrecognised(entries: Entries, place: int) -> Unrecognised:
    return Unrecognised(
        f"{entries.where(place)}: the number is not recognised. To {_places(entries.errors[place])} places "
        "it matches no simple cyclotomic number, as it stands or with the gauge fixed. The values may lie in "
        "no cyclotomic field, the table may need more digits, or an entry may be slightly wrong"
    )


def _recognise_all(values: list[acb], errors: Ints, trust: Trust) -> list[Cyclotomic] | int:
    """The exact values, or the place of one that has none."""
    exact, recogniser = [ZERO] * len(values), Recogniser(trust.is_bold)
    # Of several copies of a value the sharpest comes first, and the others need only be compared with it.
    for place in track(np.argsort(errors, kind="stable").tolist(), "recognising numbers"):
        if (found := recogniser.find(values[place], float(errors[place]))) is None:
            return int(place)
        exact[place] = found
    return exact


def _distances(values: list[acb], exact: list[Cyclotomic]) -> Ints:
    decimal = cache(approximate)
    return np.array([float(abs(x - decimal(y))) for x, y in zip(values, exact, strict=True)])


def _places(error: float) -> int:
    return max(0, floor(-log10(error / 2)))


def _is_trivial_on_vacuum(f: Ints, exact: list[Cyclotomic]) -> bool:
    """As the package's conventions ask. A table in another gauge is not wrong for that."""
    rows = np.flatnonzero(~f[:, :3].all(axis=1)).tolist()
    return all(exact[row] in (ZERO, ONE) for row in rows)


def _in_own_gauge(entries: Entries, trust: Trust) -> _MatchedValues | None:
    # Among a few digits, some simple value is always a near miss.
    has_digits = entries.errors.max() < _FEW_DIGITS
    exact = _recognise_all(entries.values, entries.errors * (_NEAR_MISS if has_digits else 1), trust)
    if isinstance(exact, int) or not _is_trivial_on_vacuum(entries.labels[0], exact):
        return None
    if has_digits:
        _require_each_part_near(entries, exact, trust)
    return _MatchedValues(entries, exact, _distances(entries.values, exact), "in the file's own gauge")


def _require_each_part_near(entries: Entries, exact: list[Cyclotomic], trust: Trust) -> None:
    # Entries with the same numerals share one value.
    _, first_places = np.unique([id(x) for x in entries.values], return_index=True)
    for place in sorted(first_places.tolist()):
        value, (rows, row) = exact[place], entries.origins[place]
        miss, (real, imag) = entries.values[place] - approximate(value), rows.numbers[row]
        for part, error in ((miss.real, trust.error(real)), (miss.imag, trust.error(imag))):
            if (size := abs(float(part))) > error:
                raise Unrecognised(
                    f"{rows.where(row)}: the number is not recognised. It is {size:.0e} away from {value}, "
                    f"which is more than rounding to {_places(error)} places explains"
                )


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


def _in_fixed_gauge(entries: Entries, fusion: Ints, trust: Trust) -> _MatchedValues:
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
    most = 1e-2 if trust.as_rounded else 1e-6
    if not (is_sharp := (relative < most) & (errors > 1e-290) & (errors < 1e30)).all():
        raise _unrecognised(entries, int(places[np.where(is_sharp, np.inf, entries.moduli[places]).argmin()]))
    if isinstance(found := _recognise_all(invariants, errors, trust), int):
        raise _unrecognised(entries, int(places[found]))

    exact, distances = [ZERO] * len(is_nonzero), entries.moduli.copy()
    for place, x in zip(places.tolist(), found, strict=True):
        exact[place] = x
    distances[places] = _distances(invariants, found) / sizes
    gauge = f"after a change of gauge that sets as many symbols to 1 as can be ({len(fixing.rows)})"
    return _MatchedValues(entries, exact, distances, gauge)


def _in_rotated_gauge(entries: Entries, fusion: Ints, trust: Trust) -> _MatchedValues:
    match = _in_fixed_gauge(in_intrinsic_bases(entries, fusion), fusion, trust)
    gauge = match.gauge.replace("that sets", "that rotates the vertices of repeated channels and sets")
    # Rotating back adds up the distances of the entries with the same anyons.
    return match._replace(distances=match.distances * fusion.max() ** 2, gauge=gauge)


def _matches(entries: Entries, fusion: Ints, trust: Trust) -> Iterator[_MatchedValues]:
    """One for each gauge in which all entries are recognised."""
    if match := _in_own_gauge(entries, trust):
        yield match
    try:
        yield _in_fixed_gauge(entries, fusion, trust)
    except Unrecognised:
        if fusion.max() > 1:
            with suppress(Unrecognised):
                yield _in_rotated_gauge(entries, fusion, trust)
        raise


def _is_noise(match: _MatchedValues, finest: float) -> bool:
    """Whether most entries are off by more than their rounding, and about alike. A few are wrong entries."""
    numbers = [rows.numbers[row] for rows, row in match.entries.origins]
    has_digits = np.array([not all(is_round(part.value) for part in x) for x in numbers])
    # The symbols that fix a gauge agree by construction, up to the working precision.
    telling = np.flatnonzero(has_digits & (match.distances > finest**1.5))
    if len(telling) < _FEWEST_NOISY:
        return False
    last_place = np.median([numbers[k].last_place for k in telling])
    noise = np.quantile(match.distances[telling], 0.25)
    return bool(last_place / 2 < noise and match.distances.max() < _NEAR_MISS * noise)


def _agreement(worst: float, finest: float, numbers: set[Measured]) -> str:
    """No more digits than the table prints, even where they are all zeros."""
    printed = max(printed_places(part.value) for x in numbers for part in x)
    if printed <= 1 and worst < finest**1.5:
        return "exactly"
    return f"to {counted(max(0, min(printed, floor(-log10(max(worst, finest / 2))))), 'digit')}"


def recognise(table: DecimalTable, trust: Trust, accept: Callable[[Recognised], bool]) -> Recognised:
    """Exact values that match every entry, in the first gauge whose values are accepted.

    If there are none, `Unrecognised` is raised.
    """
    finest = min(x.error(Trust()) for x in table.numbers)
    with ctx.workprec(int(-log2(finest)) * 2 + _GUARD_BITS):
        given = Entries.of(*(rows for rows in (table.f, table.r) if rows is not None), trust=trust)
        for match in _matches(given, table.fusion, trust):
            if trust.noise and not _is_noise(match, finest):
                continue
            dimensions, worst, remarks = None, float(match.distances.max()), []
            if table.pivotal is not None:
                reading, remark = read_pivotal(table, table.pivotal, given, trust)
                dimensions, worst, remarks = reading.values, max(worst, reading.misfit), [remark]
            origin = (
                f"the exact values were recognised from decimals, {match.gauge}; "
                f"they agree with the file {_agreement(worst, finest, table.numbers)}"
            )
            if accept(
                found := Recognised(match.entries.labels, match.values, dimensions, (origin, *remarks))
            ):
                return found
    raise Unrecognised(
        f"{table.f.path}: the table is not recognised; its simplest exact values fail an axiom"
    )
