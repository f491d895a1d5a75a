"""Clifford and T gates near a run of gates on one qubit. All this only proposes: a proof bounds the distance.

A *plan* is a list of exact gates and of angles of rotations about z, in the order in which they act.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, product
from math import log2

from flint import acb, acb_mat, arb, ctx

from q8double.circuits.cliffords import is_clifford
from q8double.circuits.gates import IDENTITY, H
from q8double.circuits.gridsynth import T_POWERS, near_rotation
from q8double.circuits.primitives import Primitive
from q8double.circuits.synthesis import AXES, one_qubit_word, t_count
from q8double.circuits.unitaries import Factor, ball_product, exact_unitary
from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.balls import nearest_integer
from q8double.exact.matrices import projective_product
from q8double.exact.real_matrix import RealMatrix, adjoint, as_fraction

SMALLEST_DISTANCE = Fraction(1, 10**50)
_BITS = 320
# Numbers that differ by less than this are taken to be equal.
_NOISE = 2.0**-230
# Gate by gate, a plan is given up once it holds more rotations than this, as they will hardly cancel.
_MAX_OPEN_ROTATIONS = 8
_AXES_BACK = tuple(axis.adjoint() for axis in AXES)

_Plan = list[Array | arb]


def rotation_count(primitive: Primitive) -> int:
    """The number of inexact rotations, from 0 to 3, that a "unitary" needs."""
    assert primitive.unitary is not None
    return _fewest_rotations(primitive.unitary, primitive.factors)


def clifford_t_parts(primitive: Primitive, within: Fraction) -> list[Primitive]:
    """Clifford gates and injections of T, in time order, within this distance of a "unitary".

    The distance is the operator norm of the difference, with the best overall phase.
    """
    assert primitive.unitary is not None
    wires, condition = primitive.wires, primitive.condition
    return [
        Primitive("clifford", gate, wires, condition=condition)
        if is_clifford(gate)
        else Primitive("inject", gate, wires, "T", condition=condition)
        for gate in _word(primitive.unitary, primitive.factors, min(within, Fraction(1)))
    ]


@lru_cache(maxsize=4096)
def _fewest_rotations(unitary: RealMatrix, factors: tuple[Factor, ...]) -> int:
    with ctx.workprec(_BITS):
        return min(map(_rotations, _plans(unitary, factors, _NOISE)))


@lru_cache(maxsize=4096)
def _word(unitary: RealMatrix, factors: tuple[Factor, ...], within: Fraction) -> tuple[Array, ...]:
    def cost(plan: _Plan) -> float:
        """About its number of T gates; but an exact plan is always taken."""
        rotations, t_gates = _length(plan)
        return t_gates + rotations * (5 - 3 * log2(max(within, SMALLEST_DISTANCE))) if rotations else 0

    # A hundredth of the distance pays for the angles that are rounded to multiples of pi/4.
    with ctx.workprec(_BITS):
        plan = min(_plans(unitary, factors, max(float(within) / 400, _NOISE)), key=cost)
    if _rotations(plan) and within < SMALLEST_DISTANCE:
        raise LimitError(f"a gate's share of the distance is below the limit of {float(SMALLEST_DISTANCE)}")
    gates: list[Array] = []
    for step in plan:
        if isinstance(step, Array):
            gates.append(step)
        else:
            gates += near_rotation(as_fraction(step.mid()), within * 99 / 100 / _rotations(plan))
    word: list[Array] = []
    for gate in chain.from_iterable(map(one_qubit_word, gates)):
        if word and is_clifford(gate) and is_clifford(word[-1]):
            word[-1] = projective_product(gate, word[-1])
        else:
            word.append(gate)
    return tuple(gate for gate in word if gate != IDENTITY)


def _rotations(plan: _Plan) -> int:
    return sum(isinstance(step, arb) for step in plan)


def _plans(unitary: RealMatrix, factors: Sequence[Factor], tolerance: float) -> list[_Plan]:
    """The run as a whole, and gate by gate if that too takes at most three rotations."""
    whole = _euler_plan(unitary.balls(), tolerance)
    plan: _Plan = []
    for factor in factors:
        if isinstance(factor, Array):
            plan.append(factor)
            continue
        matrix = factor.balls()
        last = next((k for k in reversed(range(len(plan))) if isinstance(plan[k], arb)), len(plan))
        joined = _euler_plan(ball_product([*map(_balls, plan[last:]), matrix]), _NOISE)
        if _rotations(joined) <= 1:
            plan[last:] = joined
        else:
            plan += _euler_plan(matrix, _NOISE)
        if _rotations(plan) > _MAX_OPEN_ROTATIONS:
            break
    return [plan, whole] if factors and _rotations(plan) <= 3 else [whole]


def _balls(step: Array | arb) -> acb_mat:
    return _exact_balls(step) if isinstance(step, Array) else acb_mat([[1, 0], [0, acb(0, step).exp()]])


@lru_cache(maxsize=4096)
def _exact_balls(gate: Array) -> acb_mat:
    with ctx.workprec(_BITS):
        return exact_unitary(gate).balls()


def _euler_plan(matrix: acb_mat, tolerance: float) -> _Plan:
    """A rz(a) rx(b) rz(c) B^-1, with the Clifford gates A and B that leave the fewest inexact angles."""
    best: _Plan = []
    for left, right in product(range(3), repeat=2):
        inner = adjoint(_balls(AXES[left])) * matrix * _balls(AXES[right])
        a, b, c = (_rounded(angle, tolerance) for angle in _euler_angles(inner, tolerance))
        plan = [_AXES_BACK[right], c, H, b, H, a, AXES[left]]
        if not best or _length(plan) < _length(best):
            best = plan
        if _length(best) <= (1, 0):
            break
    return best


def _length(plan: _Plan) -> tuple[int, int]:
    return _rotations(plan), sum(t_count(step) for step in plan if isinstance(step, Array))


def _euler_angles(matrix: acb_mat, tolerance: float) -> tuple[arb, arb, arb]:
    """The first column of rz(a) rx(b) rz(c) is cos(b/2) exp(-i(a + c)/2), -i sin(b/2) exp(i(a - c)/2)."""
    phase = matrix.det().mid().sqrt()
    top, bottom = (matrix[0, 0] / phase).mid(), (matrix[1, 0] / phase * acb(0, 1)).mid()
    half_sum, half_difference = -top.arg(), bottom.arg()
    if abs(bottom) < tolerance / 2:
        return 2 * half_sum, arb(0), arb(0)
    if abs(top) < tolerance / 2:
        return 2 * half_difference, arb.pi(), arb(0)
    return half_sum + half_difference, 2 * arb.atan2(abs(bottom), abs(top)), half_sum - half_difference


def _rounded(angle: arb, tolerance: float) -> Array | arb:
    eighths = nearest_integer(4 * angle / arb.pi())
    return T_POWERS[eighths % 8] if abs(angle - eighths * arb.pi() / 4) < tolerance else angle
