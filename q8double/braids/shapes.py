"""Fusion trees of any shape, as sums of the trees that are fused from the left.

A shape is a position, or a pair of shapes: ((1, 2), (3, 4)) fuses two pairs. A labelling gives the charge
and multiplicity index of each vertex, in the order in which the brackets close.
"""

import re
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any, TypeAlias

from q8double.braids.lengths import Vertex
from q8double.braids.matrices import Ordering, columns_of
from q8double.braids.moves import Tree, TreeStep, moves_of, summed
from q8double.braids.states import State
from q8double.categories.category import Category
from q8double.common.errors import InputError, abridged
from q8double.exact.array import Array
from q8double.exact.number import ONE, Cyclotomic

Shape: TypeAlias = "int | tuple[Shape, Shape]"
Labelling = tuple[TreeStep, ...]

_EXAMPLE = "a tree brackets the positions two at a time and in order, as in ((1,2),(3,4))"


def left_shape(count: int) -> Shape:
    """(((1, 2), 3), ...)."""
    first: Shape = 1
    return reduce(lambda shape, position: (shape, position), range(2, count + 1), first)


def _tokens(tree: Any) -> Iterator[str]:
    pending = [tree]
    while pending:
        part = pending.pop()
        if isinstance(part, list | tuple):
            yield "("
            pending += [")", *reversed(part)]
        else:
            yield str(part)


def read_shape(tree: Any, count: int) -> Shape:
    """The shape of `count` anyons, from text or from nested pairs. None is the tree fused from the left."""
    if tree is None:
        return left_shape(count)
    if isinstance(tree, str):
        tokens = iter(re.findall(r"[0-9]+|[^\s,]", tree.replace("[", "(").replace("]", ")")))
    else:
        tokens = _tokens(tree)
    refusal = InputError(f"{abridged(str(tree))} is no tree of {count} anyons; {_EXAMPLE}")
    opened: list[list[Shape]] = [[]]
    leaves = 0
    for token in tokens:
        if token == "(" and len(opened) <= count:
            opened.append([])
        elif token == ")" and len(opened) > 1 and len(opened[-1]) == 2:
            left, right = opened.pop()
            opened[-1].append((left, right))
        elif token == str(leaves + 1) and leaves < count:
            leaves += 1
            opened[-1].append(leaves)
        else:
            raise refusal
    if len(opened) > 1 or leaves < count or len(opened[0]) > 2:
        raise refusal
    # The outermost brackets may be left out.
    return opened[0][0] if len(opened[0]) == 1 else (opened[0][0], opened[0][1])


def shape_text(shape: Shape) -> str:
    return str(shape) if isinstance(shape, int) else f"({shape_text(shape[0])},{shape_text(shape[1])})"


def positions_of(shape: Shape) -> range:
    """The positions of the shape's anyons."""
    first = last = shape
    while not isinstance(first, int):
        first = first[0]
    while not isinstance(last, int):
        last = last[1]
    return range(first, last + 1)


@lru_cache(maxsize=4096)
def total_charges(category: Category, anyons: Ordering) -> list[int]:
    """The total charges that these anyons can have."""
    charges = {0}
    for anyon in anyons:
        charges = {c for before in charges for c in category.outcomes(before, anyon)}
    return sorted(charges)


def _anyons_of(shape: Shape, anyons: Ordering) -> Ordering:
    positions = positions_of(shape)
    return anyons[positions.start - 1 : positions.stop - 1]


@lru_cache(maxsize=4096)
def labellings(category: Category, shape: Shape, anyons: Ordering, total: int) -> list[Labelling]:
    """The basis of that shape, in increasing order."""
    if isinstance(shape, int):
        return [()] if anyons[shape - 1] == total else []
    left, right = shape
    return sorted(
        (*first, *second, (total, mu))
        for a in total_charges(category, _anyons_of(left, anyons))
        for b in total_charges(category, _anyons_of(right, anyons))
        for mu in range(category.fusion[a, b, total])
        for first in labellings(category, left, anyons, a)
        for second in labellings(category, right, anyons, b)
    )


def _halves(
    shape: "tuple[Shape, Shape]", labelling: Labelling
) -> tuple[tuple[Shape, Labelling], tuple[Shape, Labelling]]:
    left_vertices = len(positions_of(shape[0])) - 1
    return (shape[0], labelling[:left_vertices]), (shape[1], labelling[left_vertices:-1])


def total_of(shape: Shape, labelling: Labelling, anyons: Ordering) -> int:
    return anyons[shape - 1] if isinstance(shape, int) else labelling[-1][0]


def brackets_of(shape: Shape) -> Iterator[Shape]:
    """The parts of the shape that are pairs, in the order in which they close."""
    if not isinstance(shape, int):
        yield from brackets_of(shape[0])
        yield from brackets_of(shape[1])
        yield shape


def vertices_of(shape: Shape, labelling: Labelling, anyons: Ordering) -> Iterator[Vertex]:
    """In the order in which the brackets close."""
    if not isinstance(shape, int):
        left, right = _halves(shape, labelling)
        yield from vertices_of(*left, anyons)
        yield from vertices_of(*right, anyons)
        yield (total_of(*left, anyons), total_of(*right, anyons), *labelling[-1])


def as_left_trees(
    category: Category, shape: Shape, labelling: Labelling, anyons: Ordering
) -> dict[Tree, Cyclotomic]:
    """The labelled tree as a sum of trees fused from the left, by F moves from the leaves down."""
    if isinstance(shape, int):
        return {((anyons[shape - 1], 0),): ONE}
    left, right = _halves(shape, labelling)
    attach, run = moves_of(category).attach, _anyons_of(shape[1], anyons)
    right_trees = as_left_trees(category, *right, anyons)
    return summed(
        (first + steps, x * y * z)
        for first, x in as_left_trees(category, *left, anyons).items()
        for second, y in right_trees.items()
        for steps, z in attach(first[-1][0], run, second, labelling[-1]).items()
    )


@lru_cache(maxsize=64)
def basis_in_left_trees(category: Category, shape: Shape, anyons: Ordering, total: int) -> Array:
    """The matrix whose columns are the trees of that shape."""
    basis = labellings(category, shape, anyons, total)
    columns = (as_left_trees(category, shape, labelling, anyons) for labelling in basis)
    return columns_of(State.of(category, anyons, columns), total, len(basis))
