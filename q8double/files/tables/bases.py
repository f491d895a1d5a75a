"""Bases for the vertices of a channel that occurs several times, chosen by the symbols themselves.

A unitary table may hold any orthonormal basis of such a space, and no rescaling undoes that. But the
symbols single out directions: a slice of F whose other three vertices are settled is a vector of the space,
and R or a slice with the space on both sides is an operator with eigenvectors. In bases made of those, only
the phases of the vertices are left to fix.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat

from q8double.exact.array import Ints
from q8double.files.tables.entries import Entries

Channel = tuple[int, ...]
# A shorter vector, or a smaller gap between eigenvalues, would cost too many digits.
_CLEAR = 1e-2


class _VertexColumns(NamedTuple):
    """The columns of a row of indices that hold each vertex's channel and multiplicity index."""

    channels: tuple[tuple[int, int, int], ...]
    indices: list[int]


_F = _VertexColumns(((0, 1, 4), (4, 2, 3), (1, 2, 7), (0, 7, 3)), [5, 6, 8, 9])
_R = _VertexColumns(((0, 1, 2), (1, 0, 2)), [3, 4])


class _Basis(NamedTuple):
    """The rows are the new vertices in terms of the old."""

    matrix: Ints
    error: float


class _Tensor(NamedTuple):
    """The symbols with the same anyons. Half of the axes belong to the row, and the rest to the column."""

    channels: list[Channel]
    values: Ints
    error: float
    place: int

    def open_axes(self, bases: dict[Channel, _Basis]) -> list[int]:
        sizes = zip(self.channels, self.values.shape, strict=True)
        return [axis for axis, (channel, size) in enumerate(sizes) if size > 1 and channel not in bases]

    def is_row(self, axis: int) -> bool:
        return 2 * axis < len(self.channels)

    def in_bases(self, bases: dict[Channel, _Basis]) -> tuple[Ints, float]:
        values, error = self.values, self.error
        for axis, channel in enumerate(self.channels):
            if basis := bases.get(channel):
                matrix = basis.matrix if self.is_row(axis) else basis.matrix.conjugate()
                values = np.moveaxis(np.tensordot(matrix, values, (1, axis)), 0, axis)
                error += basis.error
        return values, error


def _tensors(entries: Entries, labels: Ints, start: int, kind: _VertexColumns, fusion: Ints) -> list[_Tensor]:
    places = defaultdict(list)
    for row, indices in enumerate(labels.tolist()):
        places[tuple(tuple(indices[k] for k in channel) for channel in kind.channels)].append(row)
    tensors = []
    for channels, rows in places.items():
        values = np.full([fusion[channel] for channel in channels], acb(0), dtype=object)
        for row in rows:
            values[tuple(labels[row, kind.indices])] = entries.values[start + row]
        error = float(np.hypot.reduce(entries.errors[start + np.array(rows)]))
        tensors.append(_Tensor(list(channels), values, error, start + rows[0]))
    return tensors


def _length(vector: Ints) -> float:
    return float(np.linalg.norm(vector.astype(complex)))


def _basis_along(vectors: list[Ints], error: float) -> _Basis | None:
    """Gram-Schmidt, the longest remainder first. The last direction is whatever is left."""
    size, units, total = len(vectors[0]), [], 0.0
    count = len(vectors)
    remainders = [*vectors, *(np.eye(size, dtype=object) * acb(1))]
    for step in range(size):
        is_last = step == size - 1
        longest = max(remainders[count:] if is_last else remainders[:count], key=_length)
        if not is_last:
            if _length(longest) < _CLEAR:
                return None
            total += (error + total) / _length(longest)
        units.append(unit := longest / acb(sum(longest.conjugate() * longest)).sqrt())
        remainders = [vector - unit * (unit.conjugate() @ vector) for vector in remainders]
    return _Basis(np.array(units).conjugate(), total)


def _from_slices(tensors: list[_Tensor], bases: dict[Channel, _Basis]) -> dict[Channel, _Basis]:
    found: dict[Channel, _Basis] = {}
    for tensor in tensors:
        if len(axes := tensor.open_axes(bases)) == 1 and (channel := tensor.channels[axes[0]]) not in found:
            values, error = tensor.in_bases(bases)
            slices = np.moveaxis(values, axes[0], -1).reshape(-1, values.shape[axes[0]])
            if basis := _basis_along(list(slices if tensor.is_row(axes[0]) else slices.conjugate()), error):
                found[channel] = basis
    return found


def _operators(tensors: list[_Tensor], bases: dict[Channel, _Basis]) -> Iterator[tuple[Channel, Ints, float]]:
    for tensor in tensors:
        if len(axes := tensor.open_axes(bases)) == 2:
            row, column = axes
            if (
                tensor.is_row(row) != tensor.is_row(column)
                and tensor.channels[row] == tensor.channels[column]
            ):
                values, error = tensor.in_bases(bases)
                size = values.shape[row]
                for matrix in np.moveaxis(values, axes, [-2, -1]).reshape(-1, size, size):
                    yield tensor.channels[row], matrix, error


def _from_an_operator(tensors: list[_Tensor], bases: dict[Channel, _Basis]) -> dict[Channel, _Basis]:
    for channel, matrix, error in _operators(tensors, bases):
        spectrum = np.linalg.eigvals(matrix.astype(complex))
        gap = np.abs(spectrum[:, None] - spectrum)[np.triu_indices(len(matrix), 1)].min()
        if gap > _CLEAR:
            _, columns = acb_mat(matrix.tolist()).mid().eig(right=True, algorithm="approx")
            vectors = [vector / _length(vector) for vector in np.array(columns.tolist(), dtype=object).T]
            if basis := _basis_along(vectors, error / gap):
                return {channel: basis}
    return {}


def in_intrinsic_bases(entries: Entries, fusion: Ints) -> Entries:
    """The entries of F, and of any R, in the new bases. A space with no such basis keeps its own."""
    starts = np.cumsum([0, *map(len, entries.labels)]).tolist()
    kinds = [
        (kind, labels, start, _tensors(entries, labels, start, kind, fusion))
        for kind, labels, start in zip((_F, _R), entries.labels, starts, strict=False)
    ]
    # R first: its eigenvalues are roots of unity, so its eigenvectors are cyclotomic.
    multiple = [tensor for *_, tensors in reversed(kinds) for tensor in tensors if tensor.values.size > 1]
    bases: dict[Channel, _Basis] = {}
    while found := _from_slices(multiple, bases) or _from_an_operator(multiple, bases):
        bases |= found

    all_labels, values, errors, origins = [], [], [], []
    for kind, labels, start, tensors in kinds:
        rows = []
        for tensor in tensors:
            rotated, error = tensor.in_bases(bases)
            for index in np.ndindex(rotated.shape):
                rows.append(row := labels[tensor.place - start].copy())
                row[kind.indices] = index
                values.append(rotated.item(index).mid())
                errors.append(error)
                origins.append(entries.origins[tensor.place])
        all_labels.append(np.array(rows))
    return Entries(all_labels, values, np.array(errors), origins)
