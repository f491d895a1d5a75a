"""The Clebsch-Gordan coefficients of many channels, as one sparse table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from q8double.categories.vertices import Vertices
from q8double.exact.array import Array, Ints
from q8double.exact.pooled import Pooled
from q8double.models.double.clebsch_gordan import TensorProducts


class Coefficients(NamedTuple):
    """Entry n: the vertex sends basis vector `stem` of c to `left` x `right` in a x b, times values[n].

    Entries are not 0, and are sorted by vertex and stem. `duals` are those of the maps back to c.
    """

    vertex: Ints
    stem: Ints
    left: Ints
    right: Ints
    values: Pooled
    duals: Pooled

    @staticmethod
    def of(
        products: TensorProducts, vertices: Vertices, channels: Iterable[tuple[int, int, int]]
    ) -> Coefficients:
        indices, values, duals = [], [], []
        for a, b, c in channels:
            splitting = products.splittings(a, b)[c]
            mu, left, right, stem = splitting.indices()
            indices.append([vertices.number(a, b, c, mu), stem, left, right])
            values.append(splitting.values.reshape(-1))
            duals.append(splitting.duals.reshape(-1))
        vertex, stem, left, right = np.concatenate(indices, axis=1)
        pooled = Pooled.of(Array.concatenate(values))
        order = np.lexsort((stem, vertex))
        order = order[pooled.values.support()[pooled.ids[order]]]
        pooled_duals = Pooled.of(Array.concatenate(duals))
        return Coefficients(
            vertex[order], stem[order], left[order], right[order], pooled[order], pooled_duals[order]
        )
