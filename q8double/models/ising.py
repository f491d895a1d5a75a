"""The Ising model, by its defining F and R symbols."""

from itertools import product

import numpy as np

from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, ONE, ZERO, Cyclotomic, root_of_unity
from q8double.exact.radicals import sqrt_rational
from q8double.models.model import AnyonModel
from q8double.models.tabulated import TabulatedCategory

_VACUUM, _SIGMA, _PSI = _ANYONS = range(3)


def _fuses(a: int, b: int, c: int) -> bool:
    """The anyons are twice the spins 0, 1/2 and 1, truncated at level 2."""
    return (a + b + c) % 2 == 0 and abs(a - b) <= c <= min(a + b, 4 - a - b)


def _f_symbol(a: int, b: int, c: int, d: int, e: int, f: int) -> Cyclotomic:
    if a == b == c == d == _SIGMA:
        return (-ONE if e == f == _PSI else ONE) / sqrt_rational(2)
    return -ONE if (a, b, c, d) in ((_SIGMA, _PSI, _SIGMA, _PSI), (_PSI, _SIGMA, _PSI, _SIGMA)) else ONE


def _r_symbol(a: int, b: int, c: int) -> Cyclotomic:
    if a == b == _SIGMA:
        return root_of_unity(-1 if c == _VACUUM else 3, 16)
    return ONE if _VACUUM in (a, b) else -ONE if a == b else -IMAGINARY_UNIT


class Ising(AnyonModel):
    """The anyons 1, sigma and psi, with sigma x sigma = 1 + psi and the twist exp(i pi / 8) for sigma.

    >>> Ising().fuse("sigma", "sigma")
    {1: 1, psi: 1}
    """

    def __init__(self) -> None:
        channels = [channel for channel in product(_ANYONS, repeat=3) if _fuses(*channel)]
        trees = [
            (a, b, c, d, e, f)
            for a, b, c, d, e, f in product(_ANYONS, repeat=6)
            if _fuses(a, b, e) and _fuses(e, c, d) and _fuses(b, c, f) and _fuses(a, f, d)
        ]
        values = Array.of([*(_f_symbol(*tree) for tree in trees), *(_r_symbol(*c) for c in channels)])
        f_rows = np.array([(*tree[:5], 0, 0, tree[5], 0, 0, v) for v, tree in enumerate(trees)])
        r_rows = np.array([(*channel, 0, 0, v) for v, channel in enumerate(channels, start=len(trees))])
        fusion = np.zeros((3, 3, 3), dtype=np.int32)
        fusion[tuple(np.transpose(channels))] = 1
        root = sqrt_rational(2)
        s_matrix = Array.of([[ONE, root, ONE], [root, ZERO, -root], [ONE, -root, ONE]]) / 2
        names, dimensions, twists = ("1", "sigma", "psi"), (ONE, root, ONE), (ONE, root_of_unity(1, 16), -ONE)
        entries = f_rows, r_rows, values
        super().__init__(TabulatedCategory("Ising", names, dimensions, twists, fusion, s_matrix, entries))
