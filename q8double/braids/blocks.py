"""States of a row of blocks: one tree inside each block, and an outer tree that fuses their total charges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate

from q8double.braids.matrices import Ordering
from q8double.braids.moves import Moves, Tree, summed
from q8double.braids.states import State
from q8double.categories.category import Category
from q8double.common.errors import LimitError
from q8double.exact.number import Cyclotomic

MAX_JOINED_AMPLITUDES = 1_000_000

# An outer tree with its step 0, the state of each block, and an amplitude.
BlockTerm = tuple[Tree, Sequence[Mapping[Tree, Cyclotomic]], Cyclotomic]


def runs_of(anyons: Ordering, widths: Sequence[int]) -> list[Ordering]:
    return [anyons[stop - width : stop] for width, stop in zip(widths, accumulate(widths), strict=True)]


def block_trees(category: Category, charges: Sequence[int]) -> Iterator[Tree]:
    """Every outer tree of blocks with these total charges, without its step 0."""
    pending: list[Tree] = [((charges[0], 0),)]
    while pending:
        tree = pending.pop()
        if len(tree) == len(charges):
            yield tree
            continue
        before, charge = tree[-1][0], charges[len(tree)]
        steps = [
            (c, mu)
            for c in category.outcomes(before, charge)
            for mu in range(category.fusion[before, charge, c])
        ]
        pending += [(*tree, step) for step in reversed(steps)]


def joined_blocks(moves: Moves, runs: Sequence[Ordering], terms: Iterable[BlockTerm]) -> State:
    """The sum of the terms, in the trees that fuse all the anyons from the left."""
    found: list[tuple[Tree, Cyclotomic]] = []
    for outer, states, amplitude in terms:
        partial = {outer[:1]: amplitude}
        for run, state, step in zip(runs, states, outer[1:], strict=True):
            partial = summed(
                (tree + steps, x * y * z)
                for tree, x in partial.items()
                for inner, y in state.items()
                for steps, z in moves.attach(tree[-1][0], run, inner, step).items()
            )
            if len(found) + len(partial) > MAX_JOINED_AMPLITUDES:
                raise LimitError(f"the state has more than the limit of {MAX_JOINED_AMPLITUDES:,} amplitudes")
        found += partial.items()
    return State(moves, tuple(a for run in runs for a in run), summed(found))


def split_blocks(state: State, widths: Sequence[int]) -> dict[tuple[Tree, ...], dict[Tree, Cyclotomic]]:
    """The inverse of `joined_blocks`: for each choice of a tree in every block, the outer amplitudes."""
    parts: dict[tuple[Tree, ...], dict[Tree, Cyclotomic]] = {(): state.amplitudes}
    # From the right, so that the positions of the blocks that remain do not move.
    for width, last in reversed(list(zip(widths, accumulate(widths), strict=True))):
        parts = {
            (inner, *later): rest
            for later, amplitudes in parts.items()
            for inner, rest in State(state.moves, state.anyons, amplitudes)
            .detached(last - width + 1, last)
            .items()
        }
    return parts
