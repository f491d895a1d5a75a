"""Two bundles of three anyons side by side."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product

from q8double.braids.blocks import BlockTerm, joined_blocks
from q8double.braids.matrices import Ordering, columns_of, trees_of
from q8double.braids.states import State
from q8double.braids.words import Letter, Projector, Word
from q8double.categories.category import Category
from q8double.exact.array import Array
from q8double.exact.number import ONE

BUNDLE = 3


def bundles_of(anyons: Ordering) -> list[Ordering]:
    return [anyons[k : k + BUNDLE] for k in range(0, len(anyons), BUNDLE)]


def bundle_exchange(width: int) -> tuple[int, ...]:
    """First to last, the exchanges that move so many anyons to the right, past as many others."""
    return tuple(k for moved in range(width) for k in range(width + moved, moved, -1))


def pair_states(category: Category, anyons: Ordering, charges: tuple[int, int], joint: int) -> State:
    """The products of two bundles' trees, as the columns of a state of all six anyons."""
    runs = bundles_of(anyons)
    pairs = product(*(trees_of(category, run, charge) for run, charge in zip(runs, charges, strict=True)))
    outer = (charges[0], 0), (joint, 0)
    terms = (BlockTerm(k, outer, [{tree: ONE} for tree in pair]) for k, pair in enumerate(pairs))
    return joined_blocks(category, runs, terms)


@lru_cache(maxsize=1 << 14)
def pair_basis(category: Category, anyons: Ordering, charges: tuple[int, int], joint: int) -> Array:
    """The same as a matrix."""
    state = pair_states(category, anyons, charges, joint)
    return columns_of(state, joint, len({column for column, _ in state.amplitudes}))


def bundle_charges(category: Category, anyons: Ordering) -> list[int]:
    """The total charges that the first three anyons can have."""
    return sorted(
        {d for e in category.outcomes(anyons[0], anyons[1]) for d in category.outcomes(e, anyons[2])}
    )


def partner_charge(category: Category, charge: int, joint: int) -> int:
    """The charge of the second bundle, given that of the first and an abelian joint charge."""
    return category.outcomes(category.duals[charge], joint)[0]


def measured_word(turns: Iterable[int]) -> Word:
    """The word of exchanges given first to last, with M after each s3."""
    letters: list[Letter] = []
    for k in turns:
        letters += [k, Projector(is_measurement=True)] if abs(k) == BUNDLE else [k]
    return Word.in_time_order(letters)
