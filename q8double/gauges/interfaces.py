"""What gauges need to know of models and braids, which lie in the layers above and call on this one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from sympy import ImmutableMatrix

from q8double.categories.anyons.anyon import Anyon
from q8double.categories.category import Category
from q8double.exact.array import Array


class GaugedModel(Protocol):
    """An `AnyonModel`."""

    category: Category
    name: str

    def __getitem__(self, anyon: Any) -> Anyon: ...
    def __iter__(self) -> Iterator[Anyon]: ...
    def __len__(self) -> int: ...
    def several(self, anyons: Any) -> tuple[Anyon, ...]: ...
    def channel(self, a: Any, b: Any, c: Any) -> tuple[int, int, int]: ...
    def F(self, a: Any, b: Any, c: Any, d: Any) -> ImmutableMatrix: ...
    def R(self, a: Any, b: Any, c: Any) -> ImmutableMatrix: ...
    def in_gauge(self, gauge: Mapping[Any, Any]) -> GaugedModel: ...


class GaugedSpace(Protocol):
    """A `FusionSpace`."""

    def tree_vertices(self) -> list[list[tuple[int, int, int, int]]]: ...


class GaugedBraid(Protocol):
    """A `Braid`."""

    @property
    def word(self) -> object: ...
    @property
    def source(self) -> GaugedSpace: ...
    @property
    def target(self) -> GaugedSpace: ...
    @property
    def exact(self) -> Array: ...
    @property
    def matrix(self) -> ImmutableMatrix: ...
