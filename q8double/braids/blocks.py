"""States of a row of blocks: one tree inside each block, and an outer tree that fuses their total charges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.braids.moves import Tree, moves_of, summed
from q8double.braids.states import Entry, State
from q8double.categories.category import Category
from q8double.common.errors import LimitError
from q8double.exact.number import ONE, Cyclotomic

MAX_JOINED_AMPLITUDES = 1_000_000


class BlockTerm(NamedTuple):
    """In that column stands the amplitude times the blocks' states, with their charges fused by `outer`."""

    column: int
    outer: Tree
    states: Sequence[Mapping[Tree, Cyclotomic]]
    amplitude: Cyclotomic = ONE


def runs_of(anyons: Ordering, widths: Sequence[int]) -> list[Ordering]:
    return [anyons[stop - width : stop] for width, stop in zip(widths, accumulate(widths), strict=True)]


def block_trees(category: Category, charges: Sequence[int]) -> Iterator[Tree]:
    """Every outer tree of blocks with these total charges."""
    pending: list[Tree] = [()]
    while pending:
        tree = pending.pop()
        if len(tree) == len(charges):
            yield tree
            continue
        before, charge = total_of_tree(tree), charges[len(tree)]
        steps = [
            (c, mu)
            for c in category.outcomes(before, charge)
            for mu in range(category.fusion[before, charge, c])
        ]
        pending += [(*tree, step) for step in reversed(steps)]


def total_of_tree(tree: Tree) -> int:
    """The total charge of no anyons is the vacuum."""
    return tree[-1][0] if tree else 0


def joint_charges_text(names: Sequence[str], outer: Tree) -> str:
    """Of the first two blocks, the first three, and so on."""
    return ", ".join(names[c] + (f" #{mu}" if mu else "") for c, mu in outer[1:])


def joined_blocks(category: Category, runs: Sequence[Ordering], terms: Iterable[BlockTerm]) -> State:
    """The sum of the terms, in the trees that fuse all the anyons from the left."""
    moves = moves_of(category)
    found: list[tuple[Entry, Cyclotomic]] = []
    for column, outer, states, amplitude in terms:
        partial: dict[Tree, Cyclotomic] = {(): amplitude}
        for run, state, step in zip(runs, states, outer, strict=True):
            partial = summed(
                (tree + steps, x * y * z)
                for tree, x in partial.items()
                for inner, y in state.items()
                for steps, z in moves.attach(total_of_tree(tree), run, inner, step).items()
            )
            if len(found) + len(partial) > MAX_JOINED_AMPLITUDES:
                raise LimitError(f"the state has more than the limit of {MAX_JOINED_AMPLITUDES:,} amplitudes")
        found += (((column, tree), x) for tree, x in partial.items())
    return State(moves, tuple(a for run in runs for a in run), summed(found))


def split_blocks(state: State, widths: Sequence[int]) -> dict[tuple[Tree, ...], State]:
    """The inverse of `joined_blocks`: for each choice of the blocks' trees, the state of their charges."""
    parts: dict[tuple[Tree, ...], State] = {(): state}
    # From the right, so that the positions of the blocks that remain do not move.
    for width, last in reversed(list(zip(widths, accumulate(widths), strict=True))):
        parts = {
            (inner, *later): rest
            for later, part in parts.items()
            for inner, rest in part.detached(last - width + 1, last).items()
        }
    return parts
