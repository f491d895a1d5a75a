"""Controlled rotations as gates on one qubit, CNOT and Toffoli, without ancillas and up to a phase.

The identities are those of Barenco et al., Phys. Rev. A 52, 3457 (1995). The proof of a program trusts them.
"""

from collections.abc import Iterator
from functools import lru_cache

from flint import acb, acb_mat

from q8double.circuits.circuit import Part
from q8double.circuits.clifford_t import compiles_alone
from q8double.circuits.gates import CNOT, controlled
from q8double.circuits.library import MAX_ANGLE_DENOMINATOR, library_gate
from q8double.circuits.qasm.angles import Real
from q8double.circuits.qasm.rotations import BasisChange, Spelling, ZRotation
from q8double.circuits.synthesis import WIDEST_MATRIX
from q8double.exact.array import Array
from q8double.exact.real_matrix import RealMatrix

_TOFFOLI = controlled(CNOT)


def decomposed(steps: Spelling) -> Iterator[Part]:
    """Gates that compile exactly, and gates on one qubit."""
    for step in steps:
        if isinstance(step, BasisChange):
            yield step.matrix, step.wires
        else:
            yield from _rotation(step)


def _rotation(rotation: ZRotation) -> Iterator[Part]:
    angle, controls, target = rotation
    wires = controls if target is None else (*controls, target)
    if not wires or angle.multiple_of(0) == 0:
        return
    exact = _exact_matrix(angle, "p" if target is None else "rz", len(wires))
    if exact is not None and (len(wires) == 1 or compiles_alone(exact)):
        yield exact, wires
    elif len(wires) == 1:
        yield _phase_gate(angle), wires
    elif target is None:
        # p(a) = exp(i a/2) rz(a).
        yield from _rotation(ZRotation(angle, controls[:-1], controls[-1]))
        yield from _rotation(ZRotation(angle / 2, controls[:-1]))
    else:
        # X rz(a) X = rz(-a), so the turns add up if every group flips the target, and otherwise cancel.
        half = len(controls) // 2
        groups = [controls] * 2 if len(controls) <= 2 else [controls[:half], controls[half:]] * 2
        for k, group in enumerate(groups):
            yield from _rotation(ZRotation(angle / ((-1) ** k * len(groups)), (), target))
            yield from _flip(group, target, tuple(wire for wire in controls if wire not in group))


def _flip(controls: tuple[int, ...], target: int, borrowed: tuple[int, ...]) -> Iterator[Part]:
    """X under the controls. More than two need a borrowed wire, whose state is put back (Lemma 7.3)."""
    if len(controls) <= 2:
        yield CNOT if len(controls) == 1 else _TOFFOLI, (*controls, target)
        return
    half, spare = (len(controls) + 1) // 2, borrowed[0]
    for _ in range(2):
        yield from _flip(controls[:half], spare, controls[half:])
        yield from _flip((*controls[half:], spare), target, controls[:half])


@lru_cache(maxsize=4096)
def _exact_matrix(angle: Real, name: str, width: int) -> Array | None:
    multiple = angle.multiple_of(1)
    if multiple is None or MAX_ANGLE_DENOMINATOR % multiple.denominator or width > WIDEST_MATRIX:
        return None
    matrix = library_gate(name, (multiple,))
    for _ in range(width - 1):
        matrix = controlled(matrix)
    return matrix


def _phase_gate(angle: Real) -> RealMatrix:
    """diag(1, exp(i angle)), which is rz(angle) up to a phase."""
    key = ("p", angle.formula or angle.terms)
    return RealMatrix(key, lambda: acb_mat([[1, 0], [0, acb(0, angle.ball()).exp()]]))
