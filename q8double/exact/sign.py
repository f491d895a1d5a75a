"""The sign of a real part, from integer enclosures that are refined until they decide."""

from functools import lru_cache

from q8double.exact.number import Cyclotomic


@lru_cache(maxsize=32)
def _scaled_pi(bits: int) -> int:
    """pi * 2**bits by Machin's formula, off by less than 12 * bits."""

    def arctan_of_inverse(m: int) -> int:
        total, power, k = 0, (1 << bits) // m, 0
        while power:
            total += (-1) ** k * (power // (2 * k + 1))
            power, k = power // (m * m), k + 1
        return total

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)


def _scaled_cosine(e: int, n: int, bits: int) -> int:
    """cos(2 pi e / n) * 2**bits by its Taylor series, off by less than 100 * bits.

    The angle is at most pi, so its error is at most that of pi. There are fewer than `bits` terms, and
    the roundings that reach one of them add up to less than cosh(pi) < 12.
    """
    angle = 2 * _scaled_pi(bits) * min(e, n - e) // n
    total, term, k = 0, 1 << bits, 0
    while term:
        total += (-1) ** k * term
        k += 1
        term = (term * angle * angle >> 2 * bits) // (2 * k * (2 * k - 1))
    return total


def real_sign(x: Cyclotomic) -> int:
    """-1, 0 or 1 as the real part of x is negative, zero or positive."""
    if not x + x.conjugate():
        return 0
    weight = sum(abs(c) for _, c in x.terms)
    bits = 64
    while True:
        estimate = sum(c * _scaled_cosine(e, x.conductor, bits) for e, c in x.terms)
        if abs(estimate) > 100 * bits * weight:
            return 1 if estimate > 0 else -1
        bits *= 2


def is_positive(x: Cyclotomic) -> bool:
    return x == x.conjugate() and real_sign(x) > 0
