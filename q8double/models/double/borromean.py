"""The Borromean rings of a double, without its F and R symbols."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from q8double.exact.array import Ints
from q8double.exact.number import ZERO, Cyclotomic, root_of_unity
from q8double.models.double.modular import traces
from q8double.models.double.sectors import FluxAndCharge
from q8double.models.double.twisting import Twisting


class FromCharacters:
    """In a double the braid conjugates three fluxes, and acts on each charge by one element of the group.

    So its trace is a sum, over the fluxes that return, of a phase times three characters.
    """

    def __init__(self, twisting: Twisting, sectors: Sequence[FluxAndCharge]) -> None:
        self._twisting, self._sectors = twisting, sectors
        self._fluxes = {sector.flux.number: sector.flux for sector in self._sectors}
        self._terms = cache(self._returning)

    def _braided(self, start: list[Ints]) -> tuple[list[Ints], list[Ints], Ints]:
        """The final fluxes, the element that has acted on each strand, and the exponent of the phase."""
        twisting, group = self._twisting, self._twisting.group
        g, h, k = start
        on_g = on_h = on_k = phase = np.zeros_like(g)
        for _ in range(3):
            # s1: g acts on h, and passes it.
            h = group.conjugate(g, h)
            phase = phase + twisting.theta(h, g, on_h) + twisting.associator(h, g, k)
            on_h = group.table[g, on_h]
            # The inverse of s2: k passes g, and undoes its action on it.
            undo = group.inverses[k]
            g = group.conjugate(undo, g)
            phase = phase + twisting.theta(g, undo, on_g) - twisting.theta(g, undo, k)
            phase = phase - twisting.associator(h, k, g)
            on_g = group.table[undo, on_g]
            (g, h, k), (on_g, on_h, on_k) = (h, k, g), (on_h, on_k, on_g)
        return [g, h, k], [on_g, on_h, on_k], phase

    def _returning(self, *classes: int) -> tuple[list[Cyclotomic], list[list[list[Cyclotomic]]]]:
        """The phase of each term, and characters[strand][charge][term]. The first flux is held fixed."""
        fluxes = [self._fluxes[number] for number in classes]
        grid = np.meshgrid(fluxes[0].members[:1], fluxes[1].members, fluxes[2].members)
        start = [axis.ravel() for axis in grid]
        end, acted, phases = self._braided(start)
        returns = np.all(np.equal(start, end), axis=0)
        if not returns.any():
            return [], []
        modulus = self._twisting.cocycle.modulus
        characters = [
            traces(self._twisting, flux, x[returns], g[returns]).tolist()
            for flux, x, g in zip(fluxes, acted, start, strict=True)
        ]
        return [root_of_unity(k % modulus, modulus) for k in phases[returns].tolist()], characters

    def __call__(self, a: int, b: int, c: int) -> Cyclotomic:
        sectors = [self._sectors[anyon] for anyon in (a, b, c)]
        phases, characters = self._terms(*(sector.flux.number for sector in sectors))
        if not phases:
            return ZERO
        rows = [table[sector.row] for table, sector in zip(characters, sectors, strict=True)]
        terms = (phase * x * y * z for phase, x, y, z in zip(phases, *rows, strict=True))
        return sum(terms, ZERO) * len(sectors[0].flux.members)
