"""The subcategory that some anyons generate."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from q8double.categories.category import Category
from q8double.categories.dimensions import s_from_twists
from q8double.categories.symbols import Move, Symbols, vertex_move
from q8double.common.errors import LimitError
from q8double.common.progress import track
from q8double.exact.array import Array, Ints
from q8double.exact.number import Cyclotomic
from q8double.exact.pooled import Pooled

# Its F-matrices are fetched one by one, since the whole model may have too many.
MAX_SUBCATEGORY_F_ENTRIES = 500_000


class Subcategory(Category):
    """Its anyons keep their names, their order and their symbols. Anyon a is `members[a]` of the whole."""

    def __init__(self, whole: Category, generators: Sequence[int]) -> None:
        self.whole, self.members = whole, whole.generated(generators)
        self.name = f"subcategory({whole.name}; {whole.named(*generators or [0])})"
        self.anyon_names = [whole.anyon_names[a] for a in self.members]
        self.aliases = {name: self.members.index(a) for name, a in whole.aliases.items() if a in self.members}
        self.is_from_file, self.provenance = whole.is_from_file, whole.provenance
        self.is_braided = whole.is_braided

    def _in_whole(self, *anyons: int) -> list[int]:
        return [self.members[a] for a in anyons]

    @cached_property
    def fusion(self) -> Ints:
        return self.whole.fusion[np.ix_(self.members, self.members, self.members)]

    @cached_property
    def dimensions(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [self.whole.dimensions[a] for a in self.members]

    @cached_property
    def twists(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [self.whole.twists[a] for a in self.members]

    @cached_property
    def s_matrix(self) -> Array:
        self.require_braiding("S matrix")
        return s_from_twists(self)

    def norms(self, a: int, b: int, c: int) -> tuple[Cyclotomic, ...] | None:
        return self.whole.norms(*self._in_whole(a, b, c))

    def f_matrix(self, a: int, b: int, c: int, d: int) -> Array:
        return self.whole.f_matrix(*self._in_whole(a, b, c, d))

    def r_matrix(self, a: int, b: int, c: int) -> Array:
        return self.whole.r_matrix(*self._in_whole(a, b, c))

    def _f_move(self) -> Move:
        rows, columns, values = [], [], []
        for block in track(list(self.f_blocks()), "F symbols"):
            matrix = self.f_matrix(*block)
            row, column = np.nonzero(matrix.support())
            rows.append(self.vertices.row(*self.left_trees(*block))[row])
            columns.append(np.array(self.right_trees(*block))[:, column])
            values.append(matrix[row, column])
        pooled = Pooled.of(Array.concatenate(values))
        return Move.of(self.vertices.row_count, np.concatenate(rows), list(np.hstack(columns)), pooled)

    @cached_property
    def symbols(self) -> Symbols:
        if self.f_entry_count > MAX_SUBCATEGORY_F_ENTRIES:
            raise LimitError(
                f"{self.name} has {self.f_entry_count:,} F symbols, above a subcategory's limit of "
                f"{MAX_SUBCATEGORY_F_ENTRIES:,} for all at once; single F-matrices are available"
            )
        channels = self.channels() if self.is_braided else ()
        r = vertex_move(self.vertices, ((*channel, self.r_matrix(*channel)) for channel in channels))
        return Symbols(self.vertices, self._f_move(), r)
