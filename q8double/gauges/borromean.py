"""The Borromean rings, the closure of (s1 s2^-1)^3: an invariant that can tell apart equal S and T.

Mignard and Schauenburg found such categories among the twisted doubles of Z11 : Z5.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from q8double.categories.category import Category
from q8double.exact.array import Array
from q8double.exact.matrices import inverse
from q8double.exact.number import ZERO, Cyclotomic


def _exchange(category: Category, pair: tuple[int, int], trees: list[tuple[int, int, int]]) -> Array:
    """R on the inner vertices of trees (charge, inner index, outer index); rows are sources."""
    blocks = {charge: category.r_matrix(*pair, charge).tolist() for charge in {tree[0] for tree in trees}}
    return Array.of(
        [[blocks[e][mu][nu] if (e, i) == (f, j) else 0 for f, nu, j in trees] for e, mu, i in trees]
    )


def from_symbols(category: Category, a: int, b: int, c: int) -> Cyclotomic:
    total = ZERO
    for d in np.flatnonzero(category.fusion[a, b] @ category.fusion[:, c]).tolist():
        braid = Array.identity(len(category.left_basis(a, b, c, d)))
        for x, y, z in ((a, b, c), (b, c, a), (c, a, b)):
            first = _exchange(category, (x, y), category.left_basis(x, y, z, d))
            second_undone = inverse(_exchange(category, (z, x), category.right_basis(y, z, x, d)))
            there, back = category.f_matrix(y, x, z, d), inverse(category.f_matrix(y, z, x, d))
            braid = braid @ first @ there @ second_undone @ back
        total += category.dimensions[d] * braid.trace().entry()
    return total


def borromean_tensor(category: Category) -> Callable[[int, int, int], Cyclotomic]:
    """The invariant as a function of three anyons, which remembers its values."""
    return cache(category.borromean_formula() or partial(from_symbols, category))
