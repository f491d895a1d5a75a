"""A model given by its tables, as Ising and stored models are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from q8double.common.errors import InputError
from q8double.exact.array import Array, Ints
from q8double.exact.number import ONE, Cyclotomic
from q8double.models.category import Category
from q8double.models.symbols import Symbols


@dataclass(eq=False, repr=False)
class TabulatedCategory(Category):
    """`entries` holds the F and R rows of the export format and their values; None for modular data only.

    `gram` lists the vertices whose squared length is not 1, and is None if the lengths are unknown.
    """

    name: str
    anyon_names: Sequence[str]
    dimensions: Sequence[Cyclotomic]
    twists: Sequence[Cyclotomic]
    multiplicities: Ints
    modular_s: Array
    entries: tuple[Ints, Ints, Array] | None
    gram: Mapping[tuple[int, ...], Cyclotomic] | None = field(default_factory=dict)
    aliases: Mapping[str, int] = field(default_factory=dict)
    is_from_file: bool = False

    @property
    def fusion(self) -> Ints:
        return self.multiplicities

    @property
    def s_matrix(self) -> Array:
        return self.modular_s

    @cached_property
    def symbols(self) -> Symbols:
        if self.entries is None:
            raise InputError(f"the file of {self.name} holds modular data only, and no F or R symbols")
        return Symbols.from_entries(self.vertices, *self.entries)

    def norms(self, a: int, b: int, c: int) -> tuple[Cyclotomic, ...] | None:
        if self.gram is None:
            return None
        return tuple(self.gram.get((a, b, c, mu), ONE) for mu in range(self.fusion[a, b, c]))
