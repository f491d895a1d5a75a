"""The matrix of a word, in time linear in its written length.

An exchange maps the space of one ordering of the anyons to that of another, so a word is followed from
ordering to ordering. A power is squared once its base has brought the ordering back.
"""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Generic, TypeVar

from q8double.braids.words import Letter, Power, Word
from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.linear import sparse_product

MAX_ENTRY_BITS = 200_000
# A product of two matrices counts as dimension^2 units of work, and at least as much as for dimension 16.
MAX_WORK = 500_000_000
_SMALL_DIMENSION = 16

_Place = TypeVar("_Place", bound=Hashable)


def _bounded(product: Array) -> Array:
    if product.bits > MAX_ENTRY_BITS:
        raise LimitError(f"the entries of the word's matrix grow past the limit of {MAX_ENTRY_BITS:,} bits")
    return product


@lru_cache(maxsize=1 << 13)
def remembered_product(left: Array, right: Array) -> Array:
    """For small matrices: braid images are mostly finite, so the same products come up again and again."""
    return _bounded(left @ right)


class Evaluator(Generic[_Place]):
    """`step(place, letter)` gives the next place, such as an ordering, and the letter's matrix there."""

    def __init__(self, step: Callable[[_Place, Letter], tuple[_Place, Array]], dimension: int) -> None:
        self._step = step
        self._identity = Array.identity(dimension)
        self._is_small = dimension <= _SMALL_DIMENSION
        self._products_left = MAX_WORK // max(dimension, _SMALL_DIMENSION) ** 2
        self._powers: dict[tuple[Power, _Place], tuple[_Place, Array]] = {}
        self.steps_taken: dict[tuple[_Place, Letter], tuple[_Place, Array]] = {}

    def _spend(self, products: int) -> None:
        self._products_left -= products
        if self._products_left < 0:
            raise LimitError(f"the word is past the limit on work: factors times dimension^2 of {MAX_WORK:,}")

    def _times(self, later: Array, earlier: Array) -> Array:
        if self._is_small:
            return remembered_product(later, earlier)
        is_sparse = later.support().sum() <= 8 * len(later)
        self._spend(0 if is_sparse else len(later) // 8)
        return _bounded(sparse_product(later, earlier) if is_sparse else later @ earlier)

    def _factor(self, factor: Letter | Power, place: _Place) -> tuple[_Place, Array]:
        if isinstance(factor, Power):
            if (factor, place) not in self._powers:
                self._powers[factor, place] = self._power(factor, place)
            return self._powers[factor, place]
        if (place, factor) not in self.steps_taken:
            self.steps_taken[place, factor] = self._step(place, factor)
        return self.steps_taken[place, factor]

    def evaluate(self, word: Word, place: _Place) -> tuple[_Place, Array]:
        """Where the word ends, and its matrix."""
        self._spend(len(word.factors))
        # Small matrices are multiplied as a balanced tree, whose short branches repeat; large ones in turn.
        pending: list[Array] = []
        for count, factor in enumerate(reversed(word.factors), start=1):
            place, matrix = self._factor(factor, place)
            while pending and (count % 2 == 0 or not self._is_small):
                matrix, count = self._times(matrix, pending.pop()), count // 2
            pending.append(matrix)
        matrix = pending.pop() if pending else self._identity
        while pending:
            matrix = self._times(matrix, pending.pop())
        return place, matrix

    def _power(self, power: Power, start: _Place) -> tuple[_Place, Array]:
        laps = [(start, self._identity)]
        while len(laps) <= power.exponent and (len(laps) == 1 or laps[-1][0] != start):
            place, matrix = self.evaluate(power.base, laps[-1][0])
            laps.append((place, self._times(matrix, laps[-1][1])))
        if len(laps) > power.exponent:
            return laps[-1]
        cycles, rest = divmod(power.exponent, len(laps) - 1)
        self._spend(2 * cycles.bit_length())
        (place, matrix), square = laps[rest], laps[-1][1]
        while cycles:
            if cycles & 1:
                matrix = self._times(matrix, square)
            if cycles := cycles >> 1:
                square = self._times(square, square)
        return place, matrix
