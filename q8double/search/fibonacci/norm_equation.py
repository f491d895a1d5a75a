"""Solving |v|^2 = xi in Z[w], prime by prime."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, product
from math import prod

from flint import fmpz, fmpz_mat

from q8double.search.fibonacci.ring import ONE, PHI, ZERO, RingElement, T, W

# Beyond a machine word, a norm is factored only if all of its primes but one have at most so many bits.
_SMALL_PRIME_BITS = 14


def with_abs_squared(xi: RingElement) -> Iterator[RingElement]:
    """Solutions v of |v|^2 = xi, for a real xi, up to powers of w. It may miss the ones hard to find."""
    if xi == ZERO:
        yield ZERO
    if xi.sign() <= 0 or xi.galois().sign() <= 0:
        return
    factors = fmpz(xi.real_norm()).factor_smooth(_SMALL_PRIME_BITS)
    if not all((p % 5 < 2 or power % 2 == 0) and p.is_probable_prime() for p, power in factors):
        return

    divisors, unit = [], xi
    for p in sorted(int(p) for p, _ in factors):
        for divisor in _divisors_of_prime(p):
            while (quotient := unit.over_real(divisor.abs_squared())) is not None:
                divisors.append(divisor)
                unit = quotient
    if unit.real_norm() == 1:
        # Each divisor may give way to its complex conjugate. That is a new solution only if p = 1 mod 5.
        choices = ((x, x.conjugate()) if x.abs_squared().real_norm() % 5 == 1 else (x,) for x in divisors)
        root = _root_of_unit(unit)
        for chosen in product(*map(dict.fromkeys, choices)):
            yield prod(chosen, start=root)


def _divisors_of_prime(p: int) -> list[RingElement]:
    """The primes of Z[w] over p, up to complex conjugation; or p itself, if they are real."""
    if p == 5:
        return [ONE + W]
    if p % 5 != 1:
        return [RingElement(p)]
    fifth_root = next(root for x in count(2) if (root := pow(x, (p - 1) // 5, p)) != 1)
    prime = _common_divisor(p, -fifth_root)
    return [prime, prime.galois()]


def _common_divisor(p: int, root: int) -> RingElement:
    """The greatest common divisor of p and w - root, as a short vector in the lattice of its multiples.

    LLL's first vector has a norm below 4 p, and every multiple but those by units has at least 5 p.
    """
    multiples = fmpz_mat([[p, 0, 0, 0], [-root, 1, 0, 0], [0, -root, 1, 0], [0, 0, -root, 1]])
    return RingElement(*map(int, multiples.lll().tolist()[0]))


def _root_of_unit(unit: RingElement) -> RingElement:
    """A unit that is positive, with a positive Galois conjugate, is an even power of phi."""
    root = ONE
    while unit != ONE:
        up, down = (PHI, T) if (unit - ONE).sign() > 0 else (T, PHI)
        root, unit = root * up, unit * down * down
    return root
