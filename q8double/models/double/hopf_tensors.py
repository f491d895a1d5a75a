"""Calculation with many elements of a tensor power of D(G) at once, for the proofs of its axioms."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from q8double.exact.array import Ints
from q8double.exact.pooled import Pooled, combine_keys, equal_ranges, spread
from q8double.exact.sums_of_products import Products, first_unequal_sum
from q8double.models.double.hopf_structure import HopfStructure


class Tensors(NamedTuple):
    """`size` tensors. Term t, of tensor owners[t], is zeta^phases[t] times the basis elements factors[t]."""

    size: int
    owners: Ints
    factors: Ints
    phases: Ints

    @staticmethod
    def single(factors: Ints, phases: Ints | int = 0) -> "Tensors":
        zeros = np.zeros(len(factors), dtype=np.int64)
        return Tensors(1, zeros, factors, zeros + phases)

    @staticmethod
    def basis(numbers: Ints) -> "Tensors":
        """One tensor for each of these basis elements."""
        return Tensors(len(numbers), np.arange(len(numbers)), numbers[:, None], np.zeros_like(numbers))

    def terms(self, chosen: Ints) -> "Tensors":
        return Tensors(self.size, self.owners[chosen], self.factors[chosen], self.phases[chosen])

    def tensor(self, other: "Tensors") -> "Tensors":
        """Each tensor with a single other one on its right."""
        ours, theirs = np.indices((len(self.owners), len(other.owners))).reshape(2, -1)
        factors = np.hstack([self.factors[ours], other.factors[theirs]])
        return Tensors(self.size, self.owners[ours], factors, self.phases[ours] + other.phases[theirs])

    def placed(self, *places: int) -> "Tensors":
        """The factors moved to these places, counted from 1 as in Phi_312."""
        return self._replace(factors=self.factors[:, np.argsort(places)])


class TensorCalculus:
    """The structure maps as tables, applied to `Tensors`. A factor is counted from 0."""

    def __init__(self, structure: HopfStructure) -> None:
        self.structure, self.zero = structure, structure.zero
        numbers = np.arange(structure.dimension)
        self.basis, self.unit = Tensors.basis(numbers), Tensors.single(structure.unit()[:, None])
        self.table = np.full((self.zero + 1,) * 2, self.zero, dtype=np.int32)
        self.table_phases = np.zeros((self.zero,) * 2, dtype=np.int32)
        for rows in np.split(numbers, structure.group.order):
            self.table[rows, :-1] = structure.product(rows[:, None], numbers)
            self.table_phases[rows] = structure.product_phase(rows[:, None], numbers)
        self.flux_before, self.flux_after = structure.flux_before(numbers), structure.flux_after(numbers)
        # Row h lists the basis elements that end on the flux h.
        self.ending_on = np.argsort(self.flux_after, kind="stable").reshape(structure.group.order, -1)
        self.coproducts, self.coproduct_phases = (
            structure.coproduct(numbers),
            structure.coproduct_phase(numbers),
        )
        self.antipodes, self.antipode_phases = structure.antipode(numbers), structure.antipode_phase(numbers)
        self.counits = structure.counit(numbers)
        self._roots = structure.cocycle.roots(np.arange(structure.cocycle.modulus))

    def _without_zeros(self, x: Tensors) -> Tensors:
        vanishes = x.factors == self.zero
        return x.terms(~np.asarray(vanishes.any(axis=1))) if vanishes.any() else x

    def times(self, x: Tensors, *others: Tensors) -> Tensors:
        """The product from left to right, tensor by tensor. A single tensor multiplies each of a batch."""
        for y in others:
            ours, theirs = self._matching_terms(x, y)
            left, right = x.factors[ours], y.factors[theirs]
            owners = x.owners[ours] if x.size > 1 else y.owners[theirs]
            phases = x.phases[ours] + y.phases[theirs] + self.table_phases[left, right].sum(axis=1)
            x = self._without_zeros(Tensors(max(x.size, y.size), owners, self.table[left, right], phases))
        return x

    def _matching_terms(self, x: Tensors, y: Tensors) -> tuple[Ints, Ints]:
        """The pairs of terms whose fluxes fit. That all other products vanish is proved with the algebra."""
        fluxes = np.concatenate([self.flux_before[x.factors], self.flux_after[y.factors]])
        owners = [np.concatenate([x.owners, y.owners])] if min(x.size, y.size) > 1 else []
        our_keys, their_keys = np.split(combine_keys(*owners, *fluxes.T), [len(x.owners)])
        by_key = np.argsort(their_keys)
        ours, places = spread(*equal_ranges(their_keys[by_key], our_keys))
        return ours, by_key[places]

    def coproduct(self, x: Tensors, factor: int = 0) -> Tensors:
        split, count = x.factors[:, factor], self.coproducts.shape[1]
        rest = np.repeat(x.factors, count, axis=0)
        factors = np.hstack([rest[:, :factor], self.coproducts[split].reshape(-1, 2), rest[:, factor + 1 :]])
        phases = x.phases[:, None] + self.coproduct_phases[split]
        return Tensors(x.size, np.repeat(x.owners, count), factors, phases.ravel())

    def counit(self, x: Tensors, factor: int = 0) -> Tensors:
        kept = x.terms(self.counits[x.factors[:, factor]])
        return kept._replace(factors=np.delete(kept.factors, factor, axis=1))

    def antipode(self, x: Tensors, *chosen: int) -> Tensors:
        """S on each of the chosen factors."""
        factors, old = x.factors.copy(), x.factors[:, chosen]
        factors[:, chosen] = self.antipodes[old]
        return x._replace(factors=factors, phases=x.phases + self.antipode_phases[old].sum(axis=1))

    def multiplied(self, x: Tensors) -> Tensors:
        """The product of all factors."""
        while x.factors.shape[1] > 1:
            first, second = x.factors[:, 0], x.factors[:, 1]
            factors = np.column_stack([self.table[first, second], x.factors[:, 2:]])
            x = self._without_zeros(
                x._replace(factors=factors, phases=x.phases + self.table_phases[first, second])
            )
        return x

    def compare(self, left: Tensors, right: Tensors, where: Callable[[int], str]) -> tuple[int, str | None]:
        """One equation for each tensor of the batch: on every basis element, both sums of roots agree."""
        owners = np.concatenate([left.owners, right.owners])
        if not len(owners):
            return left.size, None
        keys = combine_keys(owners, *np.concatenate([left.factors, right.factors]).T)
        ours, theirs = (Pooled(self._roots, side.phases % len(self._roots)) for side in (left, right))
        unequal = first_unequal_sum(Products.of(ours), Products.of(theirs), keys)
        return left.size, None if unequal is None else where(int(owners[keys == unequal][0]))

    def at(self, law: str, numbers: Ints | None = None) -> Callable[[int], str]:
        """The witness for a batch with one tensor for each of these basis elements, by default for all."""
        return lambda k: f"{law} fails at x = {self.structure.name(k if numbers is None else numbers[k])}"
