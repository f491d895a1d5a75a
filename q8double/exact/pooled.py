"""Long lists of numbers of which few are distinct, and the joins that sparse tensors are made of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from q8double.exact.array import Array, Ints
from q8double.exact.number import Cyclotomic

_KEY_BOUND = 1 << 62
_INTEGERS_AT_ONCE = 1 << 21


def _rank(keys: Ints, bound: int) -> tuple[Ints, Ints]:
    """The distinct keys, all in range(bound), and the place of each key among them."""
    if bound > 4 * len(keys) + 1024:
        return np.unique(keys, return_inverse=True)
    seen = np.zeros(bound, dtype=bool)
    seen[keys] = True
    return np.flatnonzero(seen), (np.cumsum(seen) - 1)[keys]


def combine_keys(*columns: Ints) -> Ints:
    """One integer for each row of non-negative columns; it sorts as the rows do."""
    keys, bound = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        width = int(column.max(initial=0)) + 1
        if bound * width >= _KEY_BOUND:
            keys, column = (np.unique(part, return_inverse=True)[1] for part in (keys, column))
            bound = width = len(keys)
        keys, bound = keys * width + column, bound * width
    return keys


def spread(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """All members of the ranges from starts[k] to stops[k], as the arrays of k and of the members."""
    counts = stops - starts
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (stops - np.cumsum(counts))[owners]


def equal_ranges(ordered: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Where each key's run starts and stops in a sorted array."""
    return np.searchsorted(ordered, keys), np.searchsorted(ordered, keys, side="right")


def batches(costs: Ints, budget: int) -> list[tuple[int, int]]:
    """Consecutive ranges that cover all places, each costing at most the budget plus one place."""
    spent = (np.cumsum(costs) - costs) // budget
    return list(pairwise([*np.flatnonzero(np.diff(spent, prepend=-1)).tolist(), len(costs)]))


@dataclass(frozen=True, eq=False)
class Pooled:
    """The list values[ids]. Arithmetic is done once for each distinct case."""

    values: Array
    ids: Ints

    @staticmethod
    def of(array: Array) -> Pooled:
        """The entries of an array, row by row, with equal ones merged."""
        flat = array.reshape(-1)
        if flat.peak < 1 << 30:
            columns = [plane + flat.peak for plane in flat.planes]
        else:
            columns = [np.unique(plane, return_inverse=True)[1] for plane in flat.planes]
        _, first, ids = np.unique(combine_keys(*columns), return_index=True, return_inverse=True)
        return Pooled(flat[first], ids)

    def __getitem__(self, places: Ints) -> Pooled:
        return Pooled(self.values, self.ids[places])

    def __mul__(self, other: Pooled) -> Pooled:
        return self.times(other, table_limit=0)

    def times(self, other: Pooled, table_limit: int) -> Pooled:
        """Up to that many, all products of the two pools are worked out once and kept for later calls."""
        count = len(self.values) * len(other.values)
        cases = self.ids.astype(np.int64) * len(other.values) + other.ids
        if count <= table_limit:
            return _product_table(self.values, other.values)[cases]
        pairs, ids = _rank(cases, count)
        return _products(self.values, other.values, pairs)[ids]

    def conjugate(self) -> Pooled:
        return Pooled(self.values.conjugate(), self.ids)

    def merged(self) -> Pooled:
        """The same list over a pool without unused or repeated values."""
        used, ids = _rank(self.ids, len(self.values))
        return Pooled.of(self.values[used])[ids]

    @staticmethod
    def concatenate(parts: Sequence[Pooled]) -> Pooled:
        shifts = accumulate((len(part.values) for part in parts[:-1]), initial=0)
        ids = np.concatenate([part.ids + shift for part, shift in zip(parts, shifts, strict=True)])
        return Pooled(Array.concatenate([part.values for part in parts]), ids)

    def entry(self, place: int) -> Cyclotomic:
        return self.values.entry(self.ids[place])

    def sum_by(self, keys: Ints) -> tuple[Ints, Pooled]:
        """The non-zero sums over equal keys, in the keys' order, and one place at which each key stands."""
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        sums = self.values.sum_runs(self.ids[order], starts)
        kept = sums.support()
        return order[starts[kept]], Pooled.of(sums[kept])


def _products(left: Array, right: Array, pairs: Ints) -> Pooled:
    """The products left[i] * right[j] for the numbers i * len(right) + j."""
    step = max(1, _INTEGERS_AT_ONCE // (len(left.planes) * len(right.planes)))
    pieces = (np.divmod(pairs[k : k + step], len(right)) for k in range(0, max(1, len(pairs)), step))
    products = [Pooled.of(left[i] * right[j]) for i, j in pieces]
    return products[0] if len(products) == 1 else Pooled.concatenate(products).merged()


@lru_cache(maxsize=2)
def _product_table(left: Array, right: Array) -> Pooled:
    table = _products(left, right, np.arange(len(left) * len(right)))
    return Pooled(table.values, table.ids.astype(np.int32))


@lru_cache(maxsize=4)
def _packed_difference(left: Array, right: Array, run_bits: int) -> list[Ints]:
    """The planes of `left` and then of -`right`, as signed digits of a few integers.

    A digit has room for a sum of 2**run_bits entries, so such a sum of integers is 0 only if every digit is.
    """
    values = Array.concatenate([left, -right])
    width = values.peak.bit_length() + run_bits + 1
    if not (digits := 62 // width):
        return list(values.planes.astype(object))
    groups = (values.planes[k : k + digits] for k in range(0, len(values.planes), digits))
    return [(1 << width * np.arange(len(group))) @ group for group in groups]


def first_unequal_key(left: Pooled, right: Pooled, keys: Ints) -> int | None:
    """The least key at which the sums of the two lists differ; `keys` serves one, then the other."""
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    run_bits = int(np.diff(starts, append=len(keys)).max(initial=0)).bit_length()
    ids = np.concatenate([left.ids, right.ids + len(left.values)])[order]
    unequal = np.zeros(len(starts), dtype=bool)
    for word in _packed_difference(left.values, right.values, max(8, run_bits)):
        unequal |= np.add.reduceat(word[ids], starts) != 0
    return int(keys[order[starts[unequal.argmax()]]]) if unequal.any() else None
