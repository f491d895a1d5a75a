"""The maps between the anyons of two models that keep given tables, by refinement and backtracking."""

from collections.abc import Iterator, Sequence

import numpy as np

from q8double.categories.category import Category
from q8double.exact.array import Array, Ints
from q8double.exact.pooled import Pooled

_ODD = np.uint64(0x9E3779B97F4A7C15)


def _scrambled(*columns: Ints) -> Ints:
    """A hash of each row. A collision leaves two colours unsplit, which costs time and loses no map."""
    mixed = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        mixed = (mixed + column.astype(np.uint64) + np.uint64(1)) * _ODD
        mixed ^= mixed >> np.uint64(29)
    return mixed


class Relabellings:
    """`tables` are pairs of integer arrays, one for each model, with every axis over the anyons.

    Colours are an array [model, anyon]. A map must keep them, and the tables.
    """

    def __init__(self, tables: Sequence[Sequence[Ints]]) -> None:
        self._tables = tables
        self._entries = [
            [(np.nonzero(table), table[table != 0]) for table in side] for side in zip(*tables, strict=True)
        ]
        self.start = np.ones((2, len(tables[0][0])), dtype=np.int64)
        self.start[:, 0] = 0

    def _surroundings(self, side: int, colours: Ints) -> Ints:
        sums = np.zeros(len(colours), dtype=np.uint64)
        for anyons, values in self._entries[side]:
            seen = _scrambled(values, *(colours[axis] for axis in anyons))
            for role, axis in enumerate(anyons):
                np.add.at(sums, axis, _scrambled(seen + np.uint64(role)))
        return sums

    def refined(self, colours: Ints) -> Ints:
        """Split the colours by the entries and colours around each anyon, until stable."""
        while True:
            around = np.concatenate([self._surroundings(side, colours[side]) for side in (0, 1)])
            kinds = np.unique(around, return_inverse=True)[1]
            finer = np.unique(colours.ravel() * len(kinds) + kinds, return_inverse=True)[1].reshape(2, -1)
            if len(np.unique(finer)) == len(np.unique(colours)):
                return finer
            colours = finer

    @staticmethod
    def next_choice(colours: Ints) -> tuple[int, list[int]] | None:
        """The first anyon that has several possible partners, with those; itself first."""
        shared = np.flatnonzero(np.bincount(colours[0])[colours[0]] > 1)
        if not len(shared):
            return None
        anyon = int(shared[0])
        return anyon, sorted(np.flatnonzero(colours[1] == colours[0, anyon]).tolist(), key=anyon.__ne__)

    @staticmethod
    def paired(colours: Ints, anyon: int, partner: int) -> Ints:
        trial = colours.copy()
        trial[0, anyon] = trial[1, partner] = colours.max() + 1
        return trial

    def all(self, colours: Ints | None = None) -> Iterator[Ints]:
        """Every map, as the image of each anyon of the first model. The vacuum stays."""
        colours = self.refined(self.start if colours is None else colours)
        if not np.array_equal(*np.sort(colours)):
            return
        if choice := self.next_choice(colours):
            anyon, partners = choice
            for partner in partners:
                yield from self.all(self.paired(colours, anyon, partner))
            return
        image = np.argsort(colours[1])[np.argsort(np.argsort(colours[0]))]
        if all(np.array_equal(ours, theirs[np.ix_(*[image] * ours.ndim)]) for ours, theirs in self._tables):
            yield image


def modular_tables(first: Category, second: Category) -> list[Sequence[Ints]]:
    """S and the twists of two categories of one rank, with a number for each distinct value."""
    s = Pooled.of(Array.concatenate([first.s_matrix, second.s_matrix])).ids.reshape(2, first.rank, -1)
    twists = Pooled.of(Array.of([first.twists, second.twists])).ids.reshape(2, -1)
    return [list(s), list(twists)]
