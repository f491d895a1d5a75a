"""Clebsch-Gordan coefficients from projection operators, and the R symbols that follow from them.

The vectors of flux g in a x b carry a representation W of the centraliser Z of g. For a charge pi of degree
d, P_m = (d/|Z|) sum_z pi(z^-1)[0, m] W(z) maps the first basis vector of each copy of pi to the m-th. An
orthogonal basis of the image of P_0 numbers the copies; G carries them to the other fluxes of the class.
The fusion rules are not used, so the number of copies is a second derivation of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from q8double.exact.array import Array, Ints
from q8double.exact.number import Cyclotomic
from q8double.exact.orthogonal import orthogonal_columns
from q8double.groups.finite import FiniteGroup
from q8double.groups.irreps import working_field
from q8double.models.double.modules import Module, induced_module
from q8double.models.double.sectors import Flux, Sector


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


class TensorProducts:
    """The modules of D(G) and the splittings of their products, each computed when first asked for."""

    def __init__(self, group: FiniteGroup, fluxes: Sequence[Flux], sectors: Sequence[Sector]) -> None:
        self.group, self.fluxes, self.sectors = group, fluxes, sectors
        self._modules: dict[int, Module] = {}
        self._projections: dict[int, Array] = {}
        self._splittings: dict[tuple[int, int], dict[int, Splitting]] = {}

    def module(self, a: int) -> Module:
        if a not in self._modules:
            self._modules[a] = induced_module(self.group, self.sectors[a])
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
            z = flux.centraliser
            irreps = [z.exact_irrep(self.sectors[c].row) for c in self._charges(flux)]
            rows = [irrep.matrices[z.inverses, 0].T * len(irrep.weights) for irrep in irreps]
            self._projections[flux.number] = Array.concatenate(rows) / z.order
        return self._projections[flux.number]

    def _split_flux(self, a: int, b: int, total_flux: Ints, flux: Flux) -> dict[int, Splitting]:
        first, second = self.module(a), self.module(b)
        _, *pairs = np.nonzero(total_flux == flux.members[:, None, None])
        left, right = (index.reshape(len(flux.members), -1) for index in pairs)
        width = left.shape[1]

        def acting(elements: Ints, rows: slice) -> Array:
            g = elements[:, None, None]
            return (
                first.action[g, left[rows, :, None], left[0]]
                * second.action[g, right[rows, :, None], right[0]]
            )

        stabiliser = acting(flux.commuting, slice(1)).reshape(len(flux.commuting), -1)
        operators = (self._projection_weights(flux) @ stabiliser).reshape(-1, width, width)
        transport = acting(self.group.conjugacy.transporter[flux.members], slice(None))
        occurs = np.asarray(operators.support().any(axis=(1, 2)))
        unitary = first.is_unitary and second.is_unitary
        found, start = {}, 0
        for c in self._charges(flux):
            if occurs[start]:
                projector = operators[start]
                if not unitary:
                    projector *= first.inverse_weights()[left[0]] * second.inverse_weights()[right[0]]
                heads, norms = zip(*orthogonal_columns(projector, working_field(self.group)), strict=True)
                columns = Array.concatenate([head[:, None] for head in heads], axis=1)
                vectors = operators[start : start + self.sectors[c].degree] @ columns
                values = transport @ vectors.transpose(2, 1, 0).reshape(len(heads), 1, width, -1)
                duals, third = values.conjugate(), self.module(c)
                if not (unitary and third.is_unitary and set(norms) == {1}):
                    duals *= (first.weights[left] * second.weights[right])[..., None]
                    duals *= third.inverse_weights()[: self.sectors[c].degree]
                    duals *= Array.of([norm.inverse() for norm in norms]).reshape(-1, 1, 1, 1)
                found[c] = Splitting(left, right, values, duals, norms)
            start += self.sectors[c].degree
        return found
