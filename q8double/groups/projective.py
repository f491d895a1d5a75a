"""Projective representations: rho(x) rho(y) = multiplier(x, y) rho(x y)."""

from functools import cached_property

import numpy as np

from q8double.exact.array import Ints
from q8double.exact.convert.labelled_matrix import Label
from q8double.exact.number import Cyclotomic
from q8double.groups.characters import CharacterTable, character_table, conjugation_phases, count_irreps
from q8double.groups.cochains import Cochain
from q8double.groups.finite import FiniteGroup, require_order
from q8double.groups.irreps import Irrep


class ProjectiveIrreps:
    """The irreps for one normalised 2-cocycle. For the trivial one they are the group's own."""

    def __init__(self, group: FiniteGroup, multiplier: Cochain) -> None:
        self.group, self.multiplier = group, multiplier
        self._irreps: dict[int, Irrep] = {}

    @cached_property
    def characters(self) -> CharacterTable:
        """The values at the representatives of the group's classes."""
        if self.multiplier.is_trivial:
            return self.group.characters
        return character_table(self.group, self.group.conjugacy, self.multiplier)

    @cached_property
    def phases(self) -> Ints:
        """For each g, the exponent of chi(representative of g) / chi(g), which is the same for all chi."""
        return conjugation_phases(self.group, self.group.conjugacy, self.multiplier)

    def __len__(self) -> int:
        return count_irreps(self.group, self.group.conjugacy, self.multiplier)

    def central_value(self, row: int, g: int) -> Cyclotomic:
        """The scalar as which g acts, for a g that commutes with the whole representation."""
        table = self.characters
        return table.values.entry(row, self.group.conjugacy.class_of[g]) / table.degrees[row]

    def irrep(self, row: int) -> Irrep:
        if self.multiplier.is_trivial:
            return self.group.exact_irrep(row)
        if row not in self._irreps:
            self._irreps[row] = self._from_extension(row)
        return self._irreps[row]

    def _from_extension(self, row: int) -> Irrep:
        multiplier, degree = self.multiplier, self.characters.degrees[row]
        at_representatives = self.characters.values[row][self.group.conjugacy.class_of]
        character = multiplier.rephased(at_representatives, -self.phases)
        if degree == 1:
            return Irrep.linear(character)
        lifted = multiplier.roots(np.arange(multiplier.modulus))[:, None] * character
        matrices, weights = self._extension.irrep_with_character(lifted.reshape(-1), degree)
        return Irrep(matrices[: self.group.order], weights)

    @cached_property
    def _extension(self) -> FiniteGroup:
        """The group of the zeta^s rho(g), numbered s |G| + g. On it the irreps are ordinary ones."""
        order, modulus = self.group.order, self.multiplier.modulus
        name = f"the central extension of {self.group.name} by the twist"
        require_order(name, order * modulus)
        s, g = np.divmod(np.arange(order * modulus), order)
        scalars = (s[:, None] + s + self.multiplier.exponents[np.ix_(g, g)]) % modulus
        table = scalars * order + self.group.table[np.ix_(g, g)]
        return FiniteGroup(name, table, [Label(str(k), str(k)) for k in range(len(table))])
