"""Clebsch-Gordan coefficients from projection operators, and the R symbols that follow from them.

The vectors of flux g in a x b carry a representation W of the centraliser Z of g. For a charge pi of degree
d, P_m = (d/|Z|) sum_z pi(z)^-1[0, m] W(z) maps the first basis vector of each copy of pi to the m-th. An
orthogonal basis of the image of P_0 numbers the copies; G carries them to the other fluxes of the class.
The fusion rules are not used, so the number of copies is a second derivation of them.
In a twisted double, W and pi are projective with the same multiplier, which cancels in P_m.
"""

from collections.abc import Iterator, Sequence
from math import lcm
from typing import NamedTuple

import numpy as np

from q8double.exact.array import Array, Ints
from q8double.exact.gram_schmidt import orthogonal_columns
from q8double.exact.number import Cyclotomic
from q8double.groups.irreps import working_field
from q8double.models.double.modules import Module, induced_module
from q8double.models.double.sectors import Flux, FluxAndCharge
from q8double.models.double.twisting import Twisting


class Splitting(NamedTuple):
    """X_mu sends basis vector (t, m) of c to sum_s values[mu, t, s, m] (left[t, s] x right[t, s]).

    `duals` holds in the same way the maps back to c, for which dual_mu X_nu is 1 or 0 as mu = nu or not.
    """

    left: Ints
    right: Ints
    values: Array
    duals: Array
    norms: tuple[Cyclotomic, ...]

    def indices(self) -> list[Ints]:
        """For each entry of `values` in turn: mu, and the basis vectors of a, b and c."""
        mu, t, s, m = np.indices(self.values.shape).reshape(4, -1)
        return [mu, self.left[t, s], self.right[t, s], t * self.values.shape[3] + m]


class _Pairs(NamedTuple):
    """The basis vectors left[t, s] x right[t, s] of first x second whose flux is member t of a class."""

    first: Module
    second: Module
    left: Ints
    right: Ints
    are_orthonormal: bool


class TensorProducts:
    """The modules of D(G) and the splittings of their products, each computed when first asked for."""

    def __init__(self, twisting: Twisting, fluxes: Sequence[Flux], sectors: Sequence[FluxAndCharge]) -> None:
        self.twisting, self.group, self.fluxes, self.sectors = twisting, twisting.group, fluxes, sectors
        self._field = lcm(working_field(self.group), self.group.exponent * twisting.cocycle.modulus)
        self._modules: dict[int, Module] = {}
        self._projections: dict[int, Array] = {}
        self._splittings: dict[tuple[int, int], dict[int, Splitting]] = {}

    def module(self, a: int) -> Module:
        if a not in self._modules:
            self._modules[a] = induced_module(self.twisting, self.sectors[a])
        return self._modules[a]

    def splittings(self, a: int, b: int) -> dict[int, Splitting]:
        """The splitting of a x b for each c that occurs."""
        if (a, b) not in self._splittings:
            total_flux = self.group.table[self.module(a).fluxes[:, None], self.module(b).fluxes]
            found: dict[int, Splitting] = {}
            for number in sorted(set(self.group.conjugacy.class_of[total_flux].flat)):
                found |= self._split_flux(a, b, total_flux, self.fluxes[number])
            self._splittings[a, b] = dict(sorted(found.items()))
        return self._splittings[a, b]

    def dense(self, a: int, b: int, c: int) -> Array:
        """X[mu, i * dim(b) + j, k]."""
        splitting = self.splittings(a, b)[c]
        mu, i, j, k = splitting.indices()
        dim_a, dim_b, dim_c = (self.sectors[x].dimension for x in (a, b, c))
        shape = len(splitting.norms), dim_a * dim_b, dim_c
        return splitting.values.reshape(-1).scatter(shape, (mu, i * dim_b + j, k))

    def r_matrix(self, a: int, b: int, c: int) -> Array:
        """The exchange sends v x w to g w x v, where g is the flux of v. One vector of c decides R."""
        source, target = self.splittings(a, b)[c], self.splittings(b, a)[c]
        i, j = source.left[0, :, None], source.right[0, :, None]
        moved = self.module(b).action[self.module(a).fluxes[i], target.left[0], j]
        exchange = moved * Array.of_integers(target.right[0] == i)
        return source.values[:, 0, :, 0] @ exchange @ target.duals[:, 0, :, 0].T

    def _charges(self, flux: Flux) -> list[int]:
        return [c for c, sector in enumerate(self.sectors) if sector.flux is flux]

    def _projection_weights(self, flux: Flux) -> Array:
        """The coefficient of each W(z) in each P_m of each charge."""
        if flux.number not in self._projections:
            z, multiplier = flux.centraliser, flux.charges.multiplier
            irreps = [flux.charges.irrep(self.sectors[c].row) for c in self._charges(flux)]
            rows = Array.concatenate(
                [irrep.matrices[z.inverses, 0].T * len(irrep.weights) for irrep in irreps]
            )
            # pi(z)^-1 is pi(z^-1) over the multiplier of z and z^-1.
            phases = -multiplier.exponents[np.arange(z.order), z.inverses]
            self._projections[flux.number] = multiplier.rephased(rows, phases) / z.order
        return self._projections[flux.number]

    def _split_flux(self, a: int, b: int, total_flux: Ints, flux: Flux) -> dict[int, Splitting]:
        """The splittings of a x b into the anyons with this flux."""
        pairs = self._pairs(a, b, total_flux, flux)
        transporters = self.group.conjugacy.transporter[flux.members]
        to_each_flux = self._acting(pairs, transporters, slice(None))

        found = {}
        for c, projections in self._projections_on_charges(pairs, flux):
            copies, norms = self._copies(pairs, projections)
            values = to_each_flux @ copies.reshape(len(norms), 1, *copies.shape[1:])
            found[c] = Splitting(pairs.left, pairs.right, values, self._duals(pairs, c, values, norms), norms)
        return found

    def _pairs(self, a: int, b: int, total_flux: Ints, flux: Flux) -> _Pairs:
        _, *indices = np.nonzero(total_flux == flux.members[:, None, None])
        left, right = (index.reshape(len(flux.members), -1) for index in indices)
        first, second = self.module(a), self.module(b)
        return _Pairs(first, second, left, right, first.is_unitary and second.is_unitary)

    def _projections_on_charges(self, pairs: _Pairs, flux: Flux) -> Iterator[tuple[int, Array]]:
        """Each anyon with this flux that occurs, and its P_m on the pairs of the first flux of the class."""
        width = pairs.left.shape[1]
        centraliser = self._acting(pairs, flux.commuting, slice(1)).reshape(len(flux.commuting), -1)
        projections = (self._projection_weights(flux) @ centraliser).reshape(-1, width, width)
        occurs = np.asarray(projections.support().any(axis=(1, 2)))
        start = 0
        for c in self._charges(flux):
            stop = start + self.sectors[c].degree
            if occurs[start]:
                yield c, projections[start:stop]
            start = stop

    def _acting(self, pairs: _Pairs, elements: Ints, targets: slice) -> Array:
        """The matrices of the elements, from the pairs of the first flux to those of the target fluxes."""
        first, second, left, right, _ = pairs
        g, i, j = elements[:, None, None], left[targets, :, None], right[targets, :, None]
        plain = first.action[g, i, left[0]] * second.action[g, j, right[0]]
        return self.twisting.times_gamma(plain, g, first.fluxes[i], second.fluxes[j])

    def _copies(self, pairs: _Pairs, projections: Array) -> tuple[Array, tuple[Cyclotomic, ...]]:
        """[mu, s, m]: the basis of each copy of a charge, from its P_m; and the copies' squared lengths."""
        first, second, left, right, are_orthonormal = pairs
        gram = projections[0]
        if not are_orthonormal:
            gram *= first.inverse_weights()[left[0]] * second.inverse_weights()[right[0]]
        heads, norms = zip(*orthogonal_columns(gram, self._field), strict=True)
        first_vectors = Array.concatenate([head[:, None] for head in heads], axis=1)
        return (projections @ first_vectors).transpose(2, 1, 0), norms

    def _duals(self, pairs: _Pairs, c: int, values: Array, norms: tuple[Cyclotomic, ...]) -> Array:
        """The adjoints of the splitting maps, over their squared lengths."""
        first, second, left, right, are_orthonormal = pairs
        duals, third = values.conjugate(), self.module(c)
        if not (are_orthonormal and third.is_unitary and set(norms) == {1}):
            duals *= (first.weights[left] * second.weights[right])[..., None]
            duals *= third.inverse_weights()[: self.sectors[c].degree]
            duals *= Array.of([norm.inverse() for norm in norms]).reshape(-1, 1, 1, 1)
        return duals
