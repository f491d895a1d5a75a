"""Cyclotomic numbers modulo a prime, for results that are known to be small integers."""

import numpy as np
import sympy

from q8double.exact.array import Array, Ints

# Sums of up to 2**11 products of residues then fit in 64 bits.
_PRIME_BOUND = 1 << 26
MAX_SUMMANDS = 1 << 11


def splitting_prime(n: int, above: int) -> tuple[int, int]:
    """The least prime p > above with p = 1 mod n, and an element of order n modulo p."""
    p = (above // n + 1) * n + 1
    while not sympy.isprime(p):
        p += n
    if p >= _PRIME_BOUND:
        raise OverflowError(f"the prime {p} is too large for 64-bit arithmetic")
    return p, pow(int(sympy.primitive_root(p)), (p - 1) // n, p)


def residues(array: Array, p: int, root: int) -> Ints:
    """The image of the array under the ring map that sends zeta_conductor to `root` modulo p."""
    scale = pow(array.denominator, -1, p)
    total = np.zeros(array.shape, dtype=np.int64)
    for exponent, plane in zip(array.exponents, array.planes, strict=True):
        total = (total + (plane % p).astype(np.int64) * (pow(root, exponent, p) * scale % p)) % p
    return total


def multiply_residues(left: Ints, right: Ints, p: int) -> Ints:
    """The matrix product modulo a prime from `splitting_prime`."""
    if left.shape[-1] > MAX_SUMMANDS:
        raise OverflowError("the matrices are too large for 64-bit arithmetic")
    product: Ints = left @ right % p
    return product
