"""The circuit that finds the order of a modulo N, built from N and a alone.

For N of n bits there are 2n rounds on one control qubit. Round j puts it into |+>, lets it control the
multiplication by a^(2^(2n-1-j)), and measures bit j of the outcome, the lowest first. The inverse Fourier
transform is measured (Griffiths and Niu): if bit j - d was 1, the control is first rotated by -pi/2^d.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import count

from q8double.circuits.circuit import Circuit, Gate, InexactGate, MeasureWire, Operation
from q8double.circuits.gates import H, S, T, X
from q8double.circuits.reading import named_unitary
from q8double.shor.arithmetic import CONTROL, Multiplier
from q8double.shor.flips import SOURCE, as_gates

EXACT_ROTATIONS = {1: S.adjoint(), 2: T.adjoint()}
_ABOVE_PI = Fraction(355, 113)


def round_count(n: int) -> int:
    """With 2^rounds >= N^2, a continued fraction recovers the order from an outcome."""
    return 2 * n.bit_length()


def factors_by_round(n: int, a: int) -> list[int]:
    """By repeated squaring. A factor that happens to be 1 is multiplied by like any other."""
    squares = [a]
    while len(squares) < round_count(n):
        squares.append(squares[-1] ** 2 % n)
    return squares[::-1]


def cutoff_error(rounds: int, depth: int) -> Fraction:
    """A bound on the distance, up to phases, from leaving out the rotations by pi/2^d with d > depth.

    A rotation by theta is within theta/2 of a phase, and that by pi/2^d occurs in rounds - d rounds.
    """
    left_out = sum((rounds - d) << (rounds - d) for d in range(depth + 1, rounds))
    return _ABOVE_PI * Fraction(left_out, 2 << rounds)


def depth_for(rounds: int, within: Fraction) -> int:
    """The least depth whose error is at most `within`."""
    return next(depth for depth in count() if cutoff_error(rounds, depth) <= within)


def rotation(d: int, bit: int) -> Gate | InexactGate:
    """The phase exp(-i pi/2^d) on the control's |1>, if the bit is 1."""
    if d in EXACT_ROTATIONS:
        return Gate(EXACT_ROTATIONS[d], (CONTROL,), SOURCE, bit)
    return InexactGate(named_unitary(f"p(-pi/{2**d})"), CONTROL, SOURCE, bit)


def one_round(j: int, multiplication: Iterable[Gate], depth: int) -> list[Operation]:
    """It finds the control in |0>, and leaves it so."""
    return [
        Gate(H, (CONTROL,), SOURCE),
        *multiplication,
        *(rotation(d, j - d) for d in range(1, min(j, depth) + 1)),
        Gate(H, (CONTROL,), SOURCE),
        MeasureWire(CONTROL, j, SOURCE),
        Gate(X, (CONTROL,), SOURCE, j),
    ]


def as_circuit(wire_names: tuple[str, ...], operations: Iterable[Operation], bit_count: int) -> Circuit:
    return Circuit(wire_names, tuple(operations), tuple(f"m{j}" for j in range(bit_count)), bit_count)


def order_finding_circuit(n: int, a: int, depth: int) -> Circuit:
    """For an odd N and an a prime to it, with the rotations down to pi/2^depth."""
    multiplier = Multiplier(n)
    operations: list[Operation] = [*as_gates([(multiplier.x[0],)])]  # x = 1
    for j, factor in enumerate(factors_by_round(n, a)):
        operations += one_round(j, as_gates(multiplier.multiply(factor), resting=multiplier.y), depth)
    return as_circuit(multiplier.wire_names, operations, round_count(n))
