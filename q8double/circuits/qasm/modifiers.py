"""Gates as sequences of exact matrices, and what inv, pow, ctrl and negctrl make of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from q8double.circuits.circuit import MAX_OPERATIONS, TRY_WITHIN
from q8double.circuits.gates import X, applied, controlled
from q8double.circuits.library import MAX_ANGLE_DENOMINATOR, phase
from q8double.circuits.primitives import primitives_of
from q8double.circuits.synthesis import WIDEST_MATRIX, Piece, may_be_clifford_t
from q8double.common.errors import InputError, LimitError
from q8double.exact.array import Array
from q8double.exact.number import ZERO

MAX_POWER = 64
_MAX_PRODUCT_BITS = 128
EXPOSED_PHASE = (
    "a control or a root would expose its overall phase, which is inexact or, as for U, u2 and u3, "
    "differs between the versions of OpenQASM; cu and cp say which is meant"
)
TWO_ROOTS = "its root could be read two ways; write the angle that is meant"


@dataclass(frozen=True)
class Expansion:
    """A gate on the wires 0 to width - 1, as pieces in the order in which they act.

    An overall phase is a piece on no wire. `has_known_phase` is false if a phase was left out, or differs
    between the versions. `has_plain_roots` is false if scaling the gate's angles, as Qiskit does, might not
    give the principal root that the specification asks for.
    """

    pieces: tuple[Piece, ...]
    width: int
    has_known_phase: bool = True
    has_plain_roots: bool = True

    def matrix(self) -> Array:
        product = Array.identity(2**self.width)
        for matrix, wires in self.pieces:
            product = applied(matrix, wires, product)
            if product.bits > _MAX_PRODUCT_BITS:
                raise LimitError(f"its matrix has integers past the limit of {_MAX_PRODUCT_BITS} bits")
        return product

    def placed(self, wires: Sequence[int]) -> list[Piece]:
        return [(matrix, tuple([wires[w] for w in inner])) for matrix, inner in self.pieces]


def single(matrix: Array) -> Expansion:
    width = len(matrix).bit_length() - 1
    return Expansion(((matrix, tuple(range(width))),), width)


def merged(gate: Expansion) -> Expansion:
    """One piece in place of several if it has a gadget: Qiskit defines controlled-S by three T gates."""
    if len(gate.pieces) > 1 and gate.width <= WIDEST_MATRIX:
        try:
            matrix = gate.matrix()
        except LimitError:
            return gate
        if may_be_clifford_t(matrix) and primitives_of(matrix) is not None:
            return replace(gate, pieces=single(matrix).pieces)
    return gate


def _require_known_phase(gate: Expansion) -> None:
    if not gate.has_known_phase:
        raise InputError(EXPOSED_PHASE)


def with_control(gate: Expansion, on_zero: bool) -> Expansion:
    """The gate if a new first wire is 1, or with `on_zero` if it is 0."""
    _require_known_phase(gate)
    pieces = []
    for matrix, wires in single(gate.matrix()).pieces if gate.width <= 1 else gate.pieces:
        if len(wires) >= WIDEST_MATRIX:
            raise InputError(f"a controlled gate is compiled on {WIDEST_MATRIX} qubits at most; {TRY_WITHIN}")
        flip = X.kron(Array.identity(len(matrix)))
        wider = flip @ controlled(matrix) @ flip if on_zero else controlled(matrix)
        pieces.append((wider, (0, *(wire + 1 for wire in wires))))
    return replace(gate, pieces=tuple(pieces), width=gate.width + 1)


def raised(gate: Expansion, exponent: Fraction) -> Expansion:
    if abs(exponent) > MAX_POWER or abs(exponent) * len(gate.pieces) > MAX_OPERATIONS:
        raise LimitError(f"the power is above the limit of {MAX_POWER}, or makes the circuit too long")
    if exponent.denominator == 1:
        pieces = gate.pieces
        if exponent < 0:
            pieces = tuple((matrix.adjoint(), wires) for matrix, wires in reversed(pieces))
        pieces *= abs(exponent.numerator)
    else:
        _require_known_phase(gate)
        if not gate.has_plain_roots:
            raise InputError(TWO_ROOTS)
        if gate.width > WIDEST_MATRIX:
            raise InputError(f"a root is taken on {WIDEST_MATRIX} qubits at most")
        pieces = single(_principal_power(gate.matrix(), exponent)).pieces
    return replace(gate, pieces=pieces, has_plain_roots=gate.has_plain_roots and 0 <= exponent <= 1)


def _principal_power(matrix: Array, exponent: Fraction) -> Array:
    """Each eigenvalue exp(i a), with -pi < a <= pi, becomes exp(i a exponent).

    If U^n = 1, the projector for the eigenvalue exp(i a) is the mean of exp(-i a j) U^j over j < n.
    """
    powers = [Array.identity(len(matrix))]
    while (following := matrix @ powers[-1]) != powers[0] and len(powers) <= MAX_ANGLE_DENOMINATOR:
        powers.append(following)
    order = len(powers)
    if 2 * MAX_ANGLE_DENOMINATOR % (order * exponent.denominator):
        raise InputError(
            f"the eigenvalues of its root must have multiples of pi/{MAX_ANGLE_DENOMINATOR} as angles; "
            f"{TRY_WITHIN}"
        )
    angles = [1 - Fraction(2 * k, order) for k in range(order)] if order > 1 else [Fraction(0)]
    result = powers[0] * 0
    for j, power in enumerate(powers):
        result += power * sum((phase(angle * (exponent - j)) for angle in angles), ZERO)
    return result / order
