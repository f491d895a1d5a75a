"""Multiplication modulo N from X, CNOT and Toffoli gates. It is given N and a factor, and nothing else."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from q8double.shor.flips import Flip

# The wires that do not depend on N. All but the control are 0 between two additions.
CONTROL, ENABLE, OVERFLOW, CARRY = range(4)


class FlipCounts(NamedTuple):
    x: int
    cnot: int
    toffoli: int


def _copies(source: int, targets: Sequence[int]) -> list[Flip]:
    """Copy a bit to wires that are 0. Each takes it from the one before, so that no gate reaches far."""
    return list(pairwise([source, *targets]))


class Multiplier:
    """The gates for one odd N, on three registers whose lowest bit comes first.

    `x` is multiplied, `y` collects the product, and `scratch` holds an addend or carries. Their bits
    alternate along the row, since anyons must be moved to meet.

    >>> multiplier = Multiplier(15)
    >>> len(multiplier.wire_names), multiplier.count(7).toffoli
    (16, 180)
    """

    def __init__(self, modulus: int) -> None:
        self.modulus, self.width = modulus, modulus.bit_length()
        registers = (f"{register}{j}" for j in range(self.width) for register in ("x", "y", "scratch"))
        self.wire_names = ("control", "enable", "overflow", "carry", *registers)
        self.x, self.y, self.scratch = (range(CARRY + k, len(self.wire_names), 3) for k in (1, 2, 3))
        # Adding this subtracts N, modulo 2^width.
        self._minus_modulus = (1 << self.width) - modulus

    def multiply(self, factor: int) -> list[Flip]:
        """x -> factor x mod N if the control is 1, for x < N. All other wires start and end as 0.

        The steps are (x, 0) -> (x, factor x) -> (factor x, x) -> (factor x, 0).
        """
        forth, back = self._factors(factor)
        return [*self._add_multiple(forth), *self.swap(), *self._add_multiple(back)]

    def _factors(self, factor: int) -> tuple[int, int]:
        return factor, -pow(factor, -1, self.modulus) % self.modulus

    def _doublings(self, addend: int) -> Iterator[int]:
        for _ in range(self.width):
            yield addend
            addend = 2 * addend % self.modulus

    def _add_multiple(self, factor: int) -> Iterator[Flip]:
        """y -> y + factor x mod N if the control is 1: bit j of x adds factor 2^j."""
        for wire, addend in zip(self.x, self._doublings(factor), strict=True):
            yield from self.add_modulo(addend, wire)

    def swap(self) -> Iterator[Flip]:
        """Exchange x and y if the control is 1."""
        spread = _copies(CONTROL, self.scratch)
        yield from spread
        for control, x, y in zip(self.scratch, self.x, self.y, strict=True):
            yield from ((y, x), (control, x, y), (y, x))
        yield from reversed(spread)

    def add_modulo(self, addend: int, wire: int) -> list[Flip]:
        """y -> y + addend mod N if the control and the wire are 1, for y < N and 0 < addend < N.

        The sum overflows if y >= N - addend. Just then the result is below the addend, which clears the bit.
        """
        enable, load = (CONTROL, wire, ENABLE), self._load(addend)
        return [
            enable,
            *self._compare(self.modulus - addend, below=False),
            *load,
            *self._add_scratch(),
            *reversed(load),
            *self._compare(addend, below=True),
            enable,
        ]

    def _compare(self, threshold: int, below: bool) -> list[Flip]:
        """If enabled, flip the overflow bit if y >= threshold, or with `below` if y < threshold.

        y >= threshold if adding k = 2^width - threshold carries out of the top bit. The carry out of bit j is
        (y_j and carry) if k_j = 0. If k_j = 1 it is (y_j or carry), which is the same with all three negated.
        """
        k = (1 << self.width) - threshold
        carry, is_negated = self.y[0] if k & 1 else CARRY, False
        ripple: list[Flip] = []
        for j in range(1, self.width):
            k_j = bool(k >> j & 1)
            if k_j:
                ripple.append((self.y[j],))
            if k_j != is_negated:
                ripple.append((carry,))
            ripple.append((carry, self.y[j], self.scratch[j]))
            carry, is_negated = self.scratch[j], k_j
        if below != is_negated:
            ripple.append((carry,))
        return [*ripple, (ENABLE, carry, OVERFLOW), *reversed(ripple)]

    def _load(self, addend: int) -> list[Flip]:
        """If enabled, put the addend into the scratch register, less N if the sum overflows."""
        reduced = addend + self._minus_modulus

        def ones(number: int) -> list[int]:
            return [wire for j, wire in enumerate(self.scratch) if number >> j & 1]

        return [
            *_copies(ENABLE, ones(addend & reduced)),
            *_copies(OVERFLOW, ones(reduced & ~addend)),
            (OVERFLOW, ENABLE),
            *_copies(ENABLE, ones(addend & ~reduced)),
        ]

    def _add_scratch(self) -> Iterator[Flip]:
        """y -> y + scratch mod 2^width, by the adder of Cuccaro, Draper, Kutin and Moulton."""
        *lower, (top_carry, top_y, top_addend) = zip(
            [CARRY, *self.scratch[:-1]], self.y, self.scratch, strict=True
        )
        for carry, y, addend in lower:  # The addend's wire takes the next carry.
            yield from ((addend, carry), (addend, y), (carry, y, addend))
        yield from ((top_addend, top_y), (top_carry, top_y))
        for carry, y, addend in reversed(lower):  # It gives it back, and y takes the sum.
            yield from ((carry, y, addend), (addend, carry), (carry, y))

    def count(self, factor: int) -> FlipCounts:
        """The numbers of gates in `multiply(factor)`, without building them."""
        n = self.width
        # Each of the 2n additions is enabled and disabled, compares twice and adds once. Then comes the swap.
        toffoli = 2 * n * (2 + 2 * (2 * n - 1) + 2 * (n - 1)) + n
        x, cnot = 0, 2 * n * (4 * n - 2) + 4 * n
        for half in self._factors(factor):
            for addend in self._doublings(half):
                cnot += 2 * ((addend | addend + self._minus_modulus).bit_count() + 1)
                x += self._negations(self.modulus - addend, False) + self._negations(addend, True)
        return FlipCounts(x, cnot, toffoli)

    def _negations(self, threshold: int, below: bool) -> int:
        """`_compare` has two X for each 1 in k_1, k_2, ..., and each change in 0, k_1, k_2, ..., below."""
        upper = ((1 << self.width) - threshold) >> 1
        changes = upper << 1 ^ (upper | below << self.width - 1)
        return 2 * (upper.bit_count() + changes.bit_count())
