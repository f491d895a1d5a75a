"""Squared lengths of trees. Those of one shape are orthogonal, and of length 1 in a unitary gauge."""

from collections.abc import Iterable
from functools import lru_cache
from math import prod

from q8double.braids.moves import Tree
from q8double.categories.category import Category
from q8double.common.errors import InputError
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.sign import is_positive

# (a, b, c, mu): a and b fuse to c, with the multiplicity index mu.
Vertex = tuple[int, int, int, int]


@lru_cache(maxsize=1 << 14)
def _of_vertex(category: Category, a: int, b: int, c: int, mu: int) -> Cyclotomic:
    norms = category.norms(a, b, c)
    if norms is None:
        raise InputError(f"{category.name} has no Gram matrices, and its gauge is not known to be unitary")
    if not is_positive(norms[mu]):
        raise InputError(f"the vertex {category.named(a, b, c)} of {category.name} has no positive length")
    return norms[mu]


def squared_length(category: Category, vertices: Iterable[Vertex]) -> Cyclotomic:
    """Of a tree of any shape: the product over its vertices."""
    return prod((_of_vertex(category, *vertex) for vertex in vertices), start=ONE)


@lru_cache(maxsize=1 << 16)
def tree_length(category: Category, anyons: tuple[int, ...], tree: Tree) -> Cyclotomic:
    """The same for a tree that is fused from the left."""
    steps = zip(tree, anyons[1:], tree[1:], strict=False)
    return squared_length(category, ((before, a, c, mu) for (before, _), a, (c, mu) in steps))
