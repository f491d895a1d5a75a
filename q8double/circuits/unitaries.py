"""Gates on one qubit, exact or not, and their products as real matrices."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from flint import acb_mat

from q8double.circuits.gates import IDENTITY
from q8double.exact.array import Array
from q8double.exact.matrices import projective, projective_product
from q8double.exact.number import ONE
from q8double.exact.real_matrix import RealMatrix
from q8double.exact.scaled import Scaled

Factor = Array | RealMatrix
# An exact product whose integers have grown past this takes no further factor, to keep the time linear.
_MAX_FACTOR_BITS = 24


@lru_cache(maxsize=4096)
def exact_unitary(gate: Array) -> RealMatrix:
    """A unitary of which the gate is a multiple, the same for all its multiples."""
    gate = projective(gate)
    squared_length = (gate.adjoint() @ gate).entry(0, 0)
    return RealMatrix.of(Scaled(gate, [ONE] * len(gate), [squared_length] * len(gate)))


def shortened(factors: Iterable[Factor]) -> tuple[Factor, ...]:
    """The same product up to a phase, with neighbouring exact factors multiplied out and no identities."""
    kept: list[Factor] = []
    for factor in factors:
        if isinstance(factor, Array):
            earlier = IDENTITY
            if kept and isinstance(last := kept[-1], Array) and last.bits <= _MAX_FACTOR_BITS:
                earlier = last
                kept.pop()
            factor = projective_product(factor, earlier)
        if factor != IDENTITY:
            kept.append(factor)
    return tuple(kept)


def ball_product(matrices: Sequence[acb_mat]) -> acb_mat:
    """The first acts first. Taken by halves, since one by one the radii would grow exponentially."""
    if len(matrices) == 1:
        return matrices[0]
    middle = len(matrices) // 2
    return ball_product(matrices[middle:]) * ball_product(matrices[:middle])


def product_unitary(factors: Sequence[Factor]) -> RealMatrix:
    """Of one or more factors, in the order in which they act, up to a phase."""
    unitaries = tuple(exact_unitary(factor) if isinstance(factor, Array) else factor for factor in factors)
    if len(unitaries) == 1:
        return unitaries[0]

    def balls() -> acb_mat:
        distinct = {unitary: unitary.balls() for unitary in set(unitaries)}
        return ball_product([distinct[unitary] for unitary in unitaries])

    # Unlike a tuple, a frozenset remembers its hash.
    return RealMatrix(frozenset([unitaries]), balls)
