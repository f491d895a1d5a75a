"""The anyons of D(G): a conjugacy class (the flux) and an irrep of its centraliser (the charge).

In a twisted double the charges of the flux g are projective, with the multiplier theta_g.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from q8double.common.errors import LimitError
from q8double.exact.array import Ints
from q8double.exact.number import Cyclotomic
from q8double.groups.finite import FiniteGroup
from q8double.groups.projective import ProjectiveIrreps
from q8double.models.double.twisting import Twisting

# Verlinde's sum over all anyons must fit in `RingMap.product`.
MAX_DOUBLE_RANK = 2048


@dataclass(frozen=True, eq=False)
class Flux:
    """A class of G, with the centraliser of its first member as a group and as elements of G."""

    number: int
    members: Ints
    centraliser: FiniteGroup
    commuting: Ints
    charges: ProjectiveIrreps


@dataclass(frozen=True, eq=False)
class FluxAndCharge:
    """`row` is the charge's row in the centraliser's table of characters, or of projective ones."""

    name: str
    flux: Flux
    row: int
    degree: int
    twist: Cyclotomic

    @property
    def dimension(self) -> int:
        return len(self.flux.members) * self.degree

    @property
    def basis_fluxes(self) -> Ints:
        """The flux of each basis vector."""
        return np.repeat(self.flux.members, self.degree)


def fluxes_of(twisting: Twisting, name: str) -> list[Flux]:
    group = twisting.group
    too_many = LimitError(f"{name} has more than {MAX_DOUBLE_RANK:,} anyons, the limit on the rank")
    # Untwisted, each central element brings at least as many anyons as there are central elements.
    central = (group.table == group.table.T).all(axis=1).sum()
    if twisting.cocycle.is_trivial and central**2 > MAX_DOUBLE_RANK:
        raise too_many
    fluxes, rank = [], 0
    for number, members in enumerate(group.conjugacy.members):
        g = int(members[0])
        centraliser, commuting = group.centraliser(g), group.commuting_with(g)
        charges = ProjectiveIrreps(centraliser, twisting.multiplier(g, commuting))
        fluxes.append(Flux(number, members, centraliser, commuting, charges))
        rank += len(charges)
        if rank > MAX_DOUBLE_RANK:
            raise too_many
    return fluxes


def sectors_of(twisting: Twisting, fluxes: Sequence[Flux]) -> list[FluxAndCharge]:
    """By class, then by the row of the character table. The twist is chi(g) / chi(e)."""
    group = twisting.group
    sectors: list[FluxAndCharge] = []
    for flux in fluxes:
        own_place = int(flux.commuting.searchsorted(flux.members[0]))
        for row, degree in enumerate(flux.charges.characters.degrees):
            name = f"{group.conjugacy.names[flux.number]}_chi{row}" if sectors else "1"
            sectors.append(FluxAndCharge(name, flux, row, degree, flux.charges.central_value(row, own_place)))
    if twisting.cocycle.is_trivial and is_quaternion_group(group):
        return _with_quaternion_names(sectors)
    return sectors


def is_quaternion_group(group: FiniteGroup) -> bool:
    return group.order == 8 and group.conjugacy.orders == (1, 2, 4, 4, 4)


def _with_quaternion_names(sectors: Sequence[FluxAndCharge]) -> list[FluxAndCharge]:
    """The names of Génetay Johansen and Simula, read off the characters. x, y, z are the classes 4a to 4c."""
    axes = {2: "_x", 3: "_y", 4: "_z"}
    by_spin = {Fraction(0): "Phi", Fraction(1, 2): "Phi_tilde", Fraction(1, 4): "Sigma"}
    kinds = ["1", "1_bar", "rho", "rho_bar", "Delta", "Delta_bar", *by_spin.values(), "Sigma_tilde"]

    def kind_and_axis(sector: FluxAndCharge) -> tuple[str, str]:
        if sector.flux.number in axes:
            return by_spin.get(sector.twist.turn() or Fraction(0), "Sigma_tilde"), axes[sector.flux.number]
        bar = "_bar" * sector.flux.number
        if sector.degree == 2 or sector.row == 0:
            return ("Delta" if sector.row else "1") + bar, ""
        values = sector.flux.centraliser.characters.values
        return "rho" + bar, next(axis for k, axis in axes.items() if values.entry(sector.row, k) == 1)

    named = sorted(((kind_and_axis(s), s) for s in sectors), key=lambda p: (kinds.index(p[0][0]), p[0][1]))
    return [replace(sector, name=kind + axis) for (kind, axis), sector in named]


def aliases_of(twisting: Twisting, sectors: Sequence[FluxAndCharge]) -> dict[str, int]:
    """Every anyon answers to its class and row, and those of the untwisted D(S3) to their letters too."""
    group = twisting.group
    aliases = {f"{group.conjugacy.names[s.flux.number]}_chi{s.row}": k for k, s in enumerate(sectors)}
    if twisting.cocycle.is_trivial and group.order == 6 and len(group.conjugacy.names) == 3:
        aliases |= {letter: k for k, letter in enumerate("ABCDEFGH")}
    return aliases
