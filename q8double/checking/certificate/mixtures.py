"""Branches, and how a few of them stand for many.

A branch with the map K stands for weight * |K><K|, on which every step acts linearly. So a branch whose
|K><K| is a combination of others' need not be followed: its weight goes to them, perhaps with negative signs.
No probability changes. And K lies in the span of their maps, so it is the gate if they all are.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Any, NamedTuple

from q8double.checking.certificate.field import summed


class MergedBranch(NamedTuple):
    """If it `is_alone`, it stands for no other, and its map is the state times the root of the weight."""

    known: dict[str, Any]
    state: Any
    weight: Any
    is_alone: bool = True


def times(vector: dict[Any, Any], factor: Any) -> list[tuple[Any, Any]]:
    return [(key, x * factor) for key, x in vector.items()]


class LinearSpan:
    """Gaussian elimination. Each row has its pivot, and says how it is made of the vectors that joined."""

    def __init__(self) -> None:
        self.rows: list[tuple[Any, dict[Any, Any], dict[Any, Any]]] = []

    def coordinates(self, vector: dict[Any, Any], name: Any) -> dict[Any, Any]:
        """The vector as a combination of those that have joined. If it is none, it joins under that name."""
        terms = []
        for pivot, row, origin in self.rows:
            if pivot in vector:
                factor = vector[pivot] / row[pivot]
                vector = summed([*vector.items(), *times(row, -factor)])
                terms += times(origin, factor)
        if not vector:
            return summed(terms)
        pivot, x = next(iter(vector.items()))
        unit = x / x
        self.rows.append((pivot, vector, {name: unit, **dict(times(summed(terms), -unit))}))
        return {name: unit}


class Mixture:
    """Its members truly occur. Unless it `combines`, only multiples stand for each other."""

    def __init__(self, combines: bool) -> None:
        self.combines = combines
        self.members: list[MergedBranch] = []
        self.maps: defaultdict[Any, LinearSpan] = defaultdict(LinearSpan)
        self.densities: defaultdict[Any, LinearSpan] = defaultdict(LinearSpan)

    def weights(self, branches: Iterable[MergedBranch]) -> dict[int, Any]:
        """The same mixture, as a weight for each member. Branches that are new to it become members."""
        terms = []
        for known, (anyons, amplitudes), weight, _ in branches:
            kind: Any = frozenset(known.items()), anyons
            if self.combines:
                parts = self.maps[kind].coordinates(amplitudes, len(self.maps[kind].rows))
            else:
                scale = amplitudes[min(amplitudes)]
                kind, parts = (kind, frozenset((at, x / scale) for at, x in amplitudes.items())), {0: scale}
            density = {(i, j): x * y.conjugate() for (i, x), (j, y) in product(parts.items(), repeat=2)}
            found = self.densities[kind].coordinates(density, new := len(self.members))
            if new in found:
                self.members.append(MergedBranch(known, (anyons, amplitudes), found[new], False))
            terms += times(found, weight)
        return summed(terms)

    def weighted(self, weights: dict[int, Any]) -> list[MergedBranch]:
        """A member stays even with the weight 0, since it does occur."""
        return [one._replace(weight=one.weight * weights.get(k, 0)) for k, one in enumerate(self.members)]


def merged(branches: list[MergedBranch], combines: bool = False) -> list[MergedBranch]:
    mixture = Mixture(combines)
    return mixture.weighted(mixture.weights(branches)) if len(branches) > 1 else branches
