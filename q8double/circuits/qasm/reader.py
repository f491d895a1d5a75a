"""Carrying out a program's statements, to give a circuit."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from q8double.circuits.circuit import (
    MAX_OPERATIONS,
    Circuit,
    Compute,
    MeasureWire,
    Operation,
    Reset,
    gates_on,
    require_wires,
)
from q8double.circuits.library import INCLUDED
from q8double.circuits.qasm import tree
from q8double.circuits.qasm.angles import CONSTANTS
from q8double.circuits.qasm.any_gates import AnyGates
from q8double.circuits.qasm.gates import Gates
from q8double.circuits.qasm.grammar import grammar_of
from q8double.circuits.qasm.logic import Bit, Logic, fitted, tabulated
from q8double.circuits.qasm.names import Operand, Registers, Storage, broadcast, look_up, size_of
from q8double.common.errors import InputError, LimitError, abridged
from q8double.common.files import QASM_COMMENTS, plain_newlines

MAX_QASM_BYTES = 5_000_000
_MAX_STATEMENTS = 5 * MAX_OPERATIONS
_NO_OPERATION = re.compile(
    r"\b(?:OPENQASM|include|qubit|bit|qreg|creg|opaque|barrier|gphase|return)\b|;(?=\s*;)"
)
_TOO_MANY_OPERATIONS = f"the circuit has more than the limit of {MAX_OPERATIONS:,} operations"
_BUILT_IN = {2: ("U", "CX"), 3: ("U", "euler", "ℇ", *CONSTANTS[3])}


@dataclass(frozen=True)
class _Context:
    """Where a statement stands: the registers that it sees, and the bit on which it depends."""

    registers: Registers
    condition: int | None = None
    in_subroutine: bool = False
    in_branch: bool = False


class _QasmReader:
    def __init__(self, version: int, approximately: bool) -> None:
        self.version, self.storage = version, Storage()
        self.gates = AnyGates(version) if approximately else Gates(version)
        self.top = _Context({})
        self.operations: list[Operation] = []
        self.subroutines: dict[str, tree.Subroutine] = {}
        self.names = set(_BUILT_IN[version])
        self.included: set[str] = set()
        self.statement_count = 0

    def run(self, statement: tree.Statement, context: _Context) -> None:
        self.statement_count += 1
        try:
            if self.statement_count > _MAX_STATEMENTS:
                raise LimitError(f"the program runs more than the limit of {_MAX_STATEMENTS:,} statements")
            self._carry_out(statement.action, statement.source, context)
        except InputError as error:
            line = statement.source.partition(" cannot")[0]
            if str(error).startswith(line):
                raise
            kind = LimitError if isinstance(error, LimitError) else InputError
            raise kind(f"{statement.source}: {error}") from None

    def _carry_out(self, action: tree.Action, source: str, context: _Context) -> None:
        match action:
            case tree.Application():
                self._apply(action, source, context)
            case tree.Measurement():
                self._measure(action, source, context)
            case tree.Resetting(qubits):
                for wire in self._qubits(qubits, context).places:
                    self._add(Reset(wire, source, context.condition))
            case tree.Barrier(operands):
                for operand in operands:
                    self._qubits(operand, context)
            case tree.Assignment():
                self._assign(action, source, context)
            case tree.IfElse():
                self._branch(action, source, context)
            case tree.Call():
                self._call(action, context)
            case tree.Return():
                raise InputError("it is read only as the last statement of a subroutine")
            case tree.Declaration(is_quantum=False) if context.in_subroutine and not context.in_branch:
                self._name_locally(action, self.storage.scratch(size_of(action)), context.registers)
            case _ if context is not self.top:
                raise InputError("it is read only outside every block")
            case tree.Declaration(_, name):
                self._claim(name)
                context.registers[name] = self.storage.declare(action)
            case tree.GateDefinition(name):
                self._claim(name)
                self.gates.define(action)
                self._require_gate_names(action.body or ())
            case tree.Subroutine():
                self._define_subroutine(action)
            case tree.Include(file):
                self._include(file)

    def _add(self, operation: Operation) -> None:
        self.operations.append(operation)
        if len(self.operations) > MAX_OPERATIONS:
            raise LimitError(_TOO_MANY_OPERATIONS)

    # Names

    def _claim(self, name: str) -> None:
        if name in self.names or name in self.included:
            raise InputError(f"the name {abridged(name)} is already defined")
        self.names.add(name)

    def _include(self, file: str) -> None:
        if file not in INCLUDED:
            raise InputError(f"only {' and '.join(INCLUDED)} can be included")
        if clashes := INCLUDED[file] & ((self.names - set(_BUILT_IN[self.version])) | self.included):
            raise InputError(f"the name {min(clashes)} is already defined")
        self.included |= INCLUDED[file]

    def _name_locally(self, declaration: tree.Declaration, places: Sequence[int], local: Registers) -> None:
        if declaration.name in local:
            raise InputError(f"the name {abridged(declaration.name)} is already defined")
        local[declaration.name] = Operand(declaration.is_quantum, places, declaration.size is not None)

    def _require_gate_name(self, name: str, context: _Context) -> None:
        if name in context.registers or name in self.top.registers or name in self.subroutines:
            raise InputError(f"{abridged(name)} is a register or a subroutine, not a gate")

    def _require_gate_names(self, body: Sequence[tree.Statement]) -> None:
        for statement in body:
            if isinstance(statement.action, tree.Application):
                self._require_gate_name(statement.action.gate.name, self.top)

    def _qubits(self, reference: tree.Reference, context: _Context) -> Operand:
        name = reference.name
        if name.startswith("$") and name not in context.registers and not context.in_subroutine:
            context.registers[name] = self.storage.declare(tree.Declaration(True, name, None))
        return look_up(reference, context.registers, is_quantum=True)

    # Quantum statements

    def _apply(self, application: tree.Application, source: str, context: _Context) -> None:
        self._require_gate_name(application.gate.name, context)
        parts = self.gates.parts(application)
        for wires in broadcast([self._qubits(operand, context) for operand in application.operands]):
            require_wires(len(application.operands), wires)
            for gate in gates_on(wires, parts, source, context.condition):
                self._add(gate)

    def _measure(self, measurement: tree.Measurement, source: str, context: _Context) -> None:
        qubits = self._qubits(measurement.qubits, context)
        results: Sequence[int | None] = [None] * len(qubits.places)
        if measurement.bits is not None:
            bits = look_up(measurement.bits, context.registers, is_quantum=False)
            if len(bits.places) != len(qubits.places):
                raise InputError(f"it measures {len(qubits.places)} qubits into {len(bits.places)} bits")
            if self.version == 2 and bits.is_register != qubits.is_register:
                raise InputError("it takes a qubit and a bit, or two registers")
            results = bits.places
        for wire, bit in zip(qubits.places, results, strict=True):
            self._add(MeasureWire(wire, bit, source, context.condition))

    # Classical statements

    def _logic(self, source: str, context: _Context) -> Logic:
        def compute(inputs: tuple[int, ...], table: tuple[int, ...]) -> int:
            (bit,) = self.storage.scratch(1)
            self._add(Compute(bit, inputs, table, source))
            return bit

        def bits_of(term: tree.Reference | tree.Call) -> tuple[Bit, ...]:
            if isinstance(term, tree.Reference):
                return tuple(look_up(term, context.registers, is_quantum=False).places)
            if (result := self._call(term, context)) is None:
                raise InputError(f"{abridged(term.name)} returns nothing")
            return result

        return Logic(compute, bits_of)

    def _assign(self, assignment: tree.Assignment, source: str, context: _Context) -> None:
        targets = look_up(assignment.bits, context.registers, is_quantum=False).places
        values = fitted(self._logic(source, context).value(assignment.value), len(targets))
        for target, value in zip(targets, values, strict=True):
            self._add(Compute(target, *tabulated(int, [value]), source, context.condition))

    def _branch(self, branch: tree.IfElse, source: str, context: _Context) -> None:
        """Both blocks get a fresh bit before either runs, so that neither can change a condition."""
        if self.version == 2:
            self._require_one_reading(branch, context)
        logic = self._logic(source, context)
        test = logic.truth(logic.value(branch.test))
        blocks = []
        for block, wanted in ((branch.then, operator.truth), (branch.otherwise, operator.not_)):
            if not block:
                continue
            if context.condition is None:
                inputs, table = tabulated(wanted, [test])
            else:
                inputs, table = tabulated(operator.and_, [context.condition, logic.apply(wanted, test)])
            blocks.append((block, logic.compute(inputs, table)))
        for block, condition in blocks:
            for statement in block:
                self.run(statement, replace(context, condition=condition, in_branch=True))

    def _require_one_reading(self, branch: tree.IfElse, context: _Context) -> None:
        """Qiskit tests `if (c == 0) measure q -> c;` anew for each bit, and the specification once."""
        match branch.test, branch.then[0].action:
            case tree.Chain(tested), tree.Measurement(_, tree.Reference() as bits) if bits == tested:
                if len(look_up(bits, context.registers, is_quantum=False).places) > 1:
                    raise InputError("the test could be made once, or before each bit; measure one by one")

    # Subroutines

    def _define_subroutine(self, subroutine: tree.Subroutine) -> None:
        """Stim's subroutines rx and ry hide the standard gates, so only gates in use keep their names."""
        name = subroutine.name
        if name in self.names:
            raise InputError(f"the name {abridged(name)} is already defined")
        # A trial on imagined wires finds the faults of a subroutine that is never called.
        operation_count, scratch_count = len(self.operations), self.storage.scratch_count
        wires: list[Sequence[int]] = []
        start = 0
        for size in map(size_of, subroutine.qubits):
            wires.append(range(start, start + size))
            start += size
        self._inline(subroutine, wires, None)
        del self.operations[operation_count:]
        self.storage.scratch_count = scratch_count
        if name in self.gates.standard_in_use:
            raise InputError(f"{name} is already in use as a gate")
        self.names.add(name)
        self.subroutines[name] = subroutine

    def _call(self, call: tree.Call, context: _Context) -> tuple[Bit, ...] | None:
        if call.name not in self.subroutines or call.name in context.registers:
            raise InputError(
                f"{abridged(call.name)} is no subroutine, and a gate needs qubits after its angles"
            )
        subroutine, wires = self.subroutines[call.name], []
        for argument in call.arguments:
            if not isinstance(argument, tree.Reference):
                raise InputError("its arguments must be qubits")
            wires.append(self._qubits(argument, context).places)
        if [len(places) for places in wires] != [size_of(qubits) for qubits in subroutine.qubits]:
            raise InputError("its arguments do not match its parameters in number or size")
        if len({wire for places in wires for wire in places}) < sum(map(len, wires)):
            raise InputError("it names one qubit twice")
        return self._inline(subroutine, wires, context.condition)

    def _inline(
        self, subroutine: tree.Subroutine, wires: Sequence[Sequence[int]], condition: int | None
    ) -> tuple[Bit, ...] | None:
        context = _Context({}, condition, in_subroutine=True)
        for parameter, places in zip(subroutine.qubits, wires, strict=True):
            self._name_locally(parameter, places, context.registers)
        body, returned, source = subroutine.body, None, ""
        if body and isinstance(last := body[-1].action, tree.Return):
            body, returned, source = body[:-1], last.value, body[-1].source
        for statement in body:
            self.run(statement, context)
        if (returned is None) != (subroutine.result is None):
            raise InputError("a subroutine ends by returning a value exactly if it declares a result")
        if returned is None or subroutine.result is None:
            return None
        return fitted(self._logic(source, context).value(returned), size_of(subroutine.result))


def _require_few_statements(text: str) -> None:
    """Counts the operations as they are written, those in definitions too, without parsing them."""
    if text.count(";") > MAX_OPERATIONS:
        code = QASM_COMMENTS.sub(" ", text)
        if code.count(";") - len(_NO_OPERATION.findall(code)) > MAX_OPERATIONS:
            raise LimitError(_TOO_MANY_OPERATIONS)


def parse_qasm(
    text: str, watch: Callable[[Operation], None] = lambda operation: None, *, approximately: bool = False
) -> Circuit:
    """The circuit of a program in OpenQASM 2 or 3.

    Each statement is run before the next is parsed, so a fault is found without reading on. For the same
    end `watch` sees each operation as it is made, with provisional numbers for its wires and bits.
    With `approximately`, any angle is read, and a gate without a gadget is cut into gates on one qubit
    and gates that have one.
    """
    if len(text) > MAX_QASM_BYTES:
        raise LimitError(f"the circuit is longer than the limit of {MAX_QASM_BYTES:,} characters")
    text = plain_newlines(text)
    _require_few_statements(text)
    grammar = grammar_of(text)
    reader = _QasmReader(grammar.version, approximately)
    try:
        for statement in grammar.program():
            start = len(reader.operations)
            reader.run(statement, reader.top)
            for operation in reader.operations[start:]:
                watch(operation)
    except RecursionError:
        raise LimitError(f"near line {grammar.tokens.line()}: the circuit is nested too deeply") from None
    return reader.storage.circuit(reader.operations, reader.gates.angles.notes())
