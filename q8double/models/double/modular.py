"""S and the fusion rules of D(G), from characters alone."""

from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, product
from math import lcm
from typing import NamedTuple

import numpy as np

from q8double.common.progress import track
from q8double.exact.array import Array, Ints
from q8double.exact.modulo_primes import RingMap, small_ring_map
from q8double.exact.number import ZERO
from q8double.models.double.sectors import Flux, FluxAndCharge
from q8double.models.double.twisting import Twisting


def traces(twisting: Twisting, flux: Flux, g: Ints, h: Ints) -> Array:
    """[charge, pair]: the trace of P_h g, for commuting pairs with h in the flux's class."""
    charges = flux.charges
    stabilising, phases = twisting.transported(g, h)
    z = flux.commuting.searchsorted(stabilising)
    at_representatives = charges.characters.values[:, flux.centraliser.conjugacy.class_of[z]]
    return twisting.cocycle.rephased(
        charges.multiplier.rephased(at_representatives, -charges.phases[z]), phases
    )


class _FluxPair(NamedTuple):
    """Between the anyons of two fluxes, |G| conj(S) = left @ right."""

    rows: Ints
    columns: Ints
    left: Array
    right: Array


class _Residues(NamedTuple):
    """S_ax and conj(S_ax) / S_0x, and the twists, modulo a prime above |G|."""

    ring_map: RingMap
    s: Ints
    weighted: Ints
    twists: Ints


class ModularData:
    """S_ab = (1/|G|) times the sum of conj(chi_a(P_g h) chi_b(P_h g)) over commuting g and h.

    Up to conjugation, such a pair is the first member g of a flux with a class of its centraliser. All is
    done flux by flux, since a block holds far fewer roots of unity than all of a twisted S.
    """

    def __init__(self, twisting: Twisting, fluxes: Sequence[Flux], sectors: Sequence[FluxAndCharge]) -> None:
        self.twisting, self.group, self.fluxes, self.sectors = twisting, twisting.group, fluxes, sectors
        self.flux_of = np.array([sector.flux.number for sector in sectors])
        # The anyons of each flux, in the order of its charges.
        by_charge = np.argsort([sector.row for sector in sectors], kind="stable")
        self.with_flux = [by_charge[self.flux_of[by_charge] == flux.number] for flux in fluxes]

    def _block_rows(self, wanted: Container[int]) -> Iterator[list[_FluxPair]]:
        """For each of the wanted fluxes, its blocks with those of them that it commutes with."""
        pairs = [
            (flux.members[0], flux.commuting[members[0]], len(members) * len(flux.members))
            for flux in self.fluxes
            for members in flux.centraliser.conjugacy.members
        ]
        g, h, conjugates = np.array(pairs).T
        flux_of_g, flux_of_h = self.group.conjugacy.class_of[g], self.group.conjugacy.class_of[h]
        fluxes = [flux for flux in self.fluxes if flux.number in wanted]
        of_first = {
            flux.number: flux.charges.characters.values
            * Array.of_integers(conjugates[flux_of_g == flux.number])
            for flux in fluxes
        }
        for flux in fluxes:
            with_h = flux_of_h == flux.number
            of_second = traces(self.twisting, flux, g[with_h], h[with_h])
            yield [
                _FluxPair(
                    self.with_flux[flux.number],
                    self.with_flux[other],
                    of_second[:, flux_of_g[with_h] == other],
                    of_first[other][:, with_h[flux_of_g == other]].T,
                )
                for other in np.unique(flux_of_g[with_h]).tolist()
                if other in wanted
            ]

    @cached_property
    def _all_block_rows(self) -> list[list[_FluxPair]]:
        return list(self._block_rows(range(len(self.fluxes))))

    def s_matrix(self) -> Array:
        rows = []
        for blocks in self._all_block_rows:
            row = Array.concatenate([block.left @ block.right for block in blocks], axis=1)
            columns = np.concatenate([block.columns for block in blocks])
            rows.append(row.scatter((len(row), len(self.sectors)), np.s_[:, columns]))
        order = np.argsort(np.concatenate(self.with_flux))
        return Array.concatenate(rows)[order].conjugate() / self.group.order

    def s_entries(self, anyons: Sequence[int]) -> Ints:
        """The part of S between these anyons, as an array of single numbers."""
        chosen, places = np.unique(anyons, return_inverse=True)
        entries = np.full((len(chosen), len(chosen)), ZERO, dtype=object)
        for blocks in self._block_rows(set(self.flux_of[list(anyons)].tolist())):
            for rows, columns, left, right in blocks:
                # S is symmetric.
                if self.flux_of[rows[0]] > self.flux_of[columns[0]]:
                    continue
                in_rows, in_columns = np.isin(rows, chosen), np.isin(columns, chosen)
                part = (left[in_rows].conjugate() / self.group.order) @ right[:, in_columns].conjugate()
                a, b = chosen.searchsorted(rows[in_rows]), chosen.searchsorted(columns[in_columns])
                values = np.array(part.entries(), dtype=object).reshape(part.shape)
                entries[np.ix_(a, b)], entries[np.ix_(b, a)] = values, values.T
        return entries[np.ix_(places, places)]

    @cached_property
    def _residues(self) -> _Residues:
        blocks = [block for row in self._all_block_rows for block in row]
        twists = Array.of([sector.twist for sector in self.sectors])
        n = lcm(twists.conductor, *(lcm(block.left.conductor, block.right.conductor) for block in blocks))
        ring_map = small_ring_map(n, above=max(self.group.order, 2))
        p = ring_map.prime
        s, conjugate = np.zeros((2, len(self.sectors), len(self.sectors)), dtype=np.int64)
        scale = pow(self.group.order, -1, p)
        for matrix, to_residues in ((s, ring_map.conjugate()), (conjugate, ring_map)):
            for rows, columns, left, right in blocks:
                part = ring_map.product(to_residues.image(left), to_residues.image(right))
                matrix[rows[:, None], columns] = part * scale % p
        weighted = conjugate * np.array([pow(x, -1, p) for x in s[0].tolist()]) % p
        return _Residues(ring_map, s, weighted, ring_map.image(twists))

    @cached_property
    def _flux_products(self) -> Ints:
        """[g, h, k]: whether the class k lies in the product of the classes g and h."""
        class_of = self.group.conjugacy.class_of
        reached = np.zeros((len(self.fluxes),) * 3, dtype=bool)
        for flux in self.fluxes:
            reached[flux.number, class_of, class_of[self.group.table[flux.members[0]]]] = True
        return reached

    def verlinde(self, a: Ints, b: Ints, c: Ints) -> Ints:
        """N^{ab}_c = sum_x S_ax S_bx conj(S_cx) / S_0x, for all triples from three arrays of anyons.

        This is an integer from 0 to d_a, and d_a <= |G|, so its residue modulo a prime above |G| decides it.
        Only the c whose flux is a product of those of a and b are computed.
        """
        ring_map, s, weighted, _ = self._residues
        fusion = np.zeros((len(a), len(b), len(c)), dtype=np.int32)
        flux_of_a, flux_of_b, flux_of_c = self.flux_of[a], self.flux_of[b], self.flux_of[c]
        is_symmetric = np.array_equal(a, b)
        if is_symmetric:
            pairs = list(combinations_with_replacement(np.unique(flux_of_a), 2))
        else:
            pairs = list(product(np.unique(flux_of_a), np.unique(flux_of_b)))
        is_whole = fusion.size == len(s) ** 3
        for first, second in track(pairs, "fusion rules") if is_whole else pairs:
            k = np.flatnonzero(self._flux_products[first, second, flux_of_c])
            if not len(k):
                continue
            i, j = np.flatnonzero(flux_of_a == first), np.flatnonzero(flux_of_b == second)
            block = ring_map.product(ring_map.reduced(s[a[i], None] * s[b[j]]), weighted[c[k]].T)
            fusion[np.ix_(i, j, k)] = block
            if is_symmetric:
                fusion[np.ix_(j, i, k)] = block.swapaxes(0, 1)
        return fusion

    @cached_property
    def indicators(self) -> list[int]:
        """Bantay's sum with Verlinde's formula put in: nu_a = sum_x u_x v_x conj(S_ax) / S_0x.

        Here u_x = sum_b S_0b theta_b^2 S_bx, and v has theta^-2. An odd prime tells 1, 0 and -1 apart.
        """
        ring_map, s, weighted, twists = self._residues
        p = ring_map.prime
        u, v = (
            ring_map.product(s[0] * np.array([pow(x, power, p) for x in twists.tolist()]) % p, s)
            for power in (2, -2)
        )
        return [x - p if 2 * x > p else x for x in ring_map.product(weighted, u * v % p).tolist()]
