"""Proposing the braid nearest to a gate, by meeting in the middle. Floating point only proposes here.

With V the encoded states, a word A B is near the gate G when B V is near A^-1 V G. So all short words are
applied to V and to V G, and the nearest pair is sought.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from q8double.braids.matrices import Ordering
from q8double.checking.representations import EncodedRepresentation
from q8double.common.errors import LimitError
from q8double.exact.enclosure import fixed_point
from q8double.exact.scaled import Scaled
from q8double.programs.values import Turns

# On one qubit without leakage a tree finds the nearest half-word. Otherwise all pairs are tried.
MAX_QUBIT_HALF_WORDS = 4_000_000
MAX_HALF_WORDS = 50_000
_PAIRS_AT_ONCE = 4_000_000
_CANDIDATES = 200

Floats = NDArray[Any]
# The ordering, and in a weave the position of the anyon that moves.
_Place = tuple[Ordering, int | None]


def _floats(scaled: Scaled) -> Floats:
    rows = enumerate(scaled.matrix.tolist())
    parts = [
        [complex(*fixed_point(x, 60, scaled.radicand(i, j))) for j, x in enumerate(row)] for i, row in rows
    ]
    return np.asarray(np.array(parts) / 2.0**60)


class _Words:
    """Every half-word that is kept, by number: its last exchange, and the number of the word before it."""

    def __init__(self) -> None:
        self.earlier, self.last = [np.zeros(1, dtype=np.int64)], [np.zeros(1, dtype=np.int64)]
        self.count = 1

    def add(self, earlier: Floats, last: Floats) -> Floats:
        self.earlier.append(earlier)
        self.last.append(last)
        self.count += len(last)
        return np.arange(self.count - len(last), self.count)

    def turns(self, number: int) -> Turns:
        if len(self.last) > 1:
            self.earlier, self.last = [np.concatenate(self.earlier)], [np.concatenate(self.last)]
        return (*self.turns(self.earlier[0][number]), int(self.last[0][number])) if number else ()


class _HalfWordMaps(NamedTuple):
    maps: Floats
    numbers: Floats


class _StackedCases:
    """The starting cases of an encoding, stacked: a map is one column of states for each case."""

    def __init__(self, cases: Sequence[EncodedRepresentation]) -> None:
        self.cases = cases
        stops = np.cumsum([case.dimension for case in cases])
        self.rows = [slice(stop - case.dimension, stop) for case, stop in zip(cases, stops, strict=True)]
        self.inputs = np.vstack(
            [_floats(Scaled(s.inputs, s.lengths(s.start), s.input_lengths)) for s in cases]
        )
        self.is_one_qubit = self.inputs.shape == (2, 2)
        self.exchange = cache(self._exchange)
        generator = np.random.default_rng(0)
        self._probes = generator.normal(size=(3, *self.inputs.shape, 2)) @ [1, 1j]

    def _exchange(self, ordering: Ordering, k: int) -> tuple[Ordering, Floats]:
        matrix = np.zeros((len(self.inputs),) * 2, dtype=complex)
        for case, rows in zip(self.cases, self.rows, strict=True):
            following, exact = case.step(ordering, k)
            matrix[rows, rows] = _floats(Scaled(exact, case.lengths(following), case.lengths(ordering)))
        return following, matrix

    def keys(self, maps: Floats) -> Floats:
        """Equal for maps that differ by phases.

        A rare slip costs a duplicate or a candidate, never a verdict.
        """
        sizes = sum(np.abs(np.tensordot(maps[:, r], self._probes[:, r], ((1, 2), (1, 2)))) for r in self.rows)
        return np.asarray(np.round(np.asarray(sizes) * 1e7).astype(np.int64) @ [1, 1 << 20, 1 << 36])

    def _moves(self, place: _Place) -> Iterator[tuple[int, _Place, Floats]]:
        ordering, mobile = place
        for k in range(1, len(ordering)):
            for turn in (k, -k) if mobile in (None, k, k + 1) else ():
                following, matrix = self.exchange(ordering, turn)
                yield turn, (following, None if mobile is None else 2 * k + 1 - mobile), matrix

    def ball(
        self, start: Floats, mobile: int | None, radius: int
    ) -> tuple[dict[_Place, _HalfWordMaps], _Words]:
        """The different maps that at most so many exchanges make of the start, by where they end."""
        limit, words = MAX_QUBIT_HALF_WORDS if self.is_one_qubit else MAX_HALF_WORDS, _Words()
        home: _Place = self.cases[0].start, mobile
        latest = {home: _HalfWordMaps(start[None], np.zeros(1, dtype=np.int64))}
        shells, seen = defaultdict(list, {home: [latest[home]]}), {home: self.keys(start[None])}
        for length in range(radius):
            reached = defaultdict(list)
            for place, (maps, numbers) in latest.items():
                for turn, following, matrix in self._moves(place):
                    moved = np.einsum("ij,njk->nik", matrix, maps, optimize=True)
                    reached[following].append((moved, numbers, np.full(len(maps), turn)))
            latest = {}
            for place, parts in reached.items():
                maps, earlier, last = map(np.concatenate, zip(*parts, strict=True))
                keys, first = np.unique(self.keys(maps), return_index=True)
                known = seen.get(place, keys[:0])
                new = first[~np.isin(keys, known, assume_unique=True)]
                seen[place] = np.union1d(known, keys)
                latest[place] = _HalfWordMaps(maps[new], words.add(earlier[new], last[new]))
                shells[place].append(latest[place])
            if words.count > limit:
                raise LimitError(
                    f"the search keeps at most {limit:,} half-words, which here reach the length {2 * length}"
                )
        return {
            place: _HalfWordMaps(*map(np.concatenate, zip(*some, strict=True)))
            for place, some in shells.items()
        }, words

    def nearest_pairs(self, right: Floats, left: Floats) -> Iterator[tuple[int, int]]:
        """Candidates, by the Frobenius norm. On one qubit that orders the pairs as the operator norm does."""
        if self.is_one_qubit:
            yield from _nearest_rotations(right, left)
            return
        step = max(1, _PAIRS_AT_ONCE // len(left))
        sides = [
            [side[:, r].reshape(len(side), -1).astype(np.complex64) for r in self.rows]
            for side in (right, left)
        ]
        best, partners = np.zeros(len(right)), np.zeros(len(right), dtype=np.int64)
        for k in range(0, len(right), step):
            overlaps = np.min(
                [np.abs(b[k : k + step].conj() @ c.T) for b, c in zip(*sides, strict=True)], axis=0
            )
            best[k : k + step], partners[k : k + step] = overlaps.max(axis=1), overlaps.argmax(axis=1)
        yield from ((int(k), int(partners[k])) for k in np.argsort(-best)[:_CANDIDATES])

    def distance(self, right: Floats, left: Floats) -> float:
        """The operator norm, near the phase that is best in the Frobenius norm."""
        worst = 0.0
        for rows in self.rows:
            angle = np.angle(np.vdot(left[rows], right[rows]))
            gap = np.linalg.norm(right[rows] - np.exp(1j * angle) * left[rows])
            angles = angle + np.linspace(-gap / 2, gap / 2, 21)
            differences = right[rows] - np.exp(1j * angles)[:, None, None] * left[rows]
            worst = max(worst, float(np.linalg.norm(differences, 2, axis=(1, 2)).min()))
        return worst


def _nearest_rotations(right: Floats, left: Floats) -> Iterator[tuple[int, int]]:
    """With determinant 1, a unitary is a point of the 3-sphere, up to a sign."""
    from scipy.spatial import KDTree

    def points(maps: Floats) -> Floats:
        determinants = maps[:, 0, 0] * maps[:, 1, 1] - maps[:, 0, 1] * maps[:, 1, 0]
        return np.ascontiguousarray(maps[:, :, 0] / np.sqrt(determinants)[:, None]).view(float)

    tree, queries = KDTree(np.vstack([points(left), -points(left)]), balanced_tree=False), points(right)
    # A first few queries give a bound that makes the rest quick.
    bound = tree.query(queries[:1000])[0].min() + 1e-9
    gaps, partners = tree.query(queries, distance_upper_bound=bound)
    for k in np.argsort(gaps)[:_CANDIDATES]:
        if np.isfinite(gaps[k]):
            yield int(k), int(partners[k]) % len(left)


def _reduced(turns: Turns) -> Turns:
    kept: list[int] = []
    for k in turns:
        if kept[-1:] == [-k]:
            kept.pop()
        else:
            kept.append(k)
    return tuple(kept)


def nearest_braid(
    cases: Sequence[EncodedRepresentation], gate: Scaled, length: int, mobile: int | None
) -> Turns:
    """Of at most that length, and restoring the ordering. In a weave only the anyon at `mobile` moves."""
    space = _StackedCases(cases)
    rights, right_words = space.ball(space.inputs, mobile, (length + 1) // 2)
    lefts, left_words = space.ball(space.inputs @ _floats(gate), mobile, length // 2)
    candidates = []
    for place in rights.keys() & lefts.keys():
        right, left = rights[place], lefts[place]
        for i, j in space.nearest_pairs(right.maps, left.maps):
            undone = tuple(-k for k in reversed(left_words.turns(left.numbers[j])))
            turns = _reduced(right_words.turns(right.numbers[i]) + undone)
            candidates.append((round(space.distance(right.maps[i], left.maps[j]), 10), len(turns), turns))
    return min(candidates)[2]
