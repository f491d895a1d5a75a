"""The tables of a model without multiplicities, from formulas for its symbols."""

from collections.abc import Callable

import numpy as np

from q8double.categories.vertices import Vertices
from q8double.exact.array import Array, Ints
from q8double.exact.number import Cyclotomic
from q8double.exact.pooled import spread


def f_indices(fusion: Ints) -> Ints:
    """Every (a, b, c, d, e, f) for which F^{abc}_d has a row e and a column f."""
    v = Vertices(fusion)
    abe, ecd = v.left_trees(np.arange(v.row_count))
    pair = v.b[abe] * v.rank + v.b[ecd]
    owner, bcf = spread(v.by_pair[pair], v.by_pair[pair + 1])
    abe, ecd = abe[owner], ecd[owner]
    indices = np.column_stack([v.a[abe], v.b[abe], v.b[ecd], v.c[ecd], v.c[abe], v.c[bcf]])
    return np.asarray(indices[fusion[v.a[abe], v.c[bcf], v.c[ecd]] > 0])


def file_rows(trees: Ints, channels: Ints) -> tuple[Ints, Ints]:
    """The F and R rows of the model file, for a list of values that follows the trees, then the channels."""
    f_rows = np.column_stack([np.insert(trees, [5, 5, 6, 6], 0, axis=1), np.arange(len(trees))])
    r_rows = np.column_stack([np.insert(channels, [3, 3], 0, axis=1), len(trees) + np.arange(len(channels))])
    return f_rows, r_rows


def tabulate(
    fusion: Ints, f_symbol: Callable[..., Cyclotomic], r_symbol: Callable[..., Cyclotomic]
) -> tuple[Ints, Ints, Array]:
    """The `entries` of a `TabulatedCategory`, from f_symbol(a, b, c, d, e, f) and r_symbol(a, b, c)."""
    trees, channels = f_indices(fusion), np.argwhere(fusion)
    values = [*(f_symbol(*tree) for tree in trees.tolist()), *(r_symbol(*c) for c in channels.tolist())]
    return *file_rows(trees, channels), Array.of(values)
