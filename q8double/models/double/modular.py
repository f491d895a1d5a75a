"""S and the fusion rules of D(G), from characters alone."""

from collections.abc import Sequence

import numpy as np

from q8double.common.progress import track
from q8double.exact.array import Array, Ints
from q8double.exact.residues import multiply_residues, residues, splitting_prime
from q8double.groups.finite import FiniteGroup
from q8double.models.double.sectors import Flux, Sector


def s_matrix(group: FiniteGroup, fluxes: Sequence[Flux], sectors: Sequence[Sector]) -> Array:
    """S_ab = (1/|G|) times the sum of conj(chi_a(h) chi_b(g)) over commuting g and h of flux a and b.

    Up to conjugation, such a pair is a flux with a class of its centraliser.
    """
    classes = group.conjugacy
    sizes = [len(flux.centraliser.conjugacy.names) for flux in fluxes]
    starts = np.cumsum([0, *sizes])
    rank = len(sectors)
    tables = [flux.centraliser.characters.values.conjugate() for flux in fluxes]
    blocks = [
        t.scatter((len(t), rank), np.s_[:, k : k + len(t)]) for t, k in zip(tables, starts, strict=False)
    ]
    characters = Array.concatenate(blocks)
    rows = []
    for flux, table in zip(fluxes, tables, strict=True):
        inner = flux.centraliser.conjugacy
        swapped = []
        for h in flux.commuting[inner.representatives]:
            other = fluxes[classes.class_of[h]]
            g = group.conjugate(group.inverses[classes.transporter[h]], flux.members[0])
            swapped.append(
                starts[other.number] + other.centraliser.conjugacy.class_of[other.commuting.searchsorted(g)]
            )
        pair_counts = Array.of_integers(np.array([len(m) * len(flux.members) for m in inner.members]))
        rows.append((table * pair_counts) @ characters[:, swapped].T)
    order = np.array([starts[sector.flux.number] + sector.row for sector in sectors])
    return Array.concatenate(rows)[order[:, None], order] / group.order


def verlinde(group: FiniteGroup, fluxes: Sequence[Flux], sectors: Sequence[Sector], s: Array) -> Ints:
    """N^{ab}_c = sum_x S_ax S_bx conj(S_cx) / S_0x.

    This is an integer from 0 to d_a, and d_a <= |G|, so its residue modulo a prime above |G| decides it.
    Only the c whose flux is a product of those of a and b are computed.
    """
    p, root = splitting_prime(s.conductor, above=group.order)
    image, conjugate = residues(s, p, root), residues(s, p, pow(root, -1, p))
    weighted = conjugate * np.array([pow(x, -1, p) for x in image[0].tolist()]) % p
    flux_of = np.array([sector.flux.number for sector in sectors])
    with_flux = [np.flatnonzero(flux_of == flux.number) for flux in fluxes]
    fusion = np.zeros((len(sectors),) * 3, dtype=np.int32)
    for first in track(fluxes, "fusion rules"):
        for second in fluxes[first.number :]:
            a, b = with_flux[first.number], with_flux[second.number]
            reached = np.zeros(len(fluxes), dtype=bool)
            reached[group.conjugacy.class_of[group.table[first.members[0], second.members]]] = True
            c = np.flatnonzero(reached[flux_of])
            block = multiply_residues(image[a, None] * image[b] % p, weighted[c].T, p)
            fusion[np.ix_(a, b, c)], fusion[np.ix_(b, a, c)] = block, block.swapaxes(0, 1)
    return fusion
