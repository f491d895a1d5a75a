"""Rows of three-anyon bundles: states written as one tree for each bundle, and one for their charges."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product

from q8double.braids.matrices import Ordering, columns_of, trees_of
from q8double.braids.moves import Moves, Tree, moves_of, summed
from q8double.braids.states import State
from q8double.exact.array import Array
from q8double.exact.number import ONE, Cyclotomic
from q8double.gates.qubits import quaternion_double, standard_qubit
from q8double.models.category import Category

BUNDLE = 3
# First to last, these exchanges move a bundle to the right, past the next one.
BUNDLE_EXCHANGE = (3, 2, 1, 4, 3, 2, 5, 4, 3)


def bundles_of(anyons: Ordering) -> list[Ordering]:
    return [anyons[k : k + BUNDLE] for k in range(0, len(anyons), BUNDLE)]


def same_qubits(first: Ordering, second: Ordering) -> bool:
    return all(sorted(a) == sorted(b) for a, b in zip(bundles_of(first), bundles_of(second), strict=True))


def bundled_state(
    moves: Moves, anyons: Ordering, terms: Iterable[tuple[Tree, Sequence[Tree], Cyclotomic]]
) -> State:
    """The sum of terms, each an outer tree with its step 0, a tree for every bundle, and an amplitude."""
    found = []
    for outer, inner_trees, amplitude in terms:
        partial = [(outer[:1], amplitude)]
        for run, inner, step in zip(bundles_of(anyons), inner_trees, outer[1:], strict=True):
            partial = [
                (tree + steps, x * y)
                for tree, x in partial
                for steps, y in moves.attach(tree[-1][0], run, inner, step).items()
            ]
        found += partial
    return State(moves, anyons, summed(found))


@lru_cache(maxsize=1 << 14)
def pair_basis(category: Category, anyons: Ordering, charges: tuple[int, int], joint: int) -> Array:
    """The products of two bundles' trees, as columns in the fusion space of all six anyons."""
    bases = (trees_of(category, run, charge) for run, charge in zip(bundles_of(anyons), charges, strict=True))
    pairs = list(product(*bases))
    terms = ((((0, k), (charges[0], 0), (joint, 0)), pair, ONE) for k, pair in enumerate(pairs))
    return columns_of(bundled_state(moves_of(category), anyons, terms), joint, len(pairs))


@lru_cache(maxsize=1 << 14)
def two_qubit_states(anyons: Ordering, charges: tuple[int, int], joint: int, mirrored: bool = False) -> Array:
    """|00> to |11> of two D(Q8) qubits in their frames; `mirrored` fuses the second from the right."""
    left, right = bundles_of(anyons)
    frames = (
        standard_qubit(left, charges[0]).exact_frames[left],
        standard_qubit(right, charges[1], mirrored).exact_frames[right],
    )
    return pair_basis(quaternion_double().category, anyons, charges, joint) @ frames[0].kron(frames[1])


def bundle_charges(category: Category, anyons: Ordering) -> list[int]:
    """The total charges that the first three anyons can have."""
    return sorted(
        {d for e in category.outcomes(anyons[0], anyons[1]) for d in category.outcomes(e, anyons[2])}
    )


def partner_charge(category: Category, charge: int, joint: int) -> int:
    """The charge of the second bundle, given that of the first and an abelian joint charge."""
    return category.outcomes(category.duals[charge], joint)[0]
