"""The gates that a program knows: its own definitions, and those of the standard libraries."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from q8double.circuits import library
from q8double.circuits.circuit import MAX_OPERATIONS, TRY_WITHIN, Part
from q8double.circuits.qasm import tree
from q8double.circuits.qasm.angles import (
    CONSTANTS,
    AngleReader,
    InexactAngleError,
    Real,
    Scope,
    evaluate,
    require_arithmetic,
    whole_number,
)
from q8double.circuits.qasm.modifiers import Expansion, merged, raised, single, with_control
from q8double.circuits.synthesis import Piece
from q8double.common.errors import InputError, LimitError, abridged, located
from q8double.exact.array import Array

_MAX_EXPANDED = 5 * MAX_OPERATIONS


def control_count(argument: tree.Expression | None) -> int:
    count = 1 if argument is None else whole_number(argument)
    if count < 1:
        raise InputError("the number of controls must be positive")
    return count


def require_short(length: int) -> None:
    if length > MAX_OPERATIONS:
        raise LimitError(f"its definition has more than the limit of {MAX_OPERATIONS:,} operations")


class Gates:
    """A definition is read, never trusted for its name, and checked even if it is not used."""

    approximately = False

    def __init__(self, version: int) -> None:
        self.version, self.angles = version, AngleReader()
        self.constants = CONSTANTS[version]
        self.definitions: dict[str, tree.GateDefinition] = {}
        # The names that have been taken for standard gates, and so can get no other meaning.
        self.standard_in_use: set[str] = set()
        self._expansions: dict[tuple[str, tuple[Real, ...]], Expansion] = {}
        self._expanded_count = 0
        self._uses: dict[tree.GateUse, Sequence[Part]] = {}

    def define(self, definition: tree.GateDefinition) -> None:
        own_names = definition.parameters + definition.qubits
        if not definition.qubits or len(set(own_names)) < len(own_names):
            raise InputError("a gate needs a qubit, and distinct names for its parameters and qubits")
        for statement in definition.body or ():
            with located(statement.source):
                self._check_in_body(statement.action, definition)
        if definition.name in self.standard_in_use:
            raise InputError(f"{definition.name} is used before it is defined")
        self.definitions[definition.name] = definition

    def _check_in_body(self, action: tree.Action, definition: tree.GateDefinition) -> None:
        if not isinstance(action, tree.Application | tree.Barrier):
            raise InputError("a gate's definition holds only gates and barriers")
        for operand in action.operands:
            if operand.name not in definition.qubits or operand.index is not None:
                raise InputError(
                    f"its qubits must be among those of {abridged(definition.name)}, without an index"
                )
        if isinstance(action, tree.Barrier):
            return
        if action.gate.name in definition.parameters + definition.qubits:
            raise InputError("that is the name of a parameter or a qubit here")
        if len(set(action.operands)) < len(action.operands):
            raise InputError("it names one qubit twice")
        self.require_shape(action)
        numbers = {*self.constants, *definition.parameters} - {*definition.qubits}
        exponents = [argument for _, argument in action.gate.modifiers if argument is not None]
        for argument in (*action.gate.arguments, *exponents):
            require_arithmetic(argument, numbers, self.approximately)

    def require_shape(self, application: tree.Application) -> None:
        """Refuse an unknown gate, and a wrong number of angles or qubits."""
        use = application.gate
        if definition := self.definitions.get(use.name):
            angle_count, width = len(definition.parameters), len(definition.qubits)
        elif use.name == "gphase" and self.version == 3:
            angle_count, width = 1, 0
        else:
            angle_count, width = self._standard_shape(use.name)
            self.standard_in_use.add(use.name)
        for kind, argument in use.modifiers:
            if kind in ("ctrl", "negctrl"):
                width += control_count(argument)
        if len(use.arguments) != angle_count:
            raise InputError(f"it takes {angle_count} angles, not {len(use.arguments)}")
        if len(application.operands) != width:
            raise InputError(f"it acts on {width} qubits, not {len(application.operands)}")

    def _standard_shape(self, name: str) -> tuple[int, int]:
        return library.shape_of(name)

    def parts(self, application: tree.Application) -> Sequence[Part]:
        """The gate of a statement outside any gate's definition."""
        self.require_shape(application)
        if (gate := self._uses.get(application.gate)) is None:
            gate = self._uses[application.gate] = self._parts(application.gate, self.constants)
        return gate

    def _parts(self, use: tree.GateUse, scope: Scope) -> Sequence[Part]:
        return self._modified(use, scope).pieces

    def _value(self, expression: tree.Expression, scope: Scope) -> Real:
        return evaluate(expression, scope, self.version, self.approximately)

    def _arguments(self, use: tree.GateUse, scope: Scope) -> tuple[Real, ...]:
        """A parameter is an angle, even if an integer is given for it."""
        return tuple(replace(self._value(a, scope), is_integer=False) for a in use.arguments)

    def _modified(self, use: tree.GateUse, scope: Scope) -> Expansion:
        arguments = self._arguments(use, scope)
        if (gate := self._expansions.get((use.name, arguments))) is None:
            gate = self._expansions[use.name, arguments] = self._counted(self._plain(use.name, arguments))
        for kind, argument in reversed(use.modifiers):
            if kind in ("ctrl", "negctrl"):
                for _ in range(control_count(argument)):
                    gate = self._counted(with_control(gate, on_zero=kind == "negctrl"))
                continue
            exponent = Fraction(-1) if argument is None else self._value(argument, scope).multiple_of(0)
            if exponent is None:
                raise InputError(f"the exponent of pow must be rational; {TRY_WITHIN}")
            gate = self._counted(raised(gate, exponent))
        return merged(gate) if use.modifiers else gate

    def _counted(self, gate: Expansion) -> Expansion:
        self._count(len(gate.pieces))
        return gate

    def _count(self, length: int) -> None:
        self._expanded_count += 1 + length
        if self._expanded_count > _MAX_EXPANDED:
            raise LimitError(f"the definitions expand to more than the limit of {_MAX_EXPANDED:,} gates")

    def _plain(self, name: str, arguments: Sequence[Real]) -> Expansion:
        if name in self.definitions:
            return self._defined(self.definitions[name], arguments)
        if name == "gphase":
            return self._overall_phase(arguments[0])
        if name.lower() in library.SEQUENCES:
            steps = library.SEQUENCES[name.lower()]
            pieces = tuple((library.library_gate(step), wires) for step, wires in steps)
            return Expansion(pieces, library.shape_of(name)[1])
        angles = tuple(map(self.angles.fraction_of_pi, arguments))
        return replace(
            single(library.library_gate(name, angles)),
            has_known_phase=name.lower() not in library.PHASE_IS_AMBIGUOUS,
            has_plain_roots=all(-1 < angle <= 1 for angle in angles),
        )

    def _overall_phase(self, angle: Real) -> Expansion:
        try:
            return single(Array.diagonal([library.phase(self.angles.fraction_of_pi(angle))]))
        except InexactAngleError:
            return Expansion((), 0, has_known_phase=False)

    def _body(
        self, definition: tree.GateDefinition, arguments: Sequence[Real]
    ) -> Iterator[tuple[tree.GateUse, Scope, list[int]]]:
        """Each gate of a definition, with the values of its parameters and its wires."""
        if definition.body is None:
            raise InputError("it is opaque, so nothing is known of it")
        if self.version == 3:
            self.angles.watch_for_wrapping(definition.name, arguments)
        scope = {**self.constants, **dict(zip(definition.parameters, arguments, strict=True))}
        for statement in definition.body:
            if isinstance(action := statement.action, tree.Application):
                yield action.gate, scope, [definition.qubits.index(q.name) for q in action.operands]

    def _defined(self, definition: tree.GateDefinition, arguments: Sequence[Real]) -> Expansion:
        pieces: list[Piece] = []
        has_known_phase = True
        for use, scope, wires in self._body(definition, arguments):
            gate = self._modified(use, scope)
            pieces += gate.placed(wires)
            has_known_phase = has_known_phase and gate.has_known_phase
            require_short(len(pieces))
        return merged(Expansion(tuple(pieces), len(definition.qubits), has_known_phase))
