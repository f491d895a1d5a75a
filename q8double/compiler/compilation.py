"""A compiled circuit, with its proof, its cost and its listing."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any

from sympy import Expr, ImmutableMatrix

from q8double.braids.bundles import BUNDLE
from q8double.circuits.circuit import Circuit, circuit_from_list
from q8double.circuits.clifford_t import Rewriter, with_gadgets_only
from q8double.circuits.qasm.reader import MAX_QASM_BYTES, parse_qasm
from q8double.common.display import Summarised
from q8double.common.errors import InputError, LimitError, located
from q8double.common.files import QASM_COMMENTS, read_text
from q8double.common.verdict import Verdict
from q8double.compiler.injections import Injection
from q8double.compiler.planning.emit import emit, gate_text
from q8double.compiler.planning.full_run import FullRun, require_simulated
from q8double.compiler.planning.layout import Row
from q8double.compiler.planning.listing import Counts, Line, line_of, total, zero_state
from q8double.compiler.planning.plan import CircuitPlan, plan
from q8double.compiler.proof import lifted_distribution, prove_circuit
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.programs.data import ProgramData
from q8double.programs.program import Program
from q8double.programs.steps.base import Step
from q8double.q8.qubits import compiler_target, quaternion_double

MAX_OPERATOR_QUBITS = 4

CircuitLike = str | os.PathLike[str] | Sequence[tuple[Any, ...]]


@dataclass(frozen=True, repr=False)
class Compilation(Summarised):
    """What `compile_circuit` returns: a program on D(Q8) anyons, three for each qubit."""

    circuit: Circuit
    plan: CircuitPlan

    @cached_property
    def emitted(self) -> tuple[ProgramData, list[Step]]:
        return emit(self.circuit, self.plan)

    @cached_property
    def proof(self) -> Verdict:
        """That the program's own steps equal the circuit up to a phase, in every branch."""
        return prove_circuit(compiler_target(), self.circuit, *self.emitted)

    @property
    def program(self) -> Program:
        """The whole `Program`, which needs nothing but F and R symbols to run."""
        data, steps = self.emitted
        if any(isinstance(step, Injection) for step in steps):
            raise InputError("this circuit's injections are only marked; compile it with injections=True")
        return Program.of(replace(data, steps=tuple(steps)))

    def _lines(self, layout: Row) -> Iterator[tuple[str, Line]]:
        for block in self.plan.blocks:
            gate = gate_text(block, self.circuit)
            for step in block.steps:
                yield gate, line_of(step, layout)
                layout.advance(step)

    def _places(self, layout: Row) -> list[tuple[str, str]]:
        names = [*self.circuit.wire_names, *["ancilla"] * self.plan.ancillas]
        return [
            (names[wire] if wire < len(names) else "helper", quaternion_double().category.named(*bundle))
            for wire, bundle in zip(layout.wires, layout.bundles, strict=True)
        ]

    @cached_property
    def counts(self) -> Counts:
        """The numbers of anyons, exchanges, measurements and injections."""
        lines = (line for _, line in self._lines(Row(self.plan.bundles)))
        injections = sum(block.primitive.kind == "inject" for block in self.plan.blocks)
        return total(lines, BUNDLE * len(self.plan.bundles), injections)

    def as_dict(self) -> dict[str, Any]:
        """The proof, the counts, the steps, and the wire and anyons of each bundle before and after."""
        layout = Row(self.plan.bundles)
        start = self._places(layout)
        steps = [
            {"gate": gate, "action": line.action, "detail": line.detail} for gate, line in self._lines(layout)
        ]
        return {
            "proof": self.proof.as_dict(),
            **self.counts._asdict(),
            "start": start,
            "steps": steps,
            "end": self._places(layout),
        }

    def listing(self) -> list[list[str]]:
        """The program as rows of gate, action and detail, first to last."""
        data = self.as_dict()
        start = [
            [
                wire,
                "start",
                f"{anyons}; {'in a state from outside' if wire == 'ancilla' else zero_state(bundle)}",
            ]
            for (wire, anyons), bundle in zip(data["start"], self.plan.bundles, strict=True)
        ]
        end = [[wire, "end", anyons] for wire, anyons in data["end"]]
        return [["gate", "action", "detail"], *start, *(list(step.values()) for step in data["steps"]), *end]

    def trial(self, inputs: Array, seed: int | None) -> FullRun:
        """A run of all the anyons, with no block done yet."""
        draws = None if seed is None else Random(seed)
        return FullRun(self.circuit, self.emitted[0].start, Row(self.plan.bundles), inputs, draws)

    def operator(self, seed: int | None = 0) -> ImmutableMatrix:
        """Run all the anyons on every basis state, and give the unitary with a positive first entry.

        The seed draws the outcomes of the measurements, and None follows them all. Qubit 0 is the most
        significant. Injections that were not compiled are applied from outside.
        """
        size = 2 ** len(self.circuit.wire_names)
        if any(block.primitive.kind in ("measure", "reset") for block in self.plan.blocks):
            raise InputError("a circuit that measures or resets has no operator; see `distribution`")
        if size > 2**MAX_OPERATOR_QUBITS:
            raise LimitError(f"the operator is limited to {MAX_OPERATOR_QUBITS} qubits")
        matrix = self.trial(Array.identity(size), seed).run(self.plan.blocks).only_map()
        square = (matrix.adjoint() @ matrix).entry(0, 0)
        return Scaled(matrix, [square.inverse()] * size, [ONE] * size).to_sympy()

    def distribution(self, seed: int | None = 0) -> dict[str, Expr]:
        """Run all the anyons from |0...0>, and give the exact probability of each string of results.

        The results stand in the order of the measurements, whichever classical bits they were meant for,
        with - for one that was not made. `program.distribution()` gives the classical bits instead.
        """
        require_simulated(len(self.plan.bundles))
        zeros = Array.identity(2 ** len(self.circuit.wire_names))[:, :1]
        chances = self.trial(zeros, seed).run(self.plan.blocks).distribution()
        return {results: to_sympy(chance) for results, chance in chances.items()}

    def distribution_by_gadgets(self) -> dict[str, Cyclotomic]:
        """Of the classical bits, from the maps that the program's own gadgets have on their anyons."""
        return lifted_distribution(compiler_target(), self.circuit, *self.emitted)

    def _summary(self) -> tuple[str, list[list[str]]]:
        return f"{self.proof.status}: {self.proof.statement}. {self.counts}", self.listing()


def _from_qasm(text: str) -> Circuit:
    # A trial rewriting keeps pace with the reader, to refuse a gate without waiting for a long file's end.
    return with_gadgets_only(parse_qasm(text, watch=Rewriter().add))


def _as_circuit(source: Any) -> Circuit:
    if isinstance(source, list | tuple):
        return with_gadgets_only(circuit_from_list(source))
    if isinstance(source, str) and (";" in source or "\n" in source):
        return _from_qasm(source)
    if isinstance(source, str | os.PathLike):
        text = read_text(source, MAX_QASM_BYTES, QASM_COMMENTS)
        with located(str(source)):
            return _from_qasm(text)
    raise InputError(
        "a circuit is OpenQASM text, the path of such a file, or a list such as [('h', 0), ('cx', 0, 1)]"
    )


def compile_circuit(source: CircuitLike, *, injections: bool = False) -> Compilation:
    """Compile a circuit to exchanges, charge measurements and corrections on D(Q8) anyons.

    The circuit is OpenQASM 2 or 3, as text or a file, or a list of gates in the order in which they act.
    Every Clifford circuit compiles. T, controlled-S and Toffoli become marked injections, and so do
    their exact products, such as rx(pi/4) or a controlled H. With `injections` those are compiled too:
    their ancillas are anyons, and only the ancillas' starting state comes from outside.

    >>> bell = compile_circuit([("h", 0), ("cx", 0, 1), ("measure", 0), ("measure", 1)])
    >>> bool(bell.proof), bell.counts.anyons, bell.distribution()
    (True, 6, {'00': 1/2, '11': 1/2})
    """
    circuit = _as_circuit(source)
    return Compilation(circuit, plan(circuit, injections))


def check_against_circuit(program: Program, source: CircuitLike) -> Verdict:
    circuit, model = _as_circuit(source), quaternion_double()
    if program.data.model is not None and program.model_for(None).name != model.name:
        raise InputError(f"only a program on {model.name} can be checked against a circuit")
    if program.data.layout is not None or program.data.goals:
        raise InputError("the program has an encoding or a claim of its own; check it without a circuit")
    if any(step.version > 1 for step in program.data.steps):
        raise InputError(
            "against a circuit, a program has only exchanges, charge measurements, look-ups and tests with ="
        )
    data = program.bound(model)
    return prove_circuit(compiler_target(), circuit, data, data.steps)
