"""The gates of a program that is to be approximated: any angle, any number of controls and any power."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from q8double.circuits import library
from q8double.circuits.circuit import MAX_OPERATIONS, Part
from q8double.circuits.clifford_t import compiles_alone
from q8double.circuits.qasm import rotations, tree
from q8double.circuits.qasm.angles import PI, Real, Scope, formula, rational
from q8double.circuits.qasm.controls import decomposed
from q8double.circuits.qasm.gates import Gates, control_count, require_short
from q8double.circuits.qasm.modifiers import EXPOSED_PHASE, TWO_ROOTS
from q8double.circuits.qasm.rotations import Spelling, ZRotation
from q8double.common.errors import InputError, LimitError

MAX_CONTROLS = 32


class _SpelledGate(NamedTuple):
    steps: Spelling
    width: int
    has_known_phase: bool


class AnyGates(Gates):
    """A gate that compiles exactly is read as `Gates` reads it. Another is spelled in rotations."""

    approximately = True

    def __init__(self, version: int) -> None:
        super().__init__(version)
        if version == 3:
            self.constants = {**self.constants, **dict.fromkeys(("euler", "ℇ"), formula("exp", rational(1)))}
        self._lengths: dict[str, int] = {}  # Of the definitions, in standard gates.
        self._known_parts: dict[tuple[str, tuple[Real, ...]], list[Part]] = {}
        self._spellings: dict[tuple[str, tuple[Real, ...]], _SpelledGate] = {}

    def define(self, definition: tree.GateDefinition) -> None:
        super().define(definition)
        actions = (statement.action for statement in definition.body or ())
        uses = (action.gate for action in actions if isinstance(action, tree.Application))
        self._lengths[definition.name] = sum(self._lengths.get(use.name, 1) for use in uses)

    def _standard_shape(self, name: str) -> tuple[int, int]:
        return (1, 1) if name.lower() == "u0" else library.shape_of(name)

    def _parts(self, use: tree.GateUse, scope: Scope) -> Sequence[Part]:
        require_short(self._lengths.get(use.name, 1))
        if use.modifiers:
            return self._new_parts(use, scope)
        key = use.name, self._arguments(use, scope)
        if key not in self._known_parts:
            self._known_parts[key] = self._new_parts(use, scope)
        return self._known_parts[key]

    def _new_parts(self, use: tree.GateUse, scope: Scope) -> list[Part]:
        # If the fault is not that the gate is inexact, spelling it meets the fault again.
        with suppress(InputError):
            pieces = self._modified(use, scope).pieces
            if all(len(wires) <= 1 or compiles_alone(matrix) for matrix, wires in pieces):
                return list(pieces)
        parts: list[Part] = []
        if use.name in self.definitions and not use.modifiers:
            for inner, values, wires in self._body(self.definitions[use.name], self._arguments(use, scope)):
                parts += [(gate, tuple([wires[w] for w in on])) for gate, on in self._parts(inner, values)]
                require_short(len(parts))
        else:
            for part in decomposed(self._spelled(use, scope).steps):
                parts.append(part)
                require_short(len(parts))
        self._count(len(parts))
        return parts

    def _spelled(self, use: tree.GateUse, scope: Scope) -> _SpelledGate:
        key = use.name, self._arguments(use, scope)
        if key not in self._spellings:
            self._spellings[key] = self._spelled_plain(*key)
        steps, width, has_known_phase = self._spellings[key]
        for kind, argument in reversed(use.modifiers):
            if kind in ("ctrl", "negctrl"):
                exposes_phase = True
                if width + control_count(argument) > MAX_CONTROLS + 1:
                    raise LimitError(
                        f"a controlled gate has more than the limit of {MAX_CONTROLS + 1} qubits"
                    )
                for _ in range(control_count(argument)):
                    steps, width = rotations.under_control(steps, width, kind == "negctrl"), width + 1
            else:
                exponent = rational(-1) if argument is None else self._value(argument, scope)
                exposes_phase = not _is_whole(exponent)
            if exposes_phase and not has_known_phase:
                raise InputError(EXPOSED_PHASE)
            if kind in ("inv", "pow"):
                steps = _power(steps, exponent)
            self._count(len(steps))
        return _SpelledGate(steps, width, has_known_phase)

    def _spelled_plain(self, name: str, arguments: Sequence[Real]) -> _SpelledGate:
        if name not in self.definitions:
            steps = rotations.spelled(name.lower(), [self.angles.as_read(angle) for angle in arguments])
            width = 0 if name == "gphase" else self._standard_shape(name)[1]
            return _SpelledGate(steps, width, name.lower() not in library.PHASE_IS_AMBIGUOUS)
        steps, has_known_phase = [], True
        for use, scope, wires in self._body(self.definitions[name], arguments):
            gate = self._spelled(use, scope)
            steps += rotations.moved(gate.steps, wires)
            has_known_phase = has_known_phase and gate.has_known_phase
            require_short(len(steps))
        self._count(len(steps))
        return _SpelledGate(steps, len(self.definitions[name].qubits), has_known_phase)


def _is_whole(number: Real) -> bool:
    value = number.multiple_of(0)
    return value is not None and value.denominator == 1


def _power(steps: Spelling, exponent: Real) -> Spelling:
    turns = [step for step in steps if isinstance(step, ZRotation)]
    if len(turns) <= 1:
        if not (_is_whole(exponent) or all(map(_has_principal_angles, turns))):
            raise InputError(TWO_ROOTS)
        return rotations.scaled(steps, exponent)
    if not _is_whole(exponent):
        raise InputError("a root of a product of several rotations is taken only if it compiles exactly")
    count = int(exponent.multiple_of(0) or 0)
    if abs(count) * len(steps) > MAX_OPERATIONS:
        raise LimitError(f"the power has more than the limit of {MAX_OPERATIONS:,} operations")
    return (steps if count > 0 else rotations.inverse(steps)) * abs(count)


def _has_principal_angles(rotation: ZRotation) -> bool:
    """Whether the angles of its eigenvalues are proved to lie in (-pi, pi], so that scaling is the power."""
    if rotation.target is None and rotation.angle.multiple_of(1) == 1:
        return True
    angle = rotation.angle if rotation.target is None else rotation.angle / 2
    return bool((PI - angle).ball() > 0 and (PI + angle).ball() > 0)
