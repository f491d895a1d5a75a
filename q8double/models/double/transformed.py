"""A double in another gauge or order, which keeps its group, modules and Clebsch-Gordan coefficients."""

from collections.abc import Sequence

from q8double.exact.array import Array
from q8double.gauges.transformed import Matrices, TransformedCategory
from q8double.models.double.borromean import FromCharacters
from q8double.models.double.category import DoubleCategory
from q8double.models.double.hopf_structure import HopfStructure
from q8double.models.double.modules import Module
from q8double.models.double.sectors import FluxAndCharge
from q8double.models.double.twisting import Twisting


class TransformedDouble(TransformedCategory):
    original: "DoubleCategory | TransformedDouble"

    def __init__(
        self, original: "DoubleCategory | TransformedDouble", matrices: Matrices, order: Sequence[int]
    ) -> None:
        super().__init__(original, matrices, order)
        self.twisting: Twisting = original.twisting
        self.sectors: list[FluxAndCharge] = [original.sectors[a] for a in order]

    @property
    def structure(self) -> HopfStructure:
        return self.original.structure

    def borromean_formula(self) -> FromCharacters:
        return FromCharacters(self.twisting, self.sectors)

    def module(self, a: int) -> Module:
        return self.original.module(self.order[a])

    def splitting_maps(self, a: int, b: int, c: int) -> Array:
        maps = self.original.splitting_maps(*self._old(a, b, c))
        return (self._matrix(a, b, c) @ maps.reshape(len(maps), -1)).reshape(*maps.shape)

    def exchange_on_product(self, a: int, b: int) -> Array:
        return self.original.exchange_on_product(*self._old(a, b))

    def associator_on_product(self, before: Sequence[int], a: int, b: int) -> Array:
        return self.original.associator_on_product(self._old(*before), self.order[a], self.order[b])
