"""F symbols as overlaps of fusion trees.

Both trees are applied to the first basis vector of d, which gives sparse vectors in a x b x c. The entry of
F is the dual of the right tree's vector, paired with the left tree's after the associator has moved its
brackets. Many trees are done in one join.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from q8double.categories.symbols import Move
from q8double.categories.vertices import Vertices
from q8double.common.progress import track
from q8double.exact.array import Ints
from q8double.exact.pooled import Pooled, batches, combine_keys, equal_ranges, runs, spread
from q8double.models.double.clebsch_gordan import TensorProducts
from q8double.models.double.coefficients import Coefficients

_TERMS_AT_ONCE = 1 << 20
_TREE_ENTRIES_AT_ONCE = 1 << 17

_Trees = tuple[Ints, Ints]


class _TreeVectors(NamedTuple):
    """The non-zero entries of trees' vectors, sorted by tree. `legs` are basis vectors of a, b and c."""

    trees: Ints
    legs: list[Ints]
    values: Pooled


class _Meetings(NamedTuple):
    """Entry k of the rows has the key of the entries by_key[starts[k] : stops[k]] of the columns."""

    by_key: Ints
    starts: Ints
    stops: Ints

    @staticmethod
    def of(row_keys: Ints, column_keys: Ints) -> "_Meetings":
        by_key, _ = runs(column_keys)
        return _Meetings(by_key, *equal_ranges(column_keys[by_key], row_keys))

    def pairs(self, first: int, last: int) -> tuple[Ints, Ints]:
        """The entries of rows and of columns that meet, for the rows' entries in range(first, last)."""
        owner, match = spread(self.starts[first:last], self.stops[first:last])
        return first + owner, self.by_key[match]


def _inner_products(
    rows: _TreeVectors, columns: _TreeVectors, ours: Ints, theirs: Ints
) -> tuple[Ints, Ints, Pooled]:
    """For each row and column, the sum of products of their entries `ours` and `theirs`, if not 0."""
    row, column = rows.trees[ours], columns.trees[theirs]
    kept, sums = (rows.values[ours] * columns.values[theirs]).sum_by(combine_keys(row, column))
    return row[kept], column[kept], sums


class Recoupling:
    """The Clebsch-Gordan coefficients of some channels, in one table sorted by vertex and vector of c."""

    def __init__(
        self, products: TensorProducts, vertices: Vertices, channels: Iterable[tuple[int, int, int]]
    ) -> None:
        self._vertices = vertices
        self._dimensions = np.array([sector.dimension for sector in products.sectors])
        self._stride = int(self._dimensions.max())
        self._twisting = products.twisting
        self._fluxes = np.array([np.resize(sector.basis_fluxes, self._stride) for sector in products.sectors])
        table = Coefficients.of(products, vertices, channels)
        self._keys, self._legs = table.vertex * self._stride + table.stem, (table.left, table.right)
        self._values, self._duals = table.values, table.duals

    def _vectors(self, trees: _Trees, side: int, values: Pooled) -> _TreeVectors:
        """The vectors of trees whose inner vertex hangs on that side, 0 for left and 1 for right."""
        inner, outer = trees
        tree, top = spread(*equal_ranges(self._keys, outer * self._stride))
        owner, low = spread(*equal_ranges(self._keys, inner[tree] * self._stride + self._legs[side][top]))
        tree, top = tree[owner], top[owner]
        legs = [self._legs[0][low], self._legs[1][low]]
        legs.insert(2 * (1 - side), self._legs[1 - side][top])
        kept, sums = (values[top] * values[low]).sum_by(combine_keys(tree, *legs))
        return _TreeVectors(tree[kept], [leg[kept] for leg in legs], sums)

    def _rebracketed(self, left: _Trees, entries: _TreeVectors) -> _TreeVectors:
        """The vectors of left trees, moved from (a x b) x c to a x (b x c) by the associator."""
        cocycle, v = self._twisting.cocycle, self._vertices
        if cocycle.is_trivial:
            return entries
        inner, outer = (vertex[entries.trees] for vertex in left)
        anyons = v.a[inner], v.b[inner], v.b[outer]
        fluxes = [self._fluxes[anyon, leg] for anyon, leg in zip(anyons, entries.legs, strict=True)]
        roots = Pooled(cocycle.roots(np.arange(cocycle.modulus)), np.arange(cocycle.modulus))
        return entries._replace(
            values=entries.values * roots[self._twisting.associator(*fluxes) % cocycle.modulus]
        )

    def _meeting_keys(
        self, left: _Trees, right: _Trees, rows: _TreeVectors, columns: _TreeVectors
    ) -> list[Ints]:
        """Keys for both kinds of entries, equal if they share the F-matrix and the basis vector."""
        v = self._vertices
        left_ends = v.a[left[0]], v.b[left[0]], v.b[left[1]], v.c[left[1]]
        right_ends = v.a[right[1]], v.a[right[0]], v.b[right[0]], v.c[right[1]]
        matrix_of_tree = combine_keys(*map(np.concatenate, zip(left_ends, right_ends, strict=True)))
        matrices = matrix_of_tree[np.concatenate([rows.trees, len(left[0]) + columns.trees])]
        legs = map(np.concatenate, zip(rows.legs, columns.legs, strict=True))
        return np.split(combine_keys(matrices, *legs), [len(rows.trees)])

    def overlaps(self, left: _Trees, right: _Trees) -> tuple[Ints, Ints, Pooled]:
        """The non-zero entries of F between these trees: the places of row and column, and the value."""
        rows = self._rebracketed(left, self._vectors(left, 0, self._values))
        columns = self._vectors(right, 1, self._duals)
        meetings = _Meetings.of(*self._meeting_keys(left, right, rows, columns))

        # As many whole rows at once as memory allows.
        row_starts = np.searchsorted(rows.trees, np.arange(len(left[0]) + 1))
        terms_in_row = np.add.reduceat(meetings.stops - meetings.starts, row_starts[:-1])
        found = [
            _inner_products(rows, columns, *meetings.pairs(row_starts[first], row_starts[last]))
            for first, last in batches(terms_in_row, _TERMS_AT_ONCE)
        ]
        row_parts, column_parts, value_parts = zip(*found, strict=True)
        return (
            np.concatenate(row_parts),
            np.concatenate(column_parts),
            Pooled.concatenate(value_parts).merged(),
        )

    def all_f_symbols(self, group_order: int) -> Move:
        v = self._vertices
        # The left trees over (a, b) have about this many entries in all.
        costs = np.outer(self._dimensions, self._dimensions).ravel() ** 2 * group_order
        rows, inner, outer, values = [], [], [], []
        for start, stop in track(batches(costs, _TREE_ENTRIES_AT_ONCE), "F symbols"):
            wanted = v.rows_of_pairs(start, stop)
            right = v.right_trees(*np.divmod(np.arange(start, stop), v.rank))
            row, column, value = self.overlaps(v.left_trees(wanted), right)
            rows.append(wanted[row])
            inner.append(right[0][column])
            outer.append(right[1][column])
            values.append(value)
        targets = [np.concatenate(inner), np.concatenate(outer)]
        return Move.of(v.row_count, np.concatenate(rows), targets, Pooled.concatenate(values).merged())
