"""Deciding that cyclotomic integers are 0 from their images modulo primes.

Let x lie in Z[zeta_n], with every conjugate at most B in size. Its norm is an integer of size at most
B^phi(n). Each ring map onto the integers modulo a prime p has a kernel of its own, and if that holds x, it
puts one more factor p into the norm. So x is 0 if maps whose primes multiply to more than B^phi(n) kill it.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import gcd
from typing import NamedTuple

import numpy as np
import sympy

from q8double.common.errors import LimitError
from q8double.exact.array import Array, Ints
from q8double.exact.root_basis import field_degree

_PRIME_BOUND = 1 << 27
# So many products of two residues can be added in 64 bits.
MAX_SUMMANDS = 1 << 9


class RingMap(NamedTuple):
    """The map from Z[zeta_conductor] to the integers modulo a prime that sends zeta to `root`."""

    conductor: int
    prime: int
    root: int

    def numerators(self, array: Array) -> Ints:
        """The image of the array times its denominator. Its field must lie in that of the map."""
        return _numerators(self, array)

    def reduced(self, integers: Ints) -> Ints:
        # numpy divides by a constant several times faster than it takes a remainder.
        multiples = integers // self.prime
        multiples *= self.prime
        return np.asarray(np.subtract(integers, multiples, out=multiples))


@lru_cache(maxsize=512)
def _numerators(ring_map: RingMap, array: Array) -> Ints:
    conductor, prime, root = ring_map
    total = np.zeros(array.shape, dtype=np.int64)
    for exponent, plane in zip(array.exponents, array.planes, strict=True):
        power = pow(root, exponent * conductor // array.conductor, prime)
        total = ring_map.reduced(total + (plane % prime).astype(np.int64) * power)
    return total


def ring_maps(conductor: int) -> Iterator[RingMap]:
    """Distinct maps: for each prime that is 1 modulo the conductor, one for each root of that order."""
    for prime in range((_PRIME_BOUND - 2) // conductor * conductor + 1, 2, -conductor):
        if sympy.isprime(prime):
            root = pow(int(sympy.primitive_root(prime)), (prime - 1) // conductor, prime)
            units = (k for k in range(conductor) if gcd(k, conductor) == 1)
            yield from (RingMap(conductor, prime, pow(root, k, prime)) for k in units)


@lru_cache(maxsize=256)
def deciding_maps(conductor: int, bits: int) -> list[RingMap]:
    """Maps under all of which only 0 vanishes, of the integers whose conjugates are below 2**bits."""
    maps, product = [], 1
    for ring_map in ring_maps(conductor):
        maps.append(ring_map)
        product *= ring_map.prime
        if product.bit_length() > bits * field_degree(conductor):
            return maps
    raise LimitError(f"numbers of {bits:,} bits in this field are too large to be compared")


@lru_cache(maxsize=16)
def height(array: Array) -> int:
    """A bound on the size of every conjugate of every entry, times the array's denominator."""
    return int(np.abs(array.planes.astype(object)).sum(axis=0).max(initial=0))
