"""The standard families of groups. Each is generated from a faithful realisation; no table is stored."""

from collections.abc import Sequence
from itertools import pairwise
from math import factorial

import numpy as np

from q8double.common.errors import InputError
from q8double.exact.convert.labelled_matrix import Label
from q8double.groups.finite import FiniteGroup, generate, power_label, require_order
from q8double.groups.permutations import permutation_group


def cyclic(n: int) -> FiniteGroup:
    require_order(f"Z{n}", n)
    steps = np.arange(n, dtype=np.int16)
    return FiniteGroup(f"Z{n}", np.add.outer(steps, steps) % n, [power_label([("a", k)]) for k in range(n)])


def symmetric(n: int, points: Sequence[int] | None = None) -> FiniteGroup:
    """All permutations of n points, by default those from 1 to n."""
    require_order(f"S{n}", factorial(min(n, 20)))
    return permutation_group([[pair] for pair in pairwise(points or range(1, n + 1))], f"S{n}")


def alternating(n: int, points: Sequence[int] | None = None) -> FiniteGroup:
    require_order(f"A{n}", factorial(min(n, 20)) // 2)
    points = points or range(1, n + 1)
    return permutation_group([[[*points[:2], point]] for point in points[2:]], f"A{n}")


def _reflected(name: str, n: int, square: int = 0, twist: int = -1) -> FiniteGroup:
    """<a, b> with a^n = e, b a b^-1 = a^twist and b^2 = a^square. The pair (s, k) stands for a^k b^s."""
    require_order(name, 2 * n)

    def multiply(x: tuple[int, int], y: tuple[int, int]) -> tuple[int, int]:
        return x[0] ^ y[0], (x[1] + twist ** x[0] * y[1] + square * x[0] * y[0]) % n

    def label(x: tuple[int, int]) -> Label:
        return power_label([("a", x[1]), ("b", x[0])])

    return generate(name, (0, 0), [(0, 1 % n), (1, 0)], multiply, label)


def dihedral(n: int) -> FiniteGroup:
    """Of order 2n."""
    return _reflected(f"D{n}", n)


def dicyclic(n: int) -> FiniteGroup:
    """Of order 4n."""
    return _reflected(f"Dic{n}", 2 * n, square=n)


def semidihedral(order: int) -> FiniteGroup:
    if order < 16 or order.bit_count() != 1:
        raise InputError(f"QD{order} or SD{order} names a group by its order, a power of 2 from 16 on")
    return _reflected(f"QD{order}", order // 2, twist=order // 4 - 1)


def _quaternions() -> FiniteGroup:
    """The pair (axis, sign) stands for (-1)^sign times 1, i, j or k."""

    def multiply(x: tuple[int, int], y: tuple[int, int]) -> tuple[int, int]:
        # Hamilton: a square is -1, and so is the sign of a product against the cyclic order i, j, k.
        negative = x[0] > 0 and y[0] > 0 and (y[0] - x[0]) % 3 != 1
        return x[0] ^ y[0], x[1] ^ y[1] ^ negative

    def label(x: tuple[int, int]) -> Label:
        letter = "eijk"[x[0]]
        return Label(f"{letter}_bar", rf"\bar{{{letter}}}") if x[1] else Label(letter, letter)

    return generate("Q8", (0, 0), [(1, 0), (2, 0)], multiply, label)


def generalised_quaternions(n: int) -> FiniteGroup:
    if n % 4 or n < 8:
        raise InputError(f"Q{n} names a group by its order, which must be a multiple of 4 from 8 on")
    return _quaternions() if n == 8 else _reflected(f"Q{n}", n // 2, square=n // 4)
