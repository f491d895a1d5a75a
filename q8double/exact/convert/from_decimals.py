"""Proposing the cyclotomic number that a decimal stands for. Nothing here is a proof.

An integer relation q x = sum_j c_j b_j for a real or imaginary part x, with a basis b of a field, is sought
by lattice reduction. It counts only if its integers hold far fewer digits than x does, so that a match by
chance is unlikely.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import log2, sqrt
from typing import NamedTuple

from flint import acb, arb, ctx, fmpz_mat

from q8double.common.errors import LimitError
from q8double.exact.balls import approximate, nearest_integer, root_ball
from q8double.exact.number import ZERO, Cyclotomic, from_powers, root_of_unity
from q8double.exact.root_basis import field_degree

MAX_REAL_DEGREE = 20
MAX_ROOT_ORDER = 2000
# A relation leaves this many bits unexplained by its size, or a sixth of all if that is more.
_SPARE_BITS = 16
# A bold guess, which its user must confirm by a proof, makes do with a quarter of them if that is less.
_BOLD_SHARE = 4
_BALL_WIDTH = 4.13  # sqrt(2 pi e)
_LARGEST_CONDUCTOR = 210


class _RealOrImaginaryPart(NamedTuple):
    """The real numbers of Q(zeta_n), or its imaginary ones, with a basis of zeta**j + or - zeta**-j."""

    dimension: int
    conductor: int
    is_real: bool

    def combination(self, coefficients: Sequence[int], denominator: int = 1) -> Cyclotomic:
        if self.is_real:
            powers = [(e, c) for j, c in enumerate(coefficients) for e in {j, -j}]
        else:
            powers = [term for j, c in enumerate(coefficients, start=1) for term in ((j, c), (-j, -c))]
        return from_powers(self.conductor, powers, denominator)

    def part(self, x: acb) -> arb:
        return x.real if self.is_real else x.imag


@lru_cache(maxsize=2)
def _spaces(is_real: bool) -> list[_RealOrImaginaryPart]:
    conductors = (n for n in range(4 if is_real else 3, _LARGEST_CONDUCTOR + 1) if n % 4 != 2)
    spaces = (_RealOrImaginaryPart(field_degree(n) // 2, n, is_real) for n in conductors)
    return sorted(space for space in spaces if space.dimension <= MAX_REAL_DEGREE)


@lru_cache(maxsize=4096)
def _scaled_basis(space: _RealOrImaginaryPart, bits: int) -> list[int]:
    basis = (space.combination([0] * j + [1]) for j in range(space.dimension))
    return [nearest_integer(space.part(approximate(element)) * (1 << bits)) for element in basis]


def _spare_bits(known_bits: float, is_bold: bool) -> float:
    return min(_SPARE_BITS, known_bits / _BOLD_SHARE) if is_bold else _SPARE_BITS


def _relation(x: arb, error: float, space: _RealOrImaginaryPart, is_bold: bool = False) -> Cyclotomic | None:
    bits, size = int(-log2(error)), space.dimension + 1
    known_bits = bits + log2(max(1.0, abs(float(x))))
    allowed_bits = known_bits - max(_spare_bits(known_bits, is_bold), known_bits / 6)
    if allowed_bits < size or bits < 0:
        return None
    numbers = [nearest_integer(-x * (1 << bits)), *_scaled_basis(space, bits)]
    lattice = [[0] * k + [1] + [0] * (size - 1 - k) + [number] for k, number in enumerate(numbers)]
    reduced = fmpz_mat(lattice).lll()
    integers = [int(reduced[0, k]) for k in range(size)]
    typical = sqrt(sum(c * c for c in integers) / size)
    # There are about choices**size lists of integers that are no longer; in a ball, more than in a cube.
    choices = 2 * typical + 1 if is_bold else max(2 * typical + 1, _BALL_WIDTH * typical)
    if not integers[0] or size * log2(choices) > allowed_bits:
        return None
    denominator, *coefficients = integers if integers[0] > 0 else [-c for c in integers]
    return space.combination(coefficients, denominator)


def _key(x: acb) -> tuple[float, float]:
    return round(float(x.real), 9), round(float(x.imag), 9)


def distance(x: acb, exact: Cyclotomic) -> float:
    return float(abs(x - approximate(exact)))


class Recogniser:
    """Recognises the numbers of one table, and tries first the values and fields that it has met.

    >>> with ctx.workprec(200):
    ...     Recogniser().find(acb("0.61803398874989484820"), 1e-20)
    -1/2 + sqrt(5)/2

    A bold one also guesses from a few digits, where a match may well be chance.

    >>> with ctx.workprec(200):
    ...     Recogniser(is_bold=True).find(acb("0.7071"), 1e-4)
    sqrt(2)/2
    """

    def __init__(self, is_bold: bool = False) -> None:
        self._is_bold = is_bold
        self._values: dict[tuple[float, float], tuple[Cyclotomic, acb]] = {}
        self._met: set[_RealOrImaginaryPart] = {_spaces(True)[0], *_spaces(False)[:2]}

    def find(self, x: acb, error: float) -> Cyclotomic | None:
        """A simple cyclotomic number within `error` of x. FLINT's working precision must be well beyond."""
        key = _key(x)
        if (known := self._values.get(key)) and float(abs(x - known[1])) <= error:
            return known[0]
        with suppress(LimitError):  # Factors or parts from unrelated fields
            for candidate in self._candidates(x, error):
                if distance(x, candidate) <= error:
                    self._values[key] = candidate, approximate(candidate)
                    return candidate
        return None

    def _candidates(self, x: acb, error: float) -> Iterator[Cyclotomic]:
        modulus = float(abs(x))
        if min(abs(float(x.real)), abs(float(x.imag))) > error:
            # Of a root of unity times a real number, the modulus is simpler than the two parts.
            spare_bits = _spare_bits(log2(modulus / error), self._is_bold)
            # Up to this order, few rays pass so near by chance.
            order = int(min(MAX_ROOT_ORDER, sqrt(modulus / error / 2**spare_bits)))
            turn = Fraction(float(x.mid().arg() / (2 * arb.pi()))).limit_denominator(max(1, order))
            turned = x * root_ball(-turn.numerator, turn.denominator, ctx.prec)
            is_on_ray = order > 0 and abs(float(turned.imag)) <= error
            if is_on_ray and (length := self.find(acb(turned.real), error)):
                yield length * root_of_unity(turn.numerator, turn.denominator)
        # Each part must be simple by itself: in one relation, a simple part would vouch for any other.
        real = self._part(x.real, error, is_real=True)
        if real is not None and (imaginary := self._part(x.imag, error, is_real=False)) is not None:
            yield real + imaginary

    def _part(self, x: arb, error: float, is_real: bool) -> Cyclotomic | None:
        if abs(float(x)) <= error:
            return ZERO
        for space in sorted(_spaces(is_real), key=lambda space: space not in self._met):
            candidate = _relation(x, error, space, self._is_bold)
            if candidate is not None and abs(float(x - space.part(approximate(candidate)))) <= error:
                self._met.add(space)
                return candidate
        return None
