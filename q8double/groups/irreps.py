"""Irreducible matrices from a character.

Find a subgroup K with a linear character that occurs once in the irrep. Its unit eigenvector v has the
matrix coefficient <v, g v> = (1/|K|) sum_k conj(lambda(k)) chi(g k), known from characters alone, and the
vectors g v span the irrep. This also serves groups that are not monomial.
"""

from collections.abc import Callable, Iterator
from math import lcm
from typing import NamedTuple

import numpy as np

from q8double.exact.array import Array, Ints
from q8double.exact.gram_schmidt import orthogonal_columns
from q8double.exact.matrices import inverse
from q8double.exact.number import ONE, Cyclotomic
from q8double.groups.multiplication import Multiplication

_SUBGROUPS_TRIED = 4

# From the members of a subgroup to its linear characters, one in each row, on those members.
LinearCharacters = Callable[[Ints], Array]


class Irrep(NamedTuple):
    """matrices[g] in an orthogonal basis whose squared lengths are `weights`; all 1 if it is unitary."""

    matrices: Array
    weights: tuple[Cyclotomic, ...]

    @staticmethod
    def linear(character: Array) -> "Irrep":
        return Irrep(character.reshape(-1, 1, 1), (ONE,))


def working_field(group: Multiplication) -> int:
    """The conductor of the field in which normalisers are sought first."""
    return lcm(group.exponent, 8 if group.order % 2 == 0 else 4)


def _subgroups(group: Multiplication) -> Iterator[list[Ints]]:
    """Subgroups up to conjugacy: those with one generator, then the new ones with two, and so on."""
    everything = np.arange(group.order)
    seen: set[bytes] = set()
    level: list[tuple[list[int], Ints]] = [([], np.array([0]))]
    while level:
        larger = []
        for generators, members in level:
            for g in np.unique(group.table[:, members].min(axis=1))[1:].tolist():
                extended = group.generated_by([*generators, g])
                if extended.tobytes() not in seen:
                    conjugates = np.sort(group.conjugate(everything[:, None], extended), axis=1)
                    seen.update(row.tobytes() for row in conjugates.astype(extended.dtype))
                    larger.append(([*generators, g], extended))
        level = larger
        yield [members for _, members in level]


def _simple_eigenvalues(
    group: Multiplication, character: Array, degree: int, linear_characters: LinearCharacters
) -> list[tuple[Ints, Array]]:
    """Subgroups with a linear character of multiplicity 1, large ones first: they give sparse matrices."""
    found = []
    for generators, level in enumerate(_subgroups(group), start=1):
        for members in level:
            if len(members) * degree > group.order:
                continue
            linear = linear_characters(members)
            multiplicities = ((linear.conjugate() * character[members]).sum(1) / len(members)).entries()
            if ONE in multiplicities:
                found.append((members, linear[multiplicities.index(ONE)]))
                if len(members) * degree == group.order:
                    return found[-1:]
        if found and generators >= 3:
            break
    return sorted(found, key=lambda pair: -len(pair[0]))


def irreducible_matrices(
    group: Multiplication, character: Array, degree: int, linear_characters: LinearCharacters
) -> Irrep | None:
    """A unitary irrep if one of the first few subgroups gives one, and else one with weights.

    `character` has a value for each element. The result is None if no subgroup serves.
    """
    if degree == 1:
        return Irrep.linear(character)
    attempts = []
    for members, linear in _simple_eigenvalues(group, character, degree, linear_characters)[
        :_SUBGROUPS_TRIED
    ]:
        attempts.append(_spanned_by_eigenvector(group, character, members, linear))
        if set(attempts[-1].weights) == {ONE}:
            return attempts[-1]
    return attempts[0] if attempts else None


def _spanned_by_eigenvector(group: Multiplication, character: Array, members: Ints, linear: Array) -> Irrep:
    overlap = (character[group.table[:, members]] * linear.conjugate()).sum(1) / len(members)
    cosets, coset_of = np.unique(group.table[:, members].min(axis=1), return_inverse=True)
    gram = overlap[group.table[group.inverses[cosets, None], cosets]]
    columns, weights = zip(*orthogonal_columns(gram, working_field(group)), strict=True)
    # coordinates[m, t] is the coefficient of basis vector m in t v.
    coordinates = Array.concatenate(
        [(c.conjugate() / w)[None] for c, w in zip(columns, weights, strict=True)]
    )
    spanning = _independent_columns(coordinates)
    moved = group.table[:, cosets[spanning]]
    inside = np.searchsorted(members, group.table[group.inverses[cosets[coset_of]], np.arange(group.order)])
    # g t v is a phase times t' v, for the coset t' K that holds g t.
    images = (coordinates.T[coset_of[moved]] * linear[inside[moved]][..., None]).T
    return Irrep(images @ inverse(coordinates[:, spanning]), weights)


def _independent_columns(coordinates: Array) -> list[int]:
    """For each basis vector, a column in which it is the last to occur, as Gram-Schmidt left them."""
    support = coordinates.support()
    last = len(support) - 1 - support[::-1].argmax(axis=0)
    return [int(np.flatnonzero(last == m)[0]) for m in range(len(support))]
