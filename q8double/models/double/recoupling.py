"""F symbols as overlaps of fusion trees.

Both trees are applied to the first basis vector of d, which gives sparse vectors in a x b x c. The entry of
F is the dual of the right tree's vector, paired with the left tree's. Many trees are done in one join.
"""

from collections.abc import Iterable

import numpy as np

from q8double.common.progress import track
from q8double.exact.array import Array, Ints
from q8double.exact.pooled import Pooled, batches, combine_keys, equal_ranges, spread
from q8double.models.double.clebsch_gordan import TensorProducts
from q8double.models.symbols import Move
from q8double.models.vertices import Vertices

_TERMS_AT_ONCE = 1 << 20
_TREE_ENTRIES_AT_ONCE = 1 << 17

_Trees = tuple[Ints, Ints]


class Recoupling:
    """The Clebsch-Gordan coefficients of some channels, in one table sorted by vertex and vector of c."""

    def __init__(
        self, products: TensorProducts, vertices: Vertices, channels: Iterable[tuple[int, int, int]]
    ) -> None:
        self._vertices = vertices
        self._dimensions = np.array([sector.dimension for sector in products.sectors])
        self._stride = int(self._dimensions.max())
        indices, values, duals = [], [], []
        for a, b, c in channels:
            splitting = products.splittings(a, b)[c]
            mu, i, j, k = splitting.indices()
            indices.append([vertices.number(a, b, c, mu) * self._stride + k, i, j])
            values.append(splitting.values.reshape(-1))
            duals.append(splitting.duals.reshape(-1))
        keys, left, right = np.concatenate(indices, axis=1)
        all_values = Array.concatenate(values)
        order = np.argsort(keys, kind="stable")
        order = order[all_values.support()[order]]
        self._keys, self._legs = keys[order], (left[order], right[order])
        self._values, self._duals = Pooled.of(all_values[order]), Pooled.of(Array.concatenate(duals)[order])

    def _vectors(self, trees: _Trees, side: int, values: Pooled) -> tuple[Ints, list[Ints], Pooled]:
        """The entries of trees whose inner vertex hangs on that side: tree, basis vectors and value."""
        inner, outer = trees
        tree, top = spread(*equal_ranges(self._keys, outer * self._stride))
        owner, low = spread(*equal_ranges(self._keys, inner[tree] * self._stride + self._legs[side][top]))
        tree, top = tree[owner], top[owner]
        legs = [self._legs[0][low], self._legs[1][low]]
        legs.insert(2 * (1 - side), self._legs[1 - side][top])
        kept, sums = (values[top] * values[low]).sum_by(combine_keys(tree, *legs))
        return tree[kept], [leg[kept] for leg in legs], sums

    def overlaps(self, left: _Trees, right: _Trees) -> tuple[Ints, Ints, Pooled]:
        """The non-zero entries of F between these trees: the places of row and column, and the value."""
        v = self._vertices
        rows, row_legs, row_values = self._vectors(left, 0, self._values)
        columns, column_legs, column_values = self._vectors(right, 1, self._duals)
        left_ends = v.a[left[0]], v.b[left[0]], v.b[left[1]], v.c[left[1]]
        right_ends = v.a[right[1]], v.a[right[0]], v.b[right[0]], v.c[right[1]]
        matrix_of_tree = combine_keys(*map(np.concatenate, zip(left_ends, right_ends, strict=True)))
        blocks = matrix_of_tree[np.concatenate([rows, len(left[0]) + columns])]
        keys = combine_keys(blocks, *map(np.concatenate, zip(row_legs, column_legs, strict=True)))
        order = np.argsort(keys[len(rows) :], kind="stable")
        starts, stops = equal_ranges(keys[len(rows) :][order], keys[: len(rows)])
        row_starts = np.searchsorted(rows, np.arange(len(left[0]) + 1))
        found = []
        for first, last in batches(np.add.reduceat(stops - starts, row_starts[:-1]), _TERMS_AT_ONCE):
            entries = np.arange(row_starts[first], row_starts[last])
            owner, match = spread(starts[entries], stops[entries])
            ours, theirs = entries[owner], order[match]
            terms = row_values[ours] * column_values[theirs]
            kept, sums = terms.sum_by(combine_keys(rows[ours], columns[theirs]))
            found.append((rows[ours[kept]], columns[theirs[kept]], sums))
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
