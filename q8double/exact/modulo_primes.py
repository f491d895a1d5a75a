"""Cyclotomic numbers modulo primes: to find results that are known to be small integers, and to test for 0.

Let x lie in Z[zeta_n], with every conjugate at most B in size. Its norm is an integer of size at most
B^phi(n). Each ring map onto the integers modulo a prime p has a kernel of its own, and if that holds x, it
puts one more factor p into the norm. So x is 0 if maps whose primes multiply to more than B^phi(n) kill it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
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

    def image(self, array: Array) -> Ints:
        """The prime must not divide the array's denominator."""
        return self.reduced(self._of_planes(array) * pow(array.denominator, -1, self.prime))

    def conjugate(self) -> RingMap:
        """The map that takes the complex conjugate first."""
        return self._replace(root=pow(self.root, -1, self.prime))

    def roots(self) -> list[int]:
        """The images of zeta^0, zeta^1, ..."""
        return [pow(self.root, k, self.prime) for k in range(self.conductor)]

    def reduced(self, integers: Ints) -> Ints:
        # numpy divides by a constant several times faster than it takes a remainder.
        multiples = integers // self.prime
        multiples *= self.prime
        return np.asarray(np.subtract(integers, multiples, out=multiples))

    def product(self, left: Ints, right: Ints) -> Ints:
        """The matrix product of residues."""
        if left.shape[-1] * self.prime**2 >= 1 << 63:
            raise OverflowError("the matrices are too large for 64-bit arithmetic")
        return self.reduced(left @ right)

    def _of_planes(self, array: Array) -> Ints:
        total = np.zeros(array.shape, dtype=np.int64)
        for exponent, plane in zip(array.exponents, array.planes, strict=True):
            power = pow(self.root, exponent * self.conductor // array.conductor, self.prime)
            total = self.reduced(total + (plane % self.prime).astype(np.int64) * power)
        return total


_numerators = lru_cache(maxsize=512)(RingMap._of_planes)


def _maps_among(candidates: Iterable[int], conductor: int) -> Iterator[RingMap]:
    """For each prime among numbers that are 1 modulo the conductor, a map for each root of that order."""
    for prime in filter(sympy.isprime, candidates):
        root = pow(int(sympy.primitive_root(prime)), (prime - 1) // conductor, prime)
        units = (k for k in range(conductor) if gcd(k, conductor) == 1)
        yield from (RingMap(conductor, prime, pow(root, k, prime)) for k in units)


def ring_maps(conductor: int) -> Iterator[RingMap]:
    """Distinct maps, from the largest prime down."""
    return _maps_among(range((_PRIME_BOUND - 2) // conductor * conductor + 1, 2, -conductor), conductor)


def small_ring_map(conductor: int, above: int) -> RingMap:
    """A map with a small prime above a number, so that it tells the integers from 0 to that number apart."""
    for ring_map in _maps_among(
        range((above // conductor + 1) * conductor + 1, _PRIME_BOUND, conductor), conductor
    ):
        return ring_map
    raise OverflowError(f"the primes above {above} are too large for 64-bit arithmetic")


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
