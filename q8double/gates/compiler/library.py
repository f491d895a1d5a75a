"""The gates of OpenQASM's standard libraries, as exact matrices in Qiskit's conventions.

An angle is given as a fraction of pi.
"""

from collections.abc import Callable
from fractions import Fraction
from inspect import signature

from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, Cyclotomic, root_of_unity
from q8double.gates.standard import CNOT, CS, CZ, IDENTITY, SWAP, SX, H, S, T, X, Y, Z, controlled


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
# The versions of OpenQASM disagree on the overall phase of these, which a control would expose.
PHASE_IS_AMBIGUOUS = frozenset({"u", "u2", "u3", "rxx", "rzz"})
# Larger denominators cannot give a gate that compiles, and would only cost time.
MAX_ANGLE_DENOMINATOR = 64


def library_gate(name: str, angles: tuple[Fraction, ...] = ()) -> Array:
    key = name.lower()
    if key not in _FIXED and key not in _PARAMETRISED:
        raise InputError("it is no standard gate and has no definition")
    expected = len(signature(_PARAMETRISED[key]).parameters) if key in _PARAMETRISED else 0
    if len(angles) != expected:
        raise InputError(f"it takes {expected} angles, not {len(angles)}")
    if any(MAX_ANGLE_DENOMINATOR % angle.denominator for angle in angles):
        raise InputError(f"its angles must be multiples of pi/{MAX_ANGLE_DENOMINATOR}")
    return _PARAMETRISED[key](*angles) if angles else _FIXED[key]
