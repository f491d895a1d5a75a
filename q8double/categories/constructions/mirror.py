"""The mirror image of a braided category."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from q8double.categories.category import Category
from q8double.categories.symbols import Symbols, vertex_move
from q8double.exact.array import Array, Ints
from q8double.exact.matrices import inverse
from q8double.exact.number import Cyclotomic


class MirrorCategory(Category):
    """The same anyons and F. An exchange passes on the other side: R^{ab}_c is the inverse of R^{ba}_c."""

    def __init__(self, original: Category) -> None:
        original.require_braiding("mirror image")
        self.original, self.name = original, f"mirror({original.name})"
        self.anyon_names, self.aliases = original.anyon_names, original.aliases
        self.is_from_file, self.provenance = original.is_from_file, original.provenance

    @property
    def fusion(self) -> Ints:
        return self.original.fusion

    @cached_property
    def dimensions(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return self.original.dimensions

    @cached_property
    def twists(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [twist.inverse() for twist in self.original.twists]

    @cached_property
    def s_matrix(self) -> Array:
        return self.original.s_matrix[self.duals]

    def s_entries(self, anyons: Sequence[int]) -> Ints:
        """S_ab is the original's S_{dual(a) b}."""
        both = self.original.s_entries([*self.duals[list(anyons)].tolist(), *anyons])
        return both[: len(anyons), len(anyons) :]

    def norms(self, a: int, b: int, c: int) -> tuple[Cyclotomic, ...] | None:
        return self.original.norms(a, b, c)

    def f_matrix(self, a: int, b: int, c: int, d: int) -> Array:
        return self.original.f_matrix(a, b, c, d)

    def r_matrix(self, a: int, b: int, c: int) -> Array:
        return inverse(self.original.r_matrix(b, a, c))

    @cached_property
    def symbols(self) -> Symbols:
        symbols = self.original.symbols
        blocks = ((*channel, self.r_matrix(*channel)) for channel in self.channels())
        return replace(symbols, r=vertex_move(self.vertices, blocks))
