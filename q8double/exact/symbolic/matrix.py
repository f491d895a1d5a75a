"""Matrices of polynomials, in orthonormal bases."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import sympy
from sympy import ImmutableMatrix

from q8double.exact.scaled import Multiple, Scaled
from q8double.exact.symbolic.polynomial import UNITY, Polynomial

Place = tuple[int, int]


def summed_polynomials(terms: Iterable[tuple[Place, Polynomial]]) -> dict[Place, Polynomial]:
    """The sums at equal places, in order, without those that vanish."""
    summands = defaultdict(list)
    for place, term in terms:
        summands[place].append(term)
    return {place: total for place in sorted(summands) if (total := Polynomial.sum(summands[place]))}


class SymbolicMatrix(NamedTuple):
    """The `entries` that are not 0, all divided by the square root of `radicand`."""

    shape: tuple[int, ...]
    entries: dict[Place, Polynomial]
    radicand: Polynomial = UNITY

    @staticmethod
    def combination(terms: list[tuple[Polynomial, Scaled]]) -> SymbolicMatrix:
        """The sum of polynomials times matrices of numbers."""
        entries = (
            ((i, j), coefficient * numbers.entry(i, j))
            for coefficient, numbers in terms
            for i, j in np.argwhere(numbers.matrix.support()).tolist()
        )
        return SymbolicMatrix(terms[0][1].matrix.shape, summed_polynomials(entries))

    def at(self, place: Place) -> Polynomial:
        return self.entries.get(place, Polynomial())

    def anchor(self, other: SymbolicMatrix) -> Place | None:
        """The first place at which neither is 0."""
        return next((place for place in self.entries if place in other.entries), None)

    def difference(self, other: SymbolicMatrix) -> Place | None:
        """A place that shows that it is no multiple of the other: there x_ij y_kl is not y_ij x_kl."""
        if (anchor := self.anchor(other)) is None:
            return next(iter(self.entries))
        x, y = self.at(anchor), other.at(anchor)
        places = sorted({*self.entries, *other.entries})
        return next((place for place in places if self.at(place) * y != other.at(place) * x), None)

    def overlaps(self) -> dict[Place, Polynomial]:
        """M^dagger M, times the radicand."""
        rows = defaultdict(list)
        for (i, j), x in self.entries.items():
            rows[i].append((j, x))
        return summed_polynomials(
            ((j, k), x.conjugate() * y) for row in rows.values() for j, x in row for k, y in row
        )

    def isometry_factor(self) -> Polynomial | None:
        """The p with M^dagger M = p / radicand, if there is one."""
        overlaps = self.overlaps()
        factor = overlaps.get((0, 0))
        return factor if overlaps == {(j, j): factor for j in range(self.shape[1])} else None

    def tidied(self) -> SymbolicMatrix:
        """A multiple that is easier to read, and is an isometry if it can be."""
        first = next(iter(self.entries.values()))
        entries = {place: y for place, x in self.entries.items() if (y := x.divided(first)) is not None}
        if len(entries) < len(self.entries):
            number = first.leading[1].factor
            phase = Multiple(number.conjugate(), number.abs_squared().inverse())
            entries = {place: x * phase for place, x in self.entries.items()}
        tidy = SymbolicMatrix(self.shape, entries)
        return tidy._replace(radicand=tidy.isometry_factor() or UNITY)

    def to_sympy(self) -> ImmutableMatrix:
        root = sympy.sqrt(self.radicand.to_sympy())
        return ImmutableMatrix(*self.shape, lambda i, j: self.at((int(i), int(j))).to_sympy() / root)
