"""The reduced circuit for a base of order 2, and what a run of it gives."""

from dataclasses import dataclass

from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic
from q8double.gates.compiler.compilation import Counts

OUTCOMES = 4

Gates = list[tuple[str, int] | tuple[str, int, int]]


def target_count(a: int) -> int:
    """The number of bits in which 1 and a differ."""
    return (a ^ 1).bit_count()


def order_two_circuit(a: int) -> Gates:
    """x = 2 q1 + q0, and a^x is 1 or a as q0 is 0 or 1. The Fourier transform reverses the output bits.

    So the outcome is 2 q0 + q1, which is the order in which the two are measured.
    """
    copies: Gates = [("cx", 0, 2 + k) for k in range(target_count(a))]
    return [("h", 0), ("h", 1), *copies, ("h", 1), ("csdg", 0, 1), ("h", 0), ("measure", 0), ("measure", 1)]


@dataclass(frozen=True)
class ExactRun:
    """`state` is a multiple of the state after the controlled phase, with q0 and q1 as its rows.

    `ending` is a multiple of the unitary that the remaining braids apply to q0 and q1.
    """

    probabilities: tuple[Cyclotomic, ...]
    state: Array
    ending: Array
    counts: Counts
    remarks: tuple[str, ...]
    post_selection: Cyclotomic | None = None
    leakage: Cyclotomic | None = None
