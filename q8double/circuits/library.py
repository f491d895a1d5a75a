"""The gates of OpenQASM's standard libraries, as exact matrices in Qiskit's conventions.

An angle is given as a fraction of pi.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from inspect import signature

from q8double.circuits.gates import CNOT, CS, CZ, IDENTITY, SWAP, SX, H, S, T, X, Y, Z, controlled
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, Cyclotomic, root_of_unity


def phase(angle: Fraction) -> Cyclotomic:
    return root_of_unity(angle.numerator, 2 * angle.denominator)


def _rotation(axis: Array) -> Callable[[Fraction], Array]:
    def rotate(angle: Fraction) -> Array:
        unit = Array.identity(len(axis))
        return ((unit + axis) * phase(-angle / 2) + (unit - axis) * phase(angle / 2)) / 2

    return rotate


def _p(angle: Fraction) -> Array:
    return Array.diagonal([1, phase(angle)])


def _u(theta: Fraction, phi: Fraction, lam: Fraction) -> Array:
    return _p(phi) @ _rotation(Y)(theta) @ _p(lam)


_FIXED = {
    "id": IDENTITY,
    "x": X,
    "y": Y,
    "z": Z,
    "h": H,
    "s": S,
    "sdg": S.adjoint(),
    "t": T,
    "tdg": T.adjoint(),
    "sx": SX,
    "sxdg": SX.adjoint(),
    "cx": CNOT,
    "cnot": CNOT,
    "cy": controlled(Y),
    "cz": CZ,
    "ch": controlled(H),
    "cs": CS,
    "csdg": CS.adjoint(),
    "csx": controlled(SX),
    "swap": SWAP,
    "iswap": SWAP @ Array.diagonal([1, IMAGINARY_UNIT, IMAGINARY_UNIT, 1]),
    "ccx": controlled(CNOT),
    "ccz": controlled(CZ),
    "cswap": controlled(SWAP),
    "c3x": controlled(controlled(CNOT)),
    "c3sqrtx": controlled(controlled(controlled(SX))),
    "c4x": controlled(controlled(controlled(CNOT))),
}
_PARAMETRISED: dict[str, Callable[..., Array]] = {
    "p": _p,
    "phase": _p,
    "u1": _p,
    "u2": lambda phi, lam: _u(Fraction(1, 2), phi, lam),
    "u3": _u,
    "u": _u,
    "rx": _rotation(X),
    "ry": _rotation(Y),
    "rz": _rotation(Z),
    "rxx": _rotation(X.kron(X)),
    "rzz": _rotation(Z.kron(Z)),
    "cp": lambda angle: controlled(_p(angle)),
    "cphase": lambda angle: controlled(_p(angle)),
    "cu1": lambda angle: controlled(_p(angle)),
    "crx": lambda angle: controlled(_rotation(X)(angle)),
    "cry": lambda angle: controlled(_rotation(Y)(angle)),
    "crz": lambda angle: controlled(_rotation(Z)(angle)),
    "cu3": lambda theta, phi, lam: controlled(_u(theta, phi, lam)),
    "cu": lambda theta, phi, lam, gamma: controlled(_u(theta, phi, lam) * phase(gamma)),
}


def _on_target(target: int, steps: str) -> tuple[tuple[str, tuple[int, ...]], ...]:
    """Each word is a gate on the target, and each digit the control of a CNOT to it."""
    return tuple(
        ("cx", (int(step), target)) if step.isdigit() else (step, (target,)) for step in steps.split()
    )


# Toffoli gates up to relative phases, which exist for the sake of these short sequences.
SEQUENCES = {
    "rccx": _on_target(2, "h t 1 tdg 0 t 1 tdg h"),
    "rc3x": _on_target(3, "h t 2 tdg h 0 t 1 tdg 0 t 1 tdg h t 2 tdg h"),
}
# The names that each file defines, as its specification gives it. Later additions may be defined again.
_IN_BOTH_FILES = "u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz"
INCLUDED = {
    "qelib1.inc": frozenset(f"{_IN_BOTH_FILES} cu1 cu3".split()),
    "stdgates.inc": frozenset(f"{_IN_BOTH_FILES} p sx cp crx cry swap cswap cu CX phase cphase".split()),
}
# The versions of OpenQASM disagree on the overall phase of these, which a control would expose.
PHASE_IS_AMBIGUOUS = frozenset({"u", "u2", "u3", "rxx", "rzz"})
# Finer angles seldom cancel to a gate that compiles, and their fields are slow.
MAX_ANGLE_DENOMINATOR = 64


@cache
def shape_of(name: str) -> tuple[int, int]:
    """The numbers of angles and of qubits."""
    key = name.lower()
    if key in SEQUENCES:
        return 0, 1 + max(max(wires) for _, wires in SEQUENCES[key])
    if key in _FIXED:
        return 0, len(_FIXED[key]).bit_length() - 1
    if key not in _PARAMETRISED:
        raise InputError("it is no standard gate and has no definition")
    count = len(signature(_PARAMETRISED[key]).parameters)
    return count, len(_PARAMETRISED[key](*[Fraction(0)] * count)).bit_length() - 1


@lru_cache(maxsize=4096)
def library_gate(name: str, angles: tuple[Fraction, ...] = ()) -> Array:
    key, (expected, _) = name.lower(), shape_of(name)
    if key in SEQUENCES:
        raise InputError("it is read only from OpenQASM")
    if len(angles) != expected:
        raise InputError(f"it takes {expected} angles, not {len(angles)}")
    return _PARAMETRISED[key](*angles) if angles else _FIXED[key]
