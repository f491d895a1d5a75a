"""The anyons of D(G): a conjugacy class (the flux) and an irrep of its centraliser (the charge)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from q8double.common.errors import LimitError
from q8double.exact.array import Ints
from q8double.exact.number import Cyclotomic
from q8double.groups.finite import FiniteGroup
from q8double.models.category import MAX_RANK


@dataclass(frozen=True, eq=False)
class Flux:
    """A class of G, with the centraliser of its first member as a group and as elements of G."""

    number: int
    members: Ints
    centraliser: FiniteGroup
    commuting: Ints


@dataclass(frozen=True, eq=False)
class Sector:
    """`row` is the charge's row in the centraliser's character table."""

    name: str
    flux: Flux
    row: int
    degree: int
    twist: Cyclotomic

    @property
    def dimension(self) -> int:
        return len(self.flux.members) * self.degree


def fluxes_of(group: FiniteGroup) -> list[Flux]:
    too_many = LimitError(f"D({group.name}) has more than {MAX_RANK} anyons, the limit on the rank")
    # Each central element brings at least as many anyons as there are central elements.
    if (group.table == group.table.T).all(axis=1).sum() ** 2 > MAX_RANK:
        raise too_many
    fluxes, rank = [], 0
    for number, members in enumerate(group.conjugacy.members):
        g = int(members[0])
        fluxes.append(Flux(number, members, group.centraliser(g), group.commuting_with(g)))
        rank += len(fluxes[-1].centraliser.conjugacy.names)
        if rank > MAX_RANK:
            raise too_many
    return fluxes


def sectors_of(group: FiniteGroup, fluxes: Sequence[Flux]) -> list[Sector]:
    """By class, then by the row of the character table. The twist is chi(g) / chi(e)."""
    sectors: list[Sector] = []
    for flux in fluxes:
        table = flux.centraliser.characters
        own_class = flux.centraliser.conjugacy.class_of[flux.commuting.searchsorted(flux.members[0])]
        for row, degree in enumerate(table.degrees):
            name = f"{group.conjugacy.names[flux.number]}_chi{row}" if sectors else "1"
            sectors.append(Sector(name, flux, row, degree, table.values.entry(row, own_class) / degree))
    return _with_quaternion_names(sectors) if is_quaternion_group(group) else sectors


def is_quaternion_group(group: FiniteGroup) -> bool:
    return group.order == 8 and group.conjugacy.orders == (1, 2, 4, 4, 4)


def _with_quaternion_names(sectors: Sequence[Sector]) -> list[Sector]:
    """The names of Génetay Johansen and Simula, read off the characters. x, y, z are the classes 4a to 4c."""
    axes = {2: "_x", 3: "_y", 4: "_z"}
    by_spin = {Fraction(0): "Phi", Fraction(1, 2): "Phi_tilde", Fraction(1, 4): "Sigma"}
    kinds = ["1", "1_bar", "rho", "rho_bar", "Delta", "Delta_bar", *by_spin.values(), "Sigma_tilde"]

    def kind_and_axis(sector: Sector) -> tuple[str, str]:
        if sector.flux.number in axes:
            return by_spin.get(sector.twist.turn() or Fraction(0), "Sigma_tilde"), axes[sector.flux.number]
        bar = "_bar" * sector.flux.number
        if sector.degree == 2 or sector.row == 0:
            return ("Delta" if sector.row else "1") + bar, ""
        values = sector.flux.centraliser.characters.values
        return "rho" + bar, next(axis for k, axis in axes.items() if values.entry(sector.row, k) == 1)

    named = sorted(((kind_and_axis(s), s) for s in sectors), key=lambda p: (kinds.index(p[0][0]), p[0][1]))
    return [replace(sector, name=kind + axis) for (kind, axis), sector in named]


def aliases_of(group: FiniteGroup, sectors: Sequence[Sector]) -> dict[str, int]:
    """Every anyon answers to its class and row, and those of D(S3) to the customary letters as well."""
    aliases = {f"{group.conjugacy.names[s.flux.number]}_chi{s.row}": k for k, s in enumerate(sectors)}
    if group.order == 6 and len(group.conjugacy.names) == 3:
        aliases |= {letter: k for k, letter in enumerate("ABCDEFGH")}
    return aliases
