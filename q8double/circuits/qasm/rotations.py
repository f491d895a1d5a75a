"""Any gate as controlled rotations about z, with exact changes of basis between them.

The changes of basis come in pairs that undo each other. So a control is needed only on the rotations,
and a power of a single rotation scales its angle. Overall phases are kept, since a control exposes them.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from q8double.circuits.gates import CNOT, H, S, T, X
from q8double.circuits.library import SEQUENCES
from q8double.circuits.qasm.angles import PI, Real, rational
from q8double.exact.array import Array


class ZRotation(NamedTuple):
    """If all `controls` are 1: exp(-i angle Z/2) on the target, or with no target the phase exp(i angle)."""

    angle: Real
    controls: tuple[int, ...]
    target: int | None = None


class BasisChange(NamedTuple):
    matrix: Array
    wires: tuple[int, ...]


# The steps stand in the order in which they act.
Spelling = list[ZRotation | BasisChange]


def moved(steps: Spelling, wires: Sequence[int], controls: tuple[int, ...] = ()) -> Spelling:
    """From the wires 0, 1, ... to these, and under further controls."""
    result: Spelling = []
    for step in steps:
        if isinstance(step, BasisChange):
            result.append(BasisChange(step.matrix, tuple(wires[w] for w in step.wires)))
        else:
            target = None if step.target is None else wires[step.target]
            result.append(ZRotation(step.angle, (*controls, *(wires[w] for w in step.controls)), target))
    return result


def scaled(steps: Spelling, factor: Real) -> Spelling:
    return [
        step._replace(angle=step.angle * factor) if isinstance(step, ZRotation) else step for step in steps
    ]


def inverse(steps: Spelling) -> Spelling:
    return [
        step._replace(angle=-step.angle)
        if isinstance(step, ZRotation)
        else BasisChange(step.matrix.adjoint(), step.wires)
        for step in reversed(steps)
    ]


def _in_basis(matrix: Array, wires: Iterable[int], steps: Spelling) -> Spelling:
    """The gate matrix * steps * matrix^-1."""
    return [BasisChange(matrix.adjoint(), tuple(wires)), *steps, BasisChange(matrix, tuple(wires))]


def under_control(steps: Spelling, width: int, on_zero: bool = False) -> Spelling:
    """The gate on `width` qubits if a new first wire is 1, or with `on_zero` if it is 0."""
    steps = moved(steps, range(1, width + 1), (0,))
    return _in_basis(X, [0], steps) if on_zero else steps


# These take Z to X, Y and H.
_TO_X, _TO_Y, _TO_H = H, S @ H, S @ H @ T @ H @ S.adjoint()


def _p(angle: Real) -> Spelling:
    return [ZRotation(angle, (0,))]


def _rz(angle: Real) -> Spelling:
    return [ZRotation(angle, (), 0)]


def _rx(angle: Real) -> Spelling:
    return _in_basis(_TO_X, [0], _rz(angle))


def _ry(angle: Real) -> Spelling:
    return _in_basis(_TO_Y, [0], _rz(angle))


def _u(theta: Real, phi: Real, lam: Real) -> Spelling:
    return _p(lam) + _ry(theta) + _p(phi)


def _rzz(angle: Real) -> Spelling:
    return _in_basis(CNOT, [0, 1], moved(_rz(angle), [1]))


def _cu(theta: Real, phi: Real, lam: Real, gamma: Real) -> Spelling:
    """A X B X C with A B C = 1: Barenco et al., Phys. Rev. A 52, 3457, Lemma 5.1."""
    a = moved(_ry(theta / 2) + _rz(phi), [1])
    b = moved(_rz(-(phi + lam) / 2) + _ry(-theta / 2), [1])
    c = moved(_rz((lam - phi) / 2), [1])
    return _p(gamma + (phi + lam) / 2) + c + spelled("cx") + b + spelled("cx") + a


_GATES: dict[str, Callable[..., Spelling]] = {
    "p": _p,
    "phase": _p,
    "u1": _p,
    "rx": _rx,
    "ry": _ry,
    "rz": _rz,
    "u": _u,
    "u3": _u,
    "rzz": _rzz,
    "cu": _cu,
    "gphase": lambda angle: [ZRotation(angle, ())],
    "u2": lambda phi, lam: _u(PI / 2, phi, lam),
    "cu3": lambda theta, phi, lam: _cu(theta, phi, lam, rational(0)),
    "rxx": lambda angle: _in_basis(H, [0], _in_basis(H, [1], _rzz(angle))),
    "id": list,
    "u0": lambda duration: [],
    "x": lambda: _in_basis(_TO_X, [0], _p(PI)),
    "y": lambda: _in_basis(_TO_Y, [0], _p(PI)),
    "z": lambda: _p(PI),
    "h": lambda: _in_basis(_TO_H, [0], _p(PI)),
    "s": lambda: _p(PI / 2),
    "sdg": lambda: _p(-PI / 2),
    "t": lambda: _p(PI / 4),
    "tdg": lambda: _p(-PI / 4),
    "sx": lambda: _in_basis(_TO_X, [0], _p(PI / 2)),
    "sxdg": lambda: _in_basis(_TO_X, [0], _p(-PI / 2)),
    "swap": lambda: _in_basis(CNOT, [1, 0], spelled("cx")),
    "iswap": lambda: _in_basis(CNOT, [1, 0], under_control(_rx(-PI), 1)),
}
# The number of controls and the gate under them, where a name does not just put "c" before that gate's.
_CONTROLLED = {"cnot": (1, "x"), "c3x": (3, "x"), "c4x": (4, "x"), "c3sqrtx": (3, "sx")}


def spelled(name: str, angles: Sequence[Real] = ()) -> Spelling:
    """A standard gate, with the overall phase that Qiskit gives it."""
    if name in _GATES:
        return _GATES[name](*angles)
    if name in SEQUENCES:
        return [step for gate, wires in SEQUENCES[name] for step in moved(spelled(gate), wires)]
    count, inner = _CONTROLLED.get(name, (1, name.removeprefix("c")))
    return moved(spelled(inner, angles), range(count, count + 2), tuple(range(count)))
