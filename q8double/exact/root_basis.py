"""One basis of roots of unity for all cyclotomic fields at once.

Write a root of unity as exp(2 pi i q), and q as a sum over primes p of fractions q_p in [0, 1) whose
denominators are powers of p. The root is a basis element when every q_p is below 1 - 1/p. The basis of
a subfield is a subset of the basis of the field, so a number's least field shows in a gcd of exponents.
"""

from functools import lru_cache
from math import prod

from sympy import factorint

from q8double.common.errors import LimitError

MAX_FIELD_DEGREE = 2048
# Euler's function of n exceeds n / 6 in this range, so larger n are refused without factoring.
_MAX_CONDUCTOR = 6 * MAX_FIELD_DEGREE


@lru_cache(maxsize=4096)
def prime_powers(n: int) -> tuple[tuple[int, int], ...]:
    """The pairs (p, p**k) whose second members multiply to n. Refuses a field past the limit."""
    if n <= _MAX_CONDUCTOR:
        factors = tuple((int(p), int(p**k)) for p, k in sorted(factorint(n).items()))
        if prod(power - power // p for p, power in factors) <= MAX_FIELD_DEGREE:
            return factors
    raise LimitError(f"the number needs a cyclotomic field of degree above the limit of {MAX_FIELD_DEGREE}")


def field_degree(n: int) -> int:
    """The degree of Q(zeta_n) over the rationals."""
    return prod(power - power // p for p, power in prime_powers(n))


@lru_cache(maxsize=1 << 16)
def expand_root(n: int, exponent: int) -> tuple[int, tuple[int, ...]]:
    """Write zeta_n**exponent as a sign times a sum of basis roots, given by their exponents."""
    sign, exponents = 1, [exponent]
    for p, power in prime_powers(n):
        if exponent * pow(n // power, -1, power) % power >= power - power // p:
            sign = -sign
            exponents = [(e - j * n // p) % n for e in exponents for j in range(1, p)]
    return sign, tuple(exponents)
