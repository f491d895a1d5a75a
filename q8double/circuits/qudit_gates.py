"""The standard gates on qudits of d states, with w = exp(2 pi i/d). The first qudit is the control."""

from collections.abc import Callable

from q8double.exact.array import Array
from q8double.exact.number import root_of_unity
from q8double.exact.radicals import sqrt_rational

MAX_QUDIT_DIMENSION = 64


def shift(d: int) -> Array:
    """X |j> = |j + 1>."""
    return Array.identity(d)[:, [(j + 1) % d for j in range(d)]]


def clock(d: int) -> Array:
    """Z |j> = w^j |j>."""
    return Array.diagonal([root_of_unity(j, d) for j in range(d)])


def fourier(d: int) -> Array:
    """F |k> = sum_j w^(jk) |j> / sqrt(d)."""
    return Array.of([[root_of_unity(j * k % d, d) for k in range(d)] for j in range(d)]) / sqrt_rational(d)


def controlled_clock(d: int) -> Array:
    """CZ |j, k> = w^(jk) |j, k>."""
    return Array.diagonal([root_of_unity(j * k % d, d) for j in range(d) for k in range(d)])


def controlled_shift(d: int) -> Array:
    """SUM |j, k> = |j, j + k>."""
    return Array.identity(d * d)[:, [j * d + (j + k) % d for j in range(d) for k in range(d)]]


def swap(d: int) -> Array:
    """SWAP |j, k> = |k, j>."""
    return Array.identity(d * d)[:, [k * d + j for j in range(d) for k in range(d)]]


ON_ONE_QUDIT: dict[str, Callable[[int], Array]] = {
    "I": Array.identity,
    "X": shift,
    "Z": clock,
    "F": fourier,
    "Fourier": fourier,
}
ON_TWO_QUDITS: dict[str, Callable[[int], Array]] = {
    "CZ": controlled_clock,
    "SUM": controlled_shift,
    "SWAP": swap,
}
QUDIT_GATES = ON_ONE_QUDIT | ON_TWO_QUDITS
