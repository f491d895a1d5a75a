"""Choosing the anyons and the steps for a whole circuit."""

from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.circuits.circuit import Circuit
from q8double.circuits.primitives import Primitive, lowered
from q8double.common.errors import LimitError
from q8double.compiler.planning.decompositions import injection_circuit, without_conditional_pairs
from q8double.compiler.planning.layout import GateBlock, Row
from q8double.compiler.planning.partners import PartnerPlanner, choose_bundles
from q8double.compiler.planning.planner import Planner
from q8double.compiler.target import Target
from q8double.compiler.variables import INJECTION_BITS, bit_variables, output_variables

MAX_ANCILLAS = 10_000


class CircuitPlan(NamedTuple):
    """At the start stand the wires, the ancillas of the gates in `injected`, and then the helpers.

    `injections` counts those that are only marked too.
    """

    target: Target
    bundles: tuple[Ordering, ...]
    injected: tuple[str, ...]
    ancillas: int
    injections: int
    blocks: tuple[GateBlock, ...]

    def row(self) -> Row:
        return Row(self.target, self.bundles)


class _Rewritten(NamedTuple):
    """One gate as primitives that the planner takes, and the ancillas that they use up."""

    parts: list[Primitive]
    ancillas: range


class _Injections:
    def __init__(self, circuit: Circuit, are_compiled: bool) -> None:
        self.circuit, self.are_compiled = circuit, are_compiled
        self.count, self.ancillas = 0, 0
        self.injected: list[str] = []

    def rewritten(self, gate: Primitive) -> _Rewritten:
        self.count += gate.kind == "inject"
        if gate.kind != "inject" or not self.are_compiled:
            return _Rewritten(list(without_conditional_pairs(gate)), range(0))
        first = len(self.circuit.wire_names) + self.ancillas
        self.ancillas += len(gate.wires)
        self.injected.append(gate.name)
        if self.ancillas > MAX_ANCILLAS:
            raise LimitError(f"the injections need more than the limit of {MAX_ANCILLAS:,} ancilla qubits")
        parts = list(injection_circuit(gate, first, self.circuit.bit_count))
        return _Rewritten(parts, range(first, first + len(gate.wires)))


def plan(target: Target, circuit: Circuit, compiles_injections: bool) -> CircuitPlan:
    """A block of gadgets for each primitive of the circuit."""
    primitives, injections = list(lowered(circuit)), _Injections(circuit, compiles_injections)
    rewritten = [[injections.rewritten(primitive)] for primitive in primitives]
    qubits = len(circuit.wire_names) + injections.ancillas

    variables = bit_variables(circuit, output_variables(circuit)) + INJECTION_BITS
    planner = Planner(target, [target.qubit] * qubits, variables)
    if target.partners:
        all_parts = [part for gates in rewritten for gate in gates for part in gate.parts]
        planner = PartnerPlanner(target, choose_bundles(target, qubits, all_parts), variables)
    blocks = []
    for primitive, gates in zip(primitives, rewritten, strict=True):
        planner.steps = []
        for parts, ancillas in gates:
            for part in parts:
                planner.carry_out(part)
            for ancilla in ancillas if ancillas.stop < qubits else ():
                planner.park(ancilla)
        blocks.append(GateBlock(primitive, tuple(planner.steps)))
    return CircuitPlan(
        target,
        tuple(planner.initial),
        tuple(injections.injected),
        injections.ancillas,
        injections.count,
        tuple(blocks),
    )
