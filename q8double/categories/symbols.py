"""All F and R symbols of a model, as sparse tables with pooled values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from q8double.categories.vertices import Vertices
from q8double.exact.array import Array, Ints
from q8double.exact.pooled import Pooled, combine_keys, runs, spread

# The columns (a, b, c, mu) of each vertex that a row of the model file refers to.
VERTEX_COLUMNS = {
    "F": [(0, 1, 4, 5), (4, 2, 3, 6), (1, 2, 7, 8), (0, 7, 3, 9)],
    "R": [(0, 1, 2, 3), (1, 0, 2, 4)],
    "gram": [(0, 1, 2, 3)],
}


@dataclass(frozen=True, eq=False)
class Move:
    """A sparse linear map. Row s has the entries from pointers[s] to pointers[s + 1].

    Entry k has the coefficient values[k] at the tree with the vertices targets[0][k], targets[1][k], ...
    """

    pointers: Ints
    targets: tuple[Ints, ...]
    values: Pooled

    @staticmethod
    def of(row_count: int, rows: Ints, targets: Sequence[Ints], values: Pooled) -> Move:
        order = runs(combine_keys(rows, *targets))[0]
        order = order[values.values.support()[values.ids[order]]]
        pointers = np.searchsorted(rows[order], np.arange(row_count + 1))
        narrow = Pooled(values.values, values.ids[order].astype(np.int32))
        return Move(pointers, tuple(column[order].astype(np.int32) for column in targets), narrow)

    def rows(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.pointers) - 1), np.diff(self.pointers))

    def apply(self, rows: Ints) -> tuple[Ints, list[Ints], Pooled]:
        """The entries of these rows: each one's place in `rows`, its target vertices and its value."""
        owners, entries = spread(self.pointers[rows], self.pointers[rows + 1])
        return owners, [column[entries] for column in self.targets], self.values[entries]

    def block(self, rows: Ints, columns: Sequence[Ints]) -> Array:
        """The dense matrix of these rows, over the given target trees in increasing order."""
        owners, targets, values = self.apply(rows)
        keys = combine_keys(*map(np.concatenate, zip(columns, targets, strict=True)))
        count = len(columns[0])
        places = np.searchsorted(keys[:count], keys[count:])
        return values.values[values.ids].scatter((len(rows), count), (owners, places))


@dataclass(frozen=True, eq=False)
class Symbols:
    """`f` takes left trees to right trees, and `r` takes the vertices (a b c) to the vertices (b a c).

    Without a braiding, `r` has no entries.
    """

    vertices: Vertices
    f: Move
    r: Move

    @staticmethod
    def from_entries(vertices: Vertices, f: Ints, r: Ints | None, values: Array) -> Symbols:
        """From rows as in the export format, whose last column is a place in `values`."""
        number = vertices.number
        a, b, c, d, e, alpha, beta, g, mu, nu, v = f.T
        rows = vertices.row(number(a, b, e, alpha), number(e, c, d, beta))
        columns = [number(b, c, g, mu), number(a, g, d, nu)]
        f_move = Move.of(vertices.row_count, rows, columns, Pooled(values, v).merged())
        a, b, c, mu, nu, v = np.zeros((6, 0), dtype=np.int64) if r is None else r.T
        r_move = Move.of(
            len(vertices), number(a, b, c, mu), [number(b, a, c, nu)], Pooled(values, v).merged()
        )
        return Symbols(vertices, f_move, r_move)

    def f_indices(self) -> Ints:
        """The rows (a, b, c, d, e, alpha, beta, f, mu, nu) of the entries of `f`."""
        v = self.vertices
        (abe, ecd), (bcf, afd) = v.left_trees(self.f.rows()), self.f.targets
        parts = [(v.a, abe), (v.b, abe), (v.b, ecd), (v.c, ecd), (v.c, abe), (v.mu, abe), (v.mu, ecd)]
        parts += [(v.c, bcf), (v.mu, bcf), (v.mu, afd)]
        return np.stack([field.astype(np.int32)[vertex] for field, vertex in parts], axis=1)

    def r_indices(self) -> Ints:
        """The rows (a, b, c, mu, nu) of the entries of `r`."""
        v, source = self.vertices, self.r.rows()
        return np.stack(
            [v.a[source], v.b[source], v.c[source], v.mu[source], v.mu[self.r.targets[0]]], axis=1
        )


def vertex_move(vertices: Vertices, blocks: Iterable[tuple[int, int, int, Array]]) -> Move:
    """The map that takes the vertices (a b c) to the vertices (b a c) by the given matrices."""
    nothing = np.zeros(0, dtype=np.int64)
    sources, targets, values = [nothing], [nothing], [Array.of_integers(nothing)]
    for a, b, c, block in blocks:
        mu, nu = np.indices(block.shape).reshape(2, -1)
        sources.append(vertices.number(a, b, c, mu))
        targets.append(vertices.number(b, a, c, nu))
        values.append(block.reshape(-1))
    pooled = Pooled.of(Array.concatenate(values))
    return Move.of(len(vertices), np.concatenate(sources), [np.concatenate(targets)], pooled)
