"""The irreducible representations of D(G), induced from the centralisers."""

from typing import NamedTuple

import numpy as np

from q8double.exact.array import Array, Ints
from q8double.models.double.sectors import FluxAndCharge
from q8double.models.double.twisting import Twisting


class Module(NamedTuple):
    """P_h g acts as action[g], followed by the projector on the basis vectors k with fluxes[k] = h.

    The basis is t v_m: for each member t g t^-1 of the class in turn, all basis vectors v_m of the charge.
    It is orthogonal, with the squared lengths `weights`.
    """

    fluxes: Ints
    action: Array
    weights: Array

    @property
    def is_unitary(self) -> bool:
        return set(self.weights.entries()) == {1}

    def matrices(self, basis_numbers: Ints) -> Array:
        """The matrices of the P_h g with the numbers h * |G| + g."""
        h, g = np.divmod(basis_numbers, len(self.action))
        return self.action[g] * Array.of_integers(self.fluxes[:, None] == h[..., None, None])

    def inverse_weights(self) -> Array:
        return Array.of([weight.inverse() for weight in self.weights.entries()])


def induced_module(twisting: Twisting, sector: FluxAndCharge) -> Module:
    """g sends t v to phase t' pi(z) v, where g t = phase t' z with z in the centraliser."""
    group, flux = twisting.group, sector.flux
    irrep = flux.charges.irrep(sector.row)
    g = np.arange(group.order)[:, None]
    stabilising, phases = twisting.transported(g, flux.members)
    on_charge = irrep.matrices[flux.commuting.searchsorted(stabilising)]
    on_charge = twisting.cocycle.rephased(on_charge, phases[..., None, None])

    size, degree = len(flux.members), sector.degree
    targets = flux.members.searchsorted(group.conjugate(g, flux.members))
    blocks = on_charge.scatter((group.order, size, size, degree, degree), (g, targets, np.arange(size)))
    action = blocks.transpose(0, 1, 3, 2, 4).reshape(group.order, size * degree, size * degree)
    return Module(sector.basis_fluxes, action, Array.of(irrep.weights * size))
