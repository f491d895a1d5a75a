"""The axioms, evaluated on a table's own decimals. This needs no exact values, and can only refute.

Floats pick the equation that fails most clearly. It is then evaluated in ball arithmetic, with each decimal
widened by its allowance. If the result excludes 0, no numbers so near to the table's satisfy the equation.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from functools import cache, partial
from math import prod
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, ctx

from q8double.categories.vertices import Vertices
from q8double.common.errors import listed
from q8double.common.verdict import Verdict
from q8double.exact.array import Ints
from q8double.exact.pooled import combine_keys, equal_ranges, runs, spread
from q8double.files.tables.decimals import Rows
from q8double.files.tables.layouts import DecimalTable
from q8double.files.tables.pivotal import CONVENTIONS, PivotalConvention, pivotal_residuals
from q8double.files.tables.precision import LEAST_ALLOWANCE, MAX_PLACES, Measured

# For each axiom. Past the first number, residuals are measured in doubles; past the second, not at all.
MAX_PRECISE_TERMS = 500_000
MAX_TERMS = 30_000_000
_TERMS_AT_ONCE = 1 << 16
_BITS = 4 * MAX_PLACES
# A smaller residual in doubles may be their own rounding.
_SEEN_IN_DOUBLES = 1e-12


@dataclass(frozen=True)
class Residuals:
    """The axioms that the decimals refute; and the largest residual met, with a sentence on it."""

    refutations: tuple[Verdict, ...]
    largest: float
    remark: str


class _ListedMove(NamedTuple):
    """A move as a list: the entry k takes the tree sources[k] to targets[:, k], by the number places[k]."""

    sources: Ints
    targets: Ints
    places: Ints

    @staticmethod
    def of(sources: Ints, targets: list[Ints], first_place: int) -> _ListedMove:
        order = np.argsort(sources, kind="stable")
        return _ListedMove(sources[order], np.array(targets)[:, order], first_place + order)


class _Paths(NamedTuple):
    """Term k leads from the tree origins[k] to slots[:, k], by the product of the numbers factors[:, k]."""

    origins: Ints
    slots: Ints
    factors: Ints

    @staticmethod
    def of(*slots: Ints) -> _Paths:
        return _Paths(np.arange(len(slots[0])), np.array(slots), np.zeros((0, len(slots[0])), dtype=np.int64))

    def moved(self, move: _ListedMove, sources: Ints, slots: list[int]) -> _Paths:
        owners, entries = spread(*equal_ranges(move.sources, sources))
        trees = self.slots[:, owners]
        trees[slots] = move.targets[:, entries]
        return _Paths(self.origins[owners], trees, np.vstack([self.factors[:, owners], move.places[entries]]))


class _Residual(NamedTuple):
    """An equation in words, and the size of its residual."""

    size: float
    where: str


class _Numbers:
    """The decimals of F, R and the inverse of R in one list, and the moves that refer to it."""

    def __init__(self, table: DecimalTable) -> None:
        self.vertices = v = Vertices(table.fusion)
        self.files = [rows for rows in (table.f, table.r) if rows is not None]
        measured = [x for rows in self.files for x in rows.numbers]
        balls, midpoints = (list(map(cache(kind), measured)) for kind in (Measured.ball, Measured.midpoint))

        a, b, c, d, e, alpha, beta, f, mu, nu = table.f.labels.T
        left_trees = v.row(v.number(a, b, e, alpha), v.number(e, c, d, beta))
        self.f = _ListedMove.of(left_trees, [v.number(b, c, f, mu), v.number(a, f, d, nu)], 0)
        self.exchanges: dict[str, _ListedMove] = {}
        if table.r is not None:
            self.exchanges["R"] = self._exchange(table.r.labels, len(table.f.labels))
            with suppress(ZeroDivisionError):  # R may be singular
                labels, inverse_balls = _inverse(table.fusion, table.r, Measured.ball)
                self.exchanges["the inverse of R"] = self._exchange(labels, len(balls))
                balls += inverse_balls
                midpoints += _inverse(table.fusion, table.r, Measured.midpoint)[1]

        self.balls, self.midpoints = np.array(balls, dtype=object), np.array(midpoints, dtype=object)
        self.doubles = self.midpoints.astype(complex)
        self.radii = np.array([float(x.rad()) for x in balls])

    def _exchange(self, labels: Ints, first_place: int) -> _ListedMove:
        (a, b, c, mu, nu), number = labels.T, self.vertices.number
        return _ListedMove.of(number(a, b, c, mu), [number(b, a, c, nu)], first_place)

    def _recoupled(self, paths: _Paths, inner: int, outer: int) -> _Paths:
        return paths.moved(self.f, self.vertices.row(paths.slots[inner], paths.slots[outer]), [inner, outer])

    def pentagons(self, rows: Ints) -> tuple[_Paths, _Paths, _Paths]:
        """The trees ((a b) c) d that begin with these rows of F, and both ways from them to a (b (c d))."""
        (ab, abc), f = self.vertices.left_trees(rows), self._recoupled
        owner, abcd = self.vertices.continuing(abc)
        start = _Paths.of(ab[owner], abc[owner], abcd)
        two_moves = f(f(start, 1, 2), 0, 2)
        three_moves = f(f(f(start, 0, 1), 1, 2), 0, 1)
        return start, two_moves._replace(slots=two_moves.slots[[1, 0, 2]]), three_moves

    def hexagons(self, exchange: _ListedMove, rows: Ints) -> tuple[_Paths, _Paths, _Paths]:
        """The trees (a b) c, with a moved past b and c together, and past one after the other."""

        def r(paths: _Paths, slot: int) -> _Paths:
            return paths.moved(exchange, paths.slots[slot], [slot])

        start, f = _Paths.of(*self.vertices.left_trees(rows)), self._recoupled
        return start, f(r(f(start, 0, 1), 1), 0, 1), r(f(r(start, 0), 0, 1), 0)

    def tree(self, vertices: Ints) -> str:
        described = map(self.vertices.describe, vertices.tolist())
        return " ".join(f"({a + 1} {b + 1} -> {c + 1}{f' #{mu}' * (mu > 0)})" for a, b, c, mu in described)

    def lines(self, places: Ints) -> str:
        """Where these numbers stand. The inverse of R stands nowhere."""
        found, start = [], 0
        for rows in self.files:
            lines = {rows.lines[k - start] for k in places.tolist() if 0 <= k - start < len(rows.lines)}
            if lines:
                found.append(f"{rows.path.name}, line{'s' * (len(lines) > 1)} {listed(sorted(lines))}")
            start += len(rows.lines)
        return "; ".join(found)


def _inverse(fusion: Ints, r: Rows, number: Callable[[Measured], acb]) -> tuple[Ints, list[acb]]:
    """The rows and numbers of the exchange that undoes R."""
    given = dict(zip(map(tuple, r.labels.tolist()), map(number, r.numbers), strict=True))
    labels, numbers = [], []
    for a, b, c in np.argwhere(fusion).tolist():
        size = range(fusion[a, b, c])
        undone = acb_mat([[given.get((b, a, c, mu, nu), 0) for nu in size] for mu in size]).inv()
        labels += [(a, b, c, mu, nu) for mu in size for nu in size]
        numbers += undone.entries()
    return np.array(labels), numbers


class _Equations:
    """A batch of equations: for each pair of trees, the paths on one side add up to those on the other."""

    def __init__(self, numbers: _Numbers, start: _Paths, left: _Paths, right: _Paths) -> None:
        self.numbers, self.start, self.sides = numbers, start, (left, right)
        self.ends = np.hstack([np.vstack([side.origins, side.slots]) for side in self.sides])
        self.order, self.starts = runs(combine_keys(*self.ends))

    def _sums(self, values: Ints, sign: int = -1) -> Ints:
        left, right = (values[side.factors].prod(axis=0) for side in self.sides)
        return np.add.reduceat(np.concatenate([left, sign * right])[self.order], self.starts)

    def _terms(self, equation: int) -> tuple[Ints, Ints]:
        """The factors of its terms on either side, a term in each row."""
        (left, right), terms = self.sides, np.split(self.order, self.starts[equation : equation + 2])[1]
        is_left = terms < len(left.origins)
        return left.factors.T[terms[is_left]], right.factors.T[terms[~is_left] - len(left.origins)]

    def _where(self, equation: int) -> str:
        ends = self.ends[:, self.order[self.starts[equation]]]
        lines = self.numbers.lines(np.concatenate([side.ravel() for side in self._terms(equation)]))
        start, end = map(self.numbers.tree, (self.start.slots[:, ends[0]], ends[1:]))
        return f"from {start} to {end} [{lines}]"

    def largest(self, precisely: bool) -> _Residual:
        sizes = np.abs(self._sums(self.numbers.doubles))
        if precisely and sizes.max() < _SEEN_IN_DOUBLES:
            sizes = np.abs(self._sums(self.numbers.midpoints).astype(complex))
        return _Residual(float(sizes.max()), self._where(int(sizes.argmax())))

    def failure(self) -> str | None:
        """An equation that no numbers within the allowances satisfy."""
        numbers, moduli = self.numbers, np.abs(self.numbers.doubles)
        room = self._sums(moduli + numbers.radii, 1) - self._sums(moduli, 1)
        worst = int((np.abs(self._sums(numbers.doubles)) / np.maximum(room, 1e-300)).argmax())
        left, right = (
            sum((prod(numbers.balls[term]) for term in side), acb(0)) for side in self._terms(worst)
        )
        return _witness(self._where(worst), acb(left - right))


def _witness(where: str, residual: acb) -> str | None:
    if not (gap := residual.abs_lower()) > 0:
        return None
    # The bound is rounded down, which keeps the sentence true.
    down = Context(prec=2, rounding=ROUND_FLOOR).create_decimal
    return (
        f"{where}, the two sides differ by at least {down(float(gap) * (1 - 1e-9)):g}, "
        f"even if the numbers are off by their rounding or by {LEAST_ALLOWANCE:g}"
    )


class _AxiomResult(NamedTuple):
    largest: _Residual
    witness: str | None = None
    terms: int = 0


def _search(numbers: _Numbers, sides: Callable[[Ints], tuple[_Paths, _Paths, _Paths]]) -> _AxiomResult:
    """Go through the rows of F, in batches of about one size, up to the first failure."""
    largest, first, step, terms = _Residual(0.0, ""), 0, 1, 0
    while first < numbers.vertices.row_count and terms <= MAX_TERMS:
        rows = np.arange(first, min(first + step, numbers.vertices.row_count))
        equations = _Equations(numbers, *sides(rows))
        count = len(equations.order)
        first, terms, step = (
            first + step,
            terms + count,
            1 + min(4 * step, step * _TERMS_AT_ONCE // (count + 1)),
        )
        if count:
            largest = max(largest, equations.largest(precisely=terms <= MAX_PRECISE_TERMS))
            if witness := equations.failure():
                return _AxiomResult(largest, witness, terms)
    return _AxiomResult(largest, None, terms)


def _pivotal_outcome(table: DecimalTable, pivotal: Rows) -> _AxiomResult:
    """The equation fails only if it does in both conventions."""

    def worst(convention: PivotalConvention, number: Callable[[Measured], acb]) -> tuple[str, acb]:
        residuals = pivotal_residuals(table, pivotal, convention, number)
        channel, residual = max(residuals, key=lambda pair: float(pair[1].abs_lower()))
        return f"for {convention.equation} at a, b, c = {listed(x + 1 for x in channel)}", residual

    largest = min(
        _Residual(float(abs(x)), where) for where, x in (worst(c, Measured.midpoint) for c in CONVENTIONS)
    )
    witnesses = [witness for c in CONVENTIONS if (witness := _witness(*worst(c, Measured.ball)))]
    return _AxiomResult(largest, "; ".join(witnesses) if len(witnesses) == len(CONVENTIONS) else None)


def residuals_of(table: DecimalTable) -> Residuals:
    """For a table whose fusion rules are sound."""
    with ctx.workprec(_BITS), np.errstate(all="ignore"):
        numbers = _Numbers(table)
        outcomes = {"the pentagon equations": _search(numbers, numbers.pentagons)}
        for name, exchange in numbers.exchanges.items():
            outcomes[f"the hexagon equations for {name}"] = _search(
                numbers, partial(numbers.hexagons, exchange)
            )
        if table.pivotal is not None:
            outcomes["the pivotal equations, in either convention"] = _pivotal_outcome(table, table.pivotal)
    refutations = tuple(
        Verdict(f"the table's decimals satisfy {axiom}", False, witness=outcome.witness)
        for axiom, outcome in outcomes.items()
        if outcome.witness
    )
    axiom = max(outcomes, key=lambda axiom: outcomes[axiom].largest.size)
    (size, where), terms = outcomes[axiom].largest, max(outcome.terms for outcome in outcomes.values())
    remark = f"The largest residual of the decimals is {size:.0e}" + f", in {axiom}, {where}" * (size > 0)
    if terms > MAX_TERMS:
        remark += f", among the first {MAX_TERMS:,} terms, most of them in double precision"
    elif terms > MAX_PRECISE_TERMS and size < _SEEN_IN_DOUBLES:
        remark += ", as far as double precision shows"
    return Residuals(refutations, size, remark)
