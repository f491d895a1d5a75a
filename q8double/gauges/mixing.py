"""A guess at the matrices of a gauge on the vertices with multiplicities.

A gauge obeys U(source) M = M' U(target) for each matrix M of F or R. Once the factors of the other vertices
are known, this is linear wherever each of the two trees has at most one vertex with a multiplicity.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import prod

import numpy as np

from q8double.categories.category import Category
from q8double.categories.symbols import Symbols
from q8double.exact.array import Array, Ints
from q8double.exact.echelon import Echelon, Row
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.gauges.transformed import Matrices

_Tree = tuple[int, ...]
_CONSTANT = 0


class _Unknowns:
    """The entries of all the matrices, numbered from 1, row by row."""

    def __init__(self, category: Category, factors: Sequence[Cyclotomic]) -> None:
        vertices = category.vertices
        self.factors, self.mu = factors, vertices.mu.tolist()
        self.sizes: Ints = category.fusion[vertices.a, vertices.b, vertices.c]
        widths = self.sizes * (self.sizes > 1)
        self.row_start = (1 + np.cumsum(widths) - widths).tolist()
        self.count = 1 + int(widths.sum())

    def terms(self, tree: _Tree, as_row: bool) -> Iterator[tuple[_Tree, int, Cyclotomic]]:
        """The row or column of U at this tree: each entry's other tree, unknown and coefficient."""
        known = prod((self.factors[v] for v in tree if self.sizes[v] == 1), start=ONE)
        slot = next((k for k, v in enumerate(tree) if self.sizes[v] > 1), None)
        if slot is None:
            yield tree, _CONSTANT, known
            return
        vertex = tree[slot]
        first = vertex - self.mu[vertex]
        for other in range(first, first + self.sizes[vertex]):
            row, column = (vertex, other) if as_row else (other, vertex)
            yield (*tree[:slot], other, *tree[slot + 1 :]), self.row_start[row] + self.mu[column], known


def _linear_entries(symbols: Symbols, sizes: Ints, with_r: bool) -> Iterator[tuple[_Tree, _Tree, Cyclotomic]]:
    moves = [(symbols.vertices.left_trees(symbols.f.rows()), symbols.f), ((symbols.r.rows(),), symbols.r)]
    for slots, move in moves if with_r else moves[:1]:
        sources, targets = np.column_stack(slots), np.column_stack(move.targets)
        unknown_matrices = np.maximum((sizes[sources] > 1).sum(axis=1), (sizes[targets] > 1).sum(axis=1))
        values = move.values.values.entries()
        for k in np.flatnonzero(unknown_matrices == 1).tolist():
            yield tuple(sources[k].tolist()), tuple(targets[k].tolist()), values[move.values.ids[k]]


def guess_matrices(
    category: Category, target: Symbols, factors: Sequence[Cyclotomic], with_r: bool
) -> Matrices:
    """One solution of the linear equations. It may be singular, and it may fail the other equations."""
    unknowns = _Unknowns(category, factors)
    equations: defaultdict[tuple[_Tree, _Tree], Row] = defaultdict(lambda: defaultdict(lambda: ZERO))
    for old_source, old_target, value in _linear_entries(category.symbols, unknowns.sizes, with_r):
        for new_source, unknown, known in unknowns.terms(old_source, as_row=False):
            equations[new_source, old_target][unknown] += known * value
    for new_source, new_target, value in _linear_entries(target, unknowns.sizes, with_r):
        for old_target, unknown, known in unknowns.terms(new_target, as_row=True):
            equations[new_source, old_target][unknown] -= known * value

    distinct = dict.fromkeys(tuple(sorted(row.items())) for row in equations.values())
    entries = [ZERO] * unknowns.count
    for weight, solution in enumerate(Echelon(map(dict, distinct)).solutions(unknowns.count), start=1):
        for unknown, value in solution.items():
            entries[unknown] += weight * value

    matrices = {}
    for a, b, c in np.argwhere(category.fusion > 1).tolist():
        size, start = (
            int(category.fusion[a, b, c]),
            unknowns.row_start[int(category.vertices.number(a, b, c))],
        )
        matrices[a, b, c] = Array.of(entries[start : start + size * size]).reshape(size, size)
    return matrices
