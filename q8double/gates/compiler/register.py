"""Between states of qubits and states of the anyons that hold them."""

from collections.abc import Iterable
from functools import cache
from math import prod

from q8double.braids.matrices import Ordering, trees_of
from q8double.braids.moves import Tree, moves_of
from q8double.braids.states import State
from q8double.exact.number import ONE, Cyclotomic
from q8double.gates.bundles import BUNDLE, bundled_state, bundles_of
from q8double.gates.qubits import quaternion_double, standard_qubit

# The tree of the bundles' total charges, and the bit in each slot.
Logical = dict[tuple[Tree, tuple[int, ...]], Cyclotomic]


@cache
def bit_trees(bundle: Ordering, charge: int) -> list[tuple[Tree, Cyclotomic]]:
    """|0> and |1>, each a phase times one tree, since frames are monomial."""
    trees, frame = (
        list(trees_of(quaternion_double().category, bundle, charge)),
        standard_qubit(bundle, charge).exact_frames[bundle],
    )
    return [
        next((tree, x) for tree, x in zip(trees, frame[:, bit].entries(), strict=True) if x) for bit in (0, 1)
    ]


def encoded(anyons: Ordering, charges: Iterable[int], logical: Logical) -> State:
    bases = [bit_trees(bundle, charge) for bundle, charge in zip(bundles_of(anyons), charges, strict=True)]
    terms = []
    for (outer, bits), amplitude in logical.items():
        chosen = [basis[bit] for basis, bit in zip(bases, bits, strict=True)]
        terms.append(
            (outer, [tree for tree, _ in chosen], prod((phase for _, phase in chosen), start=amplitude))
        )
    return bundled_state(moves_of(quaternion_double().category), anyons, terms)


def decoded(state: State, charges: tuple[int, ...]) -> Logical:
    """The inverse of `encoded`, for a state whose bundles have these charges."""
    parts: dict[tuple[int, ...], tuple[Cyclotomic, dict[Tree, Cyclotomic]]] = {(): (ONE, state.amplitudes)}
    for slot, bundle in reversed(list(enumerate(bundles_of(state.anyons)))):
        bit_of = {
            tree: (bit, phase.inverse()) for bit, (tree, phase) in enumerate(bit_trees(bundle, charges[slot]))
        }
        parts = {
            (bit_of[tree][0], *bits): (factor * bit_of[tree][1], rest)
            for bits, (factor, amplitudes) in parts.items()
            for tree, rest in State(state.moves, state.anyons, amplitudes)
            .detached(BUNDLE * slot + 1, BUNDLE * (slot + 1))
            .items()
        }
    return {
        (outer, bits): factor * x
        for bits, (factor, amplitudes) in parts.items()
        for outer, x in amplitudes.items()
    }
