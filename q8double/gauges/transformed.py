"""A category with other bases of its vertices, and another order of its anyons.

The new vertices are X'_mu = sum_nu U[mu, nu] X_nu, with one invertible matrix U for each channel (a b c).
So F' = U(left trees) F U(right trees)^-1 and R' = U(a b c) R U(b a c)^-1.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from hashlib import sha256

import numpy as np

from q8double.categories.category import Category
from q8double.categories.symbols import Move, Symbols
from q8double.categories.vertices import Vertices
from q8double.common.verdict import Report
from q8double.exact.array import Array, Ints
from q8double.exact.matrices import inverse
from q8double.exact.number import ZERO, Cyclotomic
from q8double.exact.pooled import Pooled, combine_keys

Channel = tuple[int, int, int]
Matrices = Mapping[Channel, Array]


def relabelled(symbols: Symbols, place: Ints, vertices: Vertices) -> Symbols:
    """The same symbols with anyon a called place[a]; `vertices` are those of the renamed fusion rules."""
    old = symbols.vertices
    moved = vertices.number(place[old.a], place[old.b], place[old.c], old.mu)
    f, r = symbols.f, symbols.r
    rows = vertices.row(*(moved[slot] for slot in old.left_trees(f.rows())))
    return Symbols(
        vertices,
        Move.of(vertices.row_count, rows, [moved[slot] for slot in f.targets], f.values),
        Move.of(len(vertices), moved[r.rows()], [moved[r.targets[0]]], r.values),
    )


def _on_vertices(vertices: Vertices, matrices: Matrices) -> Move:
    """The block diagonal matrix, with 1 for the channels that are not given."""
    is_kept = np.ones(len(vertices), dtype=bool)
    rows, columns, values = [], [], []
    for channel, matrix in matrices.items():
        row, column = vertices.number(*channel) + np.indices(matrix.shape).reshape(2, -1)
        is_kept[row] = False
        rows.append(row)
        columns.append(column)
        values += matrix.entries()
    kept = np.flatnonzero(is_kept)
    pooled = Pooled.of(Array.of([*values, *[1] * len(kept)]))
    return Move.of(len(vertices), np.concatenate([*rows, kept]), [np.concatenate([*columns, kept])], pooled)


def _contracted(slots: list[Ints], values: Pooled, moves: Sequence[Move]) -> tuple[list[Ints], Pooled]:
    """A sparse tensor on vertices, with one matrix applied to each of its indices."""
    for k, move in enumerate(moves):
        owners, (targets,), factors = move.apply(slots[k])
        slots = [targets if j == k else slot[owners] for j, slot in enumerate(slots)]
        kept, values = (values[owners] * factors).sum_by(combine_keys(*slots))
        slots = [slot[kept] for slot in slots]
    return slots, values


def in_new_bases(symbols: Symbols, matrices: Matrices) -> Symbols:
    vertices = symbols.vertices
    if not matrices:
        return symbols
    on_rows = _on_vertices(vertices, {channel: u.T for channel, u in matrices.items()})
    on_columns = _on_vertices(vertices, {channel: inverse(u) for channel, u in matrices.items()})
    f, r = symbols.f, symbols.r
    slots = [*vertices.left_trees(f.rows()), *f.targets]
    slots, values = _contracted(slots, f.values, [on_rows, on_rows, on_columns, on_columns])
    f = Move.of(vertices.row_count, vertices.row(*slots[:2]), slots[2:], values)
    if len(r.values.ids):
        slots, values = _contracted([r.rows(), *r.targets], r.values, [on_rows, on_columns])
        r = Move.of(len(vertices), slots[0], slots[1:], values)
    return Symbols(vertices, f, r)


def _name(original: Category, matrices: Matrices, order: Sequence[int]) -> str:
    """Models are told apart by name, so it holds a digest of the change."""
    entries = [
        (channel, [(x.conductor, x.terms, x.denominator) for x in matrices[channel].entries()])
        for channel in sorted(matrices)
    ]
    digest = sha256(repr((entries, list(order))).encode()).hexdigest()[:8]
    return f"{original.name} in {'gauge' if matrices else 'order'} {digest}"


class TransformedCategory(Category):
    """Anyon a is `order[a]` of the original, in whose numbers the `matrices` are given."""

    def __init__(self, original: Category, matrices: Matrices, order: Sequence[int]) -> None:
        self.original, self.matrices, self.order = original, matrices, list(order)
        self.name, self._place = _name(original, matrices, order), np.argsort(order)
        self.anyon_names = [original.anyon_names[a] for a in order]
        self.aliases = {name: int(self._place[a]) for name, a in original.aliases.items()}
        self.is_from_file, self.is_braided = original.is_from_file, original.is_braided
        self.provenance = original.provenance

    def _old(self, *anyons: int) -> list[int]:
        return [self.order[a] for a in anyons]

    def _matrix(self, a: int, b: int, c: int) -> Array:
        channel = self.order[a], self.order[b], self.order[c]
        return self.matrices.get(channel, Array.identity(int(self.fusion[a, b, c])))

    @cached_property
    def fusion(self) -> Ints:
        return self.original.fusion[np.ix_(self.order, self.order, self.order)]

    @cached_property
    def dimensions(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [self.original.dimensions[a] for a in self.order]

    @cached_property
    def twists(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        return [self.original.twists[a] for a in self.order]

    @cached_property
    def s_matrix(self) -> Array:
        return self.original.s_matrix[np.ix_(self.order, self.order)]

    @cached_property
    def symbols(self) -> Symbols:
        return relabelled(in_new_bases(self.original.symbols, self.matrices), self._place, self.vertices)

    def norms(self, a: int, b: int, c: int) -> tuple[Cyclotomic, ...] | None:
        """None also where the new vertices are not orthogonal."""
        old = self.original.norms(*self._old(a, b, c))
        if old is None:
            return None
        matrix = self._matrix(a, b, c)
        if len(old) == 1:
            return (old[0] * matrix.entry(0, 0).abs_squared(),)
        gram = (matrix.conjugate() * Array.of(old)) @ matrix.T
        norms = tuple(gram.entry(k, k) for k in range(len(old)))
        return norms if gram == Array.diagonal(norms) else None

    def _on_trees(self, charges: list[int], block_of: Callable[[int], Array]) -> Array:
        """The new trees in terms of the old, which are sorted by the old numbers of their inner charges."""
        new = np.array(charges)
        old = np.array(sorted(charges, key=self.order.__getitem__))
        entries = np.full((len(new), len(new)), ZERO)
        for charge in set(charges):
            entries[np.ix_(new == charge, old == charge)] = block_of(charge).tolist()
        return Array.of(entries)

    def f_matrix(self, a: int, b: int, c: int, d: int) -> Array:
        if "symbols" in vars(self):
            return super().f_matrix(a, b, c, d)
        u = self._matrix
        rows, columns = self.left_basis(a, b, c, d), self.right_basis(a, b, c, d)
        left = self._on_trees([e for e, _, _ in rows], lambda e: u(a, b, e).kron(u(e, c, d)))
        right = self._on_trees([f for f, _, _ in columns], lambda f: u(b, c, f).kron(u(a, f, d)))
        return left @ self.original.f_matrix(*self._old(a, b, c, d)) @ inverse(right)

    def r_matrix(self, a: int, b: int, c: int) -> Array:
        old = self.original.r_matrix(*self._old(a, b, c))
        return self._matrix(a, b, c) @ old @ inverse(self._matrix(b, a, c))

    def construction_proofs(self, full: bool = False) -> Report:
        return self.original.construction_proofs(full)
