"""Square roots that lie in a cyclotomic field.

By Kummer theory, x in Q(zeta_n) with 4 | n has a cyclotomic square root exactly when x or x * zeta_n is a
rational multiple of a square of that field. That is decided by descending a tower of quadratic subfields.
"""

from fractions import Fraction
from functools import lru_cache
from math import gcd, isqrt, lcm

import sympy

from q8double.common.errors import LimitError
from q8double.exact.number import IMAGINARY_UNIT, ONE, ZERO, Cyclotomic, from_powers, root_of_unity
from q8double.exact.root_basis import MAX_FIELD_DEGREE, field_degree, prime_powers
from q8double.exact.sign import real_sign

MAX_RADICAND_DEGREE = 64
MAX_RADICAND_BITS = 4096
_SMALL_PRIMES = tuple(int(p) for p in sympy.primerange(MAX_FIELD_DEGREE + 2))


def split_square(value: Fraction) -> tuple[Fraction, tuple[int, ...]] | None:
    """Write |value| as r**2 times distinct primes, or None if one of them is too large for any field."""
    rest, root, primes = abs(value.numerator) * value.denominator, 1, []
    for p in _SMALL_PRIMES:
        if rest <= 1:
            break
        if rest % p == 0:
            count = int(sympy.multiplicity(p, rest))
            rest, root = rest // p**count, root * p ** (count // 2)
            if count % 2:
                primes.append(p)
    if isqrt(rest) ** 2 != rest:
        return None
    return Fraction(root * isqrt(rest), value.denominator), tuple(primes)


def _prime_root(p: int) -> Cyclotomic:
    if p == 2:
        return from_powers(8, [(1, 1), (7, 1)])
    gauss_sum = from_powers(p, [(k * k, 1) for k in range(p)])
    return gauss_sum if p % 4 == 1 else -IMAGINARY_UNIT * gauss_sum


@lru_cache(maxsize=4096)
def sqrt_rational(value: Fraction | int) -> Cyclotomic:
    """The principal square root of a rational number.

    >>> sqrt_rational(Fraction(-3, 4))
    sqrt(3)*I/2
    """
    parts = split_square(Fraction(value))
    if parts is None:
        raise LimitError(f"a square root needs a field of degree above the limit of {MAX_FIELD_DEGREE}")
    root = (IMAGINARY_UNIT if value < 0 else ONE) * parts[0]
    for p in parts[1]:
        root *= _prime_root(p)
    return root


class _Tower:
    """Q(zeta_n) over its subfield of odd degree. Level k is the field fixed by the first k `steps`."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.steps: list[int] = []
        self.fixers = [{1}]
        units = [k for k in range(n) if gcd(k, n) == 1]
        while step := next((k for k in units if self._is_next_step(k)), None):
            self.steps.append(step)
            self.fixers.append(self.fixers[-1] | {k * step % n for k in self.fixers[-1]})

    def _is_next_step(self, k: int) -> bool:
        return k not in self.fixers[-1] and k * k % self.n in self.fixers[-1]

    def scaled_root(self, x: Cyclotomic, level: int = 0) -> tuple[Fraction, Cyclotomic] | None:
        """A rational q and a y in the level's field with x = q * y**2, if there are any."""
        if x.is_rational:
            return x.as_fraction(), ONE
        if level == len(self.steps):
            return _scaled_root_in_odd_degree(x)
        image = x.galois(self.steps[level])
        if image == x:
            if found := self.scaled_root(x, level + 1):
                return found
            odd = self._sign_changer(level)
            found = self.scaled_root(x * odd * odd, level + 1)
            return found and (found[0], found[1] / odd)
        # With s**2 = x * image, (x + s)**2 = x * (x + image + 2 s), and the bracket is one level down.
        if (s := self._root(x * image, level + 1)) is not None:
            for shift in (s, -s):
                if found := self.scaled_root(x + image + 2 * shift, level + 1):
                    return 1 / found[0], (x + shift) / found[1]
        return None

    def _root(self, x: Cyclotomic, level: int) -> Cyclotomic | None:
        found = self.scaled_root(x, level)
        parts = found and split_square(found[0])
        if not found or not parts or any(self.n % p for p in parts[1]):
            return None
        factor = sqrt_rational(found[0])
        if self.n % factor.conductor or any(factor.galois(k) != factor for k in self.steps[:level]):
            return None
        return factor * found[1]

    def _sign_changer(self, level: int) -> Cyclotomic:
        """A non-zero member of the level's field that the next step sends to its negative."""
        traces = (from_powers(self.n, [(e * k, 1) for k in self.fixers[level]]) for e in range(self.n))
        return next(filter(None, (trace - trace.galois(self.steps[level]) for trace in traces)))


def _scaled_root_in_odd_degree(x: Cyclotomic) -> tuple[Fraction, Cyclotomic] | None:
    """In odd degree q can be the norm, and y is a square when its minimal polynomial at t**2 splits."""
    conjugates = x.conjugates()
    norm = ONE
    for conjugate in conjugates:
        norm *= conjugate
    polynomial = [ONE]
    for conjugate in conjugates:
        shifted = zip([*polynomial, ZERO, ZERO], [ZERO, ZERO, *polynomial], strict=True)
        polynomial = [high - low * conjugate / norm for high, low in shifted]
    factors = sympy.Poly([sympy.Rational(c.as_fraction()) for c in polynomial], sympy.Dummy()).factor_list()
    if len(factors[1]) == 1:
        return None
    square, parts = x / norm, [ZERO, ZERO]
    for power, coefficient in enumerate(reversed(factors[1][0][0].all_coeffs())):
        parts[power % 2] += square ** (power // 2) * Fraction(int(coefficient.p), int(coefficient.q))
    return norm.as_fraction(), parts[0] / parts[1]


@lru_cache(maxsize=4096)
def square_root(x: Cyclotomic) -> Cyclotomic | None:
    """The principal square root of x, or None if it lies in no cyclotomic field.

    >>> square_root(2 + sqrt_rational(2)), square_root(1 + sqrt_rational(2))
    (2*cos(pi/8), None)
    """
    if x.is_rational:
        return sqrt_rational(x.as_fraction())
    n = lcm(x.conductor, 4)
    if (turn := x.turn()) is not None:
        root: Cyclotomic | None = root_of_unity(turn.numerator, 2 * turn.denominator)
    elif field_degree(n) > MAX_RADICAND_DEGREE or x.bits > MAX_RADICAND_BITS:
        raise LimitError(
            f"a nested square root is past the limit of degree {MAX_RADICAND_DEGREE} "
            f"and {MAX_RADICAND_BITS} bits"
        )
    else:
        root = _either_root(x, n)
    if root is None or root * root != x:
        return None
    return root * (real_sign(root) or real_sign(root / IMAGINARY_UNIT))


def _either_root(x: Cyclotomic, n: int) -> Cyclotomic | None:
    tower, two_part = _Tower(n), prime_powers(n)[0][1]
    for twist in (ONE, root_of_unity(1, 2 * two_part)):
        if found := tower.scaled_root(x * twist * twist):
            return sqrt_rational(found[0]) * found[1] / twist
    return None
