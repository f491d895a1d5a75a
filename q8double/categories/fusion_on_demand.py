"""Fusion rules that are too many to hold, and are computed when they are indexed."""

from collections.abc import Callable
from math import prod
from typing import Any, NoReturn

import numpy as np

from q8double.categories.category import MAX_RANK
from q8double.common.errors import LimitError
from q8double.exact.array import Ints


class FusionOnDemand:
    """Stands in for the cube N[a, b, c]. It indexes as numpy does, and any use of the whole is refused.

    `block(a, b, c)` gives N for all triples from three increasing arrays of anyons.
    """

    def __init__(self, name: str, rank: int, block: Callable[[Ints, Ints, Ints], Ints]) -> None:
        self._name, self._anyons, self._block = name, np.arange(rank), block
        self.shape = (rank, rank, rank)

    def __len__(self) -> int:
        return len(self._anyons)

    def __getitem__(self, index: Any) -> Any:
        given = index if isinstance(index, tuple) else (index,)
        needed, places = [], list[Any]()
        for part in (*given, *[slice(None)] * (3 - len(given))):
            chosen = self._anyons[part]
            needed.append(np.unique(chosen))
            if isinstance(part, slice):
                places.append(slice(None, None, -1 if (part.step or 1) < 0 else 1))
            else:
                places.append(needed[-1].searchsorted(chosen))
        if prod(map(len, needed)) > MAX_RANK**3:
            self._refuse()
        return self._block(*needed)[tuple(places)]

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise LimitError(
            f"{self._name} has {len(self):,} anyons, and this needs all their fusion rules at once, which "
            f"is limited to {MAX_RANK} anyons; S, T, single fusion rules and single F and R are available"
        )

    __array__ = __iter__ = __eq__ = __ne__ = __gt__ = __lt__ = __ge__ = __le__ = _refuse

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        self._refuse()
