"""That every F-matrix is square and invertible.

A determinant that is not 0 modulo a prime is not 0. The few matrices that this leaves are inverted exactly.
"""

from collections.abc import Iterator

import numpy as np

from q8double.categories.category import Category
from q8double.common.errors import InputError
from q8double.common.progress import track
from q8double.common.verdict import Checks
from q8double.exact.array import Ints
from q8double.exact.matrices import inverse
from q8double.exact.modulo_primes import ring_maps


def _singular(matrices: Ints, prime: int) -> Ints:
    """Which matrices of a stack are singular modulo the prime, by elimination without division."""
    each, singular = np.arange(len(matrices)), np.zeros(len(matrices), dtype=bool)
    while matrices.shape[1]:
        chosen = matrices[:, :, 0].argmax(axis=1)
        pivot_rows = matrices[each, chosen][:, None]
        singular |= pivot_rows[:, 0, 0] == 0
        matrices[each, chosen] = matrices[:, 0]
        rest = matrices[:, 1:]
        matrices = (rest[:, :, 1:] * pivot_rows[:, :, :1] - rest[:, :, :1] * pivot_rows[:, :, 1:]) % prime
    return singular


def _places_in_groups(groups: Ints) -> Ints:
    """For each member, how many before it are of its group."""
    order = np.argsort(groups, kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return places


def _in_doubt(category: Category, a: int, residues: Ints, prime: int) -> Iterator[tuple[int, ...]]:
    """The (b, c, d) for which F^{abc}_d is not seen to be invertible modulo the prime."""
    v, rank = category.vertices, category.rank
    rows = v.rows_of_pairs(a * rank, (a + 1) * rank)
    (ab, abc), (bc, a_bc) = v.left_trees(rows), v.right_trees(np.full(rank, a), np.arange(rank))
    row_ends = np.ravel_multi_index((v.b[ab], v.b[abc], v.c[abc]), (rank,) * 3)
    column_ends = np.ravel_multi_index((v.a[bc], v.b[bc], v.c[a_bc]), (rank,) * 3)
    ends, matrix_of_tree = np.unique(np.concatenate([row_ends, column_ends]), return_inverse=True)
    of_row, of_column = np.split(matrix_of_tree, [len(rows)])
    heights, widths = (np.bincount(trees, minlength=len(ends)) for trees in (of_row, of_column))
    doubtful = heights != widths

    # The place of each entry: its matrix, row and column. Right trees come in increasing order.
    row, (inner, outer), values = category.symbols.f.apply(rows)
    column = np.searchsorted(bc * len(v) + a_bc, inner.astype(np.int64) * len(v) + outer)
    matrix, i, j = of_row[row], _places_in_groups(of_row)[row], _places_in_groups(of_column)[column]

    sizes = np.where(doubtful, 0, heights)
    place_in_stack, size_of_entry = _places_in_groups(sizes), sizes[matrix]
    for size in np.unique(sizes[sizes > 0]).tolist():
        members, entries = np.flatnonzero(sizes == size), np.flatnonzero(size_of_entry == size)
        stack = np.zeros((len(members), size, size), dtype=np.int64)
        stack[place_in_stack[matrix[entries]], i[entries], j[entries]] = residues[values.ids[entries]]
        doubtful[members] = _singular(stack, prime)
    return zip(*(leg.tolist() for leg in np.unravel_index(ends[doubtful], (rank,) * 3)), strict=True)


def invertibility(category: Category) -> Checks:
    values = category.symbols.f.values.values
    ring_map = next(ring_maps(values.conductor))
    residues = ring_map.numerators(values)
    for a in track(range(category.rank), "inverses of F"):
        for b, c, d in _in_doubt(category, a, residues, ring_map.prime):
            try:
                inverse(category.f_matrix(a, b, c, d))
            except InputError:
                yield 0, f"F[{category.named(a, b, c, d)}] is singular"
    yield category.f_entry_count, None
