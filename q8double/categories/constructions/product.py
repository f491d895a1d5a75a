"""The product of two categories: two layers of anyons that do not see each other."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from q8double.categories.category import MAX_F_ENTRIES, MAX_RANK, Category
from q8double.categories.symbols import VERTEX_COLUMNS, Symbols
from q8double.common.errors import InputError, LimitError
from q8double.exact.array import Array, Ints
from q8double.exact.number import Cyclotomic
from q8double.exact.pooled import Pooled


class ProductCategory(Category):
    """Anyons and multiplicity indices are pairs, numbered so that the first factor's varies slowest."""

    def __init__(self, first: Category, second: Category) -> None:
        self.first, self.second, self.name = first, second, f"{first.name} * {second.name}"
        if first.rank * second.rank > MAX_RANK:
            raise LimitError(f"{self.name} has more than {MAX_RANK} anyons, the limit on the rank")
        self.anyon_names = [f"{a}.{b}" for a, b in product(first.anyon_names, second.anyon_names)]
        if len(set(self.anyon_names)) < self.rank:
            raise InputError(f"two anyons of {self.name} would share a name; take the dots out of the names")
        self.aliases = {"1": 0}
        self.is_from_file = first.is_from_file or second.is_from_file
        self.provenance = tuple(dict.fromkeys(first.provenance + second.provenance))
        self.is_braided = first.is_braided and second.is_braided

    def _factors(self, *anyons: int) -> tuple[list[int], list[int]]:
        return [a // self.second.rank for a in anyons], [a % self.second.rank for a in anyons]

    @cached_property
    def fusion(self) -> Ints:
        return np.kron(self.first.fusion.astype(np.int64), self.second.fusion)

    @cached_property
    def dimensions(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [x * y for x, y in product(self.first.dimensions, self.second.dimensions)]

    @cached_property
    def twists(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [x * y for x, y in product(self.first.twists, self.second.twists)]

    @cached_property
    def s_matrix(self) -> Array:
        entries = _all_products(Pooled.of(self.first.s_matrix), Pooled.of(self.second.s_matrix))
        ids = entries.ids.reshape(self.first.rank, self.first.rank, self.second.rank, self.second.rank)
        return entries.values[ids.swapaxes(1, 2).reshape(self.rank, self.rank)]

    def norms(self, a: int, b: int, c: int) -> tuple[Cyclotomic, ...] | None:
        upper, lower = self._factors(a, b, c)
        first, second = self.first.norms(*upper), self.second.norms(*lower)
        return None if first is None or second is None else tuple(x * y for x, y in product(first, second))

    def r_matrix(self, a: int, b: int, c: int) -> Array:
        upper, lower = self._factors(a, b, c)
        return self.first.r_matrix(*upper).kron(self.second.r_matrix(*lower))

    def f_matrix(self, a: int, b: int, c: int, d: int) -> Array:
        upper, lower = self._factors(a, b, c, d)
        rows = _interleaved(self.first.left_basis(*upper), self.second.left_basis(*lower))
        columns = _interleaved(self.first.right_basis(*upper), self.second.right_basis(*lower))
        return self.first.f_matrix(*upper).kron(self.second.f_matrix(*lower))[rows[:, None], columns]

    def _paired(self, letter: str, first: Ints, second: Ints, values: Ints) -> Ints:
        """The rows of F or R in the model file, for every pair of the factors' rows."""
        widths = np.full(second.shape, self.second.rank, dtype=np.int32)
        for a, b, c, mu in VERTEX_COLUMNS[letter]:
            widths[:, mu] = self.second.fusion[second[:, a], second[:, b], second[:, c]]
        indices = (first[:, None].astype(np.int32) * widths + second).reshape(-1, second.shape[1])
        return np.column_stack([indices, values.astype(np.int32)])

    @cached_property
    def symbols(self) -> Symbols:
        if self.first.f_entry_count * self.second.f_entry_count > MAX_F_ENTRIES:
            raise LimitError(
                f"{self.name} has more than the limit of {MAX_F_ENTRIES:,} F symbols for all at once; "
                "modular data and single F-matrices are available"
            )
        first, second = self.first.symbols, self.second.symbols
        f = _all_products(first.f.values, second.f.values)
        f_rows = self._paired("F", first.f_indices(), second.f_indices(), f.ids)
        if not self.is_braided:
            return Symbols.from_entries(self.vertices, f_rows, None, f.values)
        r = _all_products(first.r.values, second.r.values)
        r_rows = self._paired("R", first.r_indices(), second.r_indices(), len(f.values) + r.ids)
        return Symbols.from_entries(self.vertices, f_rows, r_rows, Array.concatenate([f.values, r.values]))


def _all_products(first: Pooled, second: Pooled) -> Pooled:
    upper, lower = np.indices((len(first.ids), len(second.ids))).reshape(2, -1)
    return first[upper] * second[lower]


def _interleaved(first: Sequence[tuple[int, ...]], second: Sequence[tuple[int, ...]]) -> Ints:
    """The order in which the pairs of trees stand in the product: by both charges, then by both indices."""
    pairs = [list(zip(upper, lower, strict=True)) for upper, lower in product(first, second)]
    return np.array(sorted(range(len(pairs)), key=pairs.__getitem__))
