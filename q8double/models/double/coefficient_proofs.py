"""That the Clebsch-Gordan coefficients intertwine, and are orthogonal and complete, on their sparse table.

The basis vectors of all anyons are numbered in one list, anyon after anyon.
"""

from collections.abc import Sequence

import numpy as np

from q8double.categories.symbols import Move
from q8double.categories.vertices import Vertices
from q8double.common.progress import track
from q8double.common.verdict import Checks
from q8double.exact.array import Array, Ints
from q8double.exact.number import Cyclotomic
from q8double.exact.pooled import Pooled, batches, combine_keys, equal_ranges, runs, spread
from q8double.exact.sums_of_products import Products, first_unequal_sum
from q8double.models.double.clebsch_gordan import TensorProducts
from q8double.models.double.coefficients import Coefficients

_ENTRIES_AT_ONCE = 1 << 14


def _first_failure(
    left: Products, ours: Sequence[Ints], right: Products, theirs: Sequence[Ints]
) -> int | None:
    """The first index of an entry at which two sparse tensors differ, given each term's indices."""
    indices = [np.concatenate(pair) for pair in zip(ours, theirs, strict=True)]
    keys = combine_keys(*indices)
    unequal = first_unequal_sum(left, right, keys)
    return None if unequal is None else int(indices[0][keys == unequal][0])


def _not_identity(first: Pooled, second: Pooled, summed: Ints, free: Ints, diagonal: Ints) -> int | None:
    """A row in which sum_s first[f, s] second[f', s] is not the identity on the places `diagonal`."""
    by_summed, _ = runs(summed)
    ours, match = spread(*equal_ranges(summed[by_summed], summed))
    theirs = by_summed[match]
    terms = Products(second[theirs], ours, Products.of(first))
    return _first_failure(
        terms, (free[ours], free[theirs]), Products.ones(len(diagonal)), (diagonal, diagonal)
    )


class CoefficientProofs:
    """`copies[a, b, c]` counts the splitting maps that were found, whatever the fusion rules say."""

    def __init__(self, products: TensorProducts) -> None:
        self._products, rank = products, len(products.sectors)
        self._modules = [products.module(a) for a in range(rank)]
        self._dimensions = np.array([len(module.fluxes) for module in self._modules])
        self._first_vector = np.cumsum(self._dimensions) - self._dimensions
        self._fluxes = np.concatenate([module.fluxes for module in self._modules])

        self.copies = np.zeros((rank,) * 3, dtype=np.int64)
        norms: list[Cyclotomic] = []
        for a, b in np.ndindex(rank, rank):
            for c, splitting in sorted(products.splittings(a, b).items()):
                self.copies[a, b, c] = len(splitting.norms)
                norms += splitting.norms
        self._inverse_norms = Pooled.of(Array.of([norm.inverse() for norm in norms]))
        self._vertices = v = Vertices(self.copies)
        self._table = Coefficients.of(
            products, v, ((a, b, c) for a, b, c in np.argwhere(self.copies).tolist())
        )
        self.entry_count = int((self._dimensions[v.a] * self._dimensions[v.b] * self._dimensions[v.c]).sum())

        # Ranges of products a x b, numbered a * rank + b, and of their entries in the table.
        self._first_entry = np.searchsorted(self._table.vertex, v.by_pair)
        self._batches = batches(np.diff(self._first_entry), _ENTRIES_AT_ONCE)

    def _entries(self, start: int, stop: int) -> tuple[Ints, Ints, Ints, Ints, Pooled]:
        """For a range of products: each entry's vertex, vectors of a, b and c, and value."""
        table, v, first = self._table, self._vertices, self._first_vector
        chosen = np.arange(self._first_entry[start], self._first_entry[stop])
        vertex = table.vertex[chosen]
        left, right = first[v.a[vertex]] + table.left[chosen], first[v.b[vertex]] + table.right[chosen]
        return vertex, left, right, first[v.c[vertex]] + table.stem[chosen], table.values[chosen]

    def _product_name(self, pair: int) -> str:
        sectors = self._products.sectors
        return " x ".join(sectors[anyon].name for anyon in divmod(pair, len(sectors)))

    def _vertex_name(self, vertex: int) -> str:
        a, b, c, _ = self._vertices.describe(vertex)
        return f"{self._products.sectors[c].name} in {self._product_name(a * self._vertices.rank + b)}"

    def _action(self, g: int) -> tuple[Move, Move]:
        """The matrices of g on all anyons: from column to row, and from row to column."""
        matrices = [module.action[g] for module in self._modules]
        places = [
            np.indices(m.shape).reshape(2, -1) + k for m, k in zip(matrices, self._first_vector, strict=True)
        ]
        rows, columns = np.concatenate(places, axis=1)
        values = Pooled.of(Array.concatenate([matrix.reshape(-1) for matrix in matrices]))
        count = len(self._fluxes)
        return Move.of(count, columns, [rows], values), Move.of(count, rows, [columns], values)

    def _commuting_with(self, g: int) -> Checks:
        """gamma_g (g x g) X = X g for every splitting map X."""
        twisting, (to_row, to_column) = self._products.twisting, self._action(g)
        roots = twisting.cocycle.roots(np.arange(twisting.cocycle.modulus))
        for batch in self._batches:
            vertex, left, right, stem, values = self._entries(*batch)
            entry, (new_left,), on_left = to_row.apply(left)
            term, (new_right,), on_right = to_row.apply(right[entry])
            before = Products(on_right, term, Products(on_left, entry, Products.of(values)))
            entry, new_left = entry[term], new_left[term]
            if not twisting.cocycle.is_trivial:
                phases = twisting.gamma(g, self._fluxes[new_left], self._fluxes[new_right]) % len(roots)
                before = Products(Pooled(roots, phases), np.arange(len(entry)), before)
            ours = vertex[entry], stem[entry], new_left, new_right

            entry, (new_stem,), on_stem = to_column.apply(stem)
            after = Products(on_stem, entry, Products.of(values))
            theirs = vertex[entry], new_stem, left[entry], right[entry]
            if (failure := _first_failure(before, ours, after, theirs)) is not None:
                element = self._products.group.elements[g]
                yield 0, f"the action of {element} does not commute with {self._vertex_name(failure)}"
        yield self.entry_count, None

    def intertwining(self, elements: Sequence[int]) -> Checks:
        vertex, left, right, stem, _ = self._entries(0, self._vertices.rank**2)
        total_flux = self._products.group.table[self._fluxes[left], self._fluxes[right]]
        for failure in vertex[total_flux != self._fluxes[stem]].tolist():
            yield 0, f"the flux of {self._vertex_name(failure)} is not the product of the two"
        yield self.entry_count, None
        for g in track(elements, "intertwining"):
            yield from self._commuting_with(g)

    def completeness(self) -> Checks:
        """The adjoints over the squared lengths are a left and a right inverse of the maps into a x b."""
        v, count, dimensions = self._vertices, len(self._fluxes), self._dimensions
        weights = Pooled.of(Array.concatenate([module.weights for module in self._modules]))
        inverse_weights = Pooled.of(Array.concatenate([module.inverse_weights() for module in self._modules]))
        for start, stop in track(self._batches, "completeness"):
            vertex, left, right, stem, values = self._entries(start, stop)
            lengths = weights[left] * weights[right] * inverse_weights[stem] * self._inverse_norms[vertex]
            duals = values.conjugate() * lengths
            # A number for each vector of a copy of c, and for each vector of a x b.
            in_copy, in_product = vertex * count + stem, left * count + right

            copies = np.arange(v.by_pair[start], v.by_pair[stop])
            copy, stems = self._vectors_of(v.c[copies])
            failure = _not_identity(duals, values, in_product, in_copy, copies[copy] * count + stems)
            if failure is not None:
                yield 0, f"orthogonality fails for {self._vertex_name(failure // count)}"

            a, b = np.divmod(np.arange(start, stop), v.rank)
            pair, lefts = self._vectors_of(a)
            owner, rights = self._vectors_of(b[pair])
            failure = _not_identity(values, duals, in_copy, in_product, lefts[owner] * count + rights)
            if failure is not None:
                first, second = np.searchsorted(self._first_vector, divmod(failure, count), side="right") - 1
                yield 0, f"completeness fails in {self._product_name(first * v.rank + second)}"
            yield 2 * int(((dimensions[a] * dimensions[b]) ** 2).sum()), None

    def _vectors_of(self, anyons: Ints) -> tuple[Ints, Ints]:
        """Every basis vector of these anyons, after the place of its anyon in the list."""
        first = self._first_vector[anyons]
        return spread(first, first + self._dimensions[anyons])
