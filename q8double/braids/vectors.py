"""States as exact columns, which may be far too long to hold as sympy values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Protocol, TypeAlias

import numpy as np
import sympy
from sympy import Expr, ImmutableMatrix

from q8double.braids.numbered import NumberedTrees
from q8double.braids.shapes import Shape, shape_text
from q8double.categories.anyons.anyon import Anyon
from q8double.categories.anyons.spelling import split_names
from q8double.common.display import Summarised
from q8double.common.errors import InputError, abridged, listed
from q8double.exact.array import Array, Ints
from q8double.exact.convert.free_symbols import collected, symbolic_terms
from q8double.exact.convert.labelled_matrix import Label, labelled, place_of
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.number import Cyclotomic
from q8double.exact.sparse import require_room
from q8double.models.model import AnyonModel

_SHOWN = 10


class StateSpace(Protocol):
    """What a state needs to know of its `FusionSpace`."""

    model: AnyonModel
    anyons: tuple[Anyon, ...]
    ordering: tuple[int, ...]
    total: Anyon
    tree: Shape
    dimension: int

    @property
    def has_matrices(self) -> bool: ...
    @property
    def labels(self) -> list[Label]: ...
    @property
    def numbered(self) -> NumberedTrees: ...


@dataclass(frozen=True)
class SymbolicColumn:
    """The sum of each column times its symbolic term. Without free symbols the one term is 1."""

    columns: Array
    terms: tuple[Expr, ...]

    @staticmethod
    def of(entries: Mapping[int, Any], size: int) -> SymbolicColumn:
        """From the amplitudes at some places."""
        # Long states repeat few values. The type keeps 1.0 apart from 1.
        places: defaultdict[tuple[type, Any], list[int]] = defaultdict(list)
        for place, value in entries.items():
            if not isinstance(value, Hashable):
                raise InputError(
                    f"an amplitude is a number or a sympy expression, not a {type(value).__name__}"
                )
            places[type(value), value].append(place)
        split = [symbolic_terms(value) for _, value in places]
        terms = tuple(dict.fromkeys(term for parts in split for term in parts)) or (sympy.S.One,)
        require_room(size * len(terms))
        ids = np.zeros(size, dtype=np.int64)
        for number, rows in enumerate(places.values(), start=1):
            ids[rows] = number
        distinct = Array.of([[parts.get(term, 0) for term in terms] for parts in [{}, *split]])
        return SymbolicColumn(distinct[ids], terms)

    def __getitem__(self, place: int) -> Expr:
        return sympy.Add(
            *(to_sympy(self.columns.entry(place, k)) * term for k, term in enumerate(self.terms))
        )

    def with_columns(self, columns: Array) -> SymbolicColumn:
        return SymbolicColumn(columns, self.terms)

    def squared_length(self, trees_by_length: Mapping[Cyclotomic, Ints]) -> Expr:
        """sum_i g_i |x_i|^2, where g_i is the squared length of tree i."""
        overlaps = Array.identity(len(self.terms)) * 0
        for length, trees in trees_by_length.items():
            part = self.columns[trees]
            overlaps += (part.adjoint() @ part) * length
        products = (
            sympy.conjugate(self.terms[i]) * self.terms[j] * to_sympy(overlaps.entry(i, j))
            for i, j in np.argwhere(overlaps.support()).tolist()
        )
        return collected(sympy.Add(*products))


class LongState(Summarised):
    """A state of a space too large for matrices. An amplitude becomes a sympy value when it is asked for.

    Index it by a basis state's number or label. `label(k)` names basis state k, and `support()` lists the
    numbers of those that occur.
    """

    def __init__(self, space: StateSpace, amplitudes: SymbolicColumn) -> None:
        self.space, self.amplitudes = space, amplitudes

    def __len__(self) -> int:
        return len(self.amplitudes.columns)

    def __getitem__(self, key: Any) -> Expr:
        return self.amplitudes[_place(self.space, key)]

    def __iter__(self) -> Iterator[Expr]:
        return map(self.amplitudes.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LongState) and (self.space, self.amplitudes) == (
            other.space,
            other.amplitudes,
        )

    def label(self, number: int) -> str:
        return _label(self.space, _place(self.space, number))

    def support(self) -> list[int]:
        return np.flatnonzero(self.amplitudes.columns.support().any(axis=1)).tolist()

    def _summary(self) -> tuple[str, list[list[str]]]:
        support = self.support()
        rows = [[str(k), self.label(k), str(self[k])] for k in support[:_SHOWN]]
        title = f"A state with {len(support):,} of {len(self):,} amplitudes not 0; the first {len(rows)}"
        return title, [["state", "charges", "amplitude"], *rows]


Column: TypeAlias = ImmutableMatrix | LongState


def _place(space: StateSpace, key: Any) -> int:
    """The number of a basis state that is given by its number or its label."""
    if isinstance(key, Integral):
        if not -space.dimension <= int(key) < space.dimension:
            raise InputError(f"there is no state {key}; allowed: 0 to {space.dimension - 1}")
        return int(key) % space.dimension
    if not isinstance(key, str):
        raise InputError("a basis state is given by its number, or by its label as text")
    if space.has_matrices:
        return place_of(key, space.labels)
    charges = [space.ordering[0], *(space.model[c].index for c in split_names(key)), space.total.index]
    place = space.numbered.number(charges) if len(charges) == len(space.anyons) else None
    if place is None:
        raise InputError(
            f"{abridged(key)} names no one state; give the charges of "
            f"the first 2 to {len(space.anyons) - 1} "
            "anyons, or the state's number"
        )
    return place


def _label(space: StateSpace, place: int) -> str:
    return ",".join(space.model.anyons[c].name for c, _ in space.numbered.tree(place)[1:-1])


def read_amplitudes(space: StateSpace, state: Any) -> SymbolicColumn:
    size = space.numbered.size
    if (home := getattr(state, "space", space)) != space:
        raise InputError(
            f"the state belongs to the space of {listed(home.anyons)} with total charge {home.total} "
            f"in the trees {shape_text(home.tree)}; "
            "after a braid, go on from the braid's `target`"
        )
    if isinstance(state, LongState):
        return state.amplitudes
    if isinstance(state, Mapping):
        entries = {_place(space, key): value for key, value in state.items()}
        if len(entries) < len(state):
            raise InputError("two keys name the same basis state")
    else:
        is_list = hasattr(state, "__len__") and not isinstance(state, str)
        entries = dict(enumerate(state)) if is_list else {}
        if len(entries) != space.dimension:
            raise InputError(f"a state of this space is a list of {space.dimension} amplitudes")
    return SymbolicColumn.of(entries, size)


def column_of(space: StateSpace, amplitudes: SymbolicColumn) -> Column:
    if not space.has_matrices:
        return LongState(space, amplitudes)
    entries = [amplitudes[place] for place in range(space.dimension)]
    column = labelled(ImmutableMatrix(entries), space.labels, [Label("", "")])
    column.space = space
    return column
