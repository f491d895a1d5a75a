"""Choosing the anyons and the steps for a whole circuit."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.circuits.approximation import clifford_t_parts, rotation_count
from q8double.circuits.circuit import Circuit
from q8double.circuits.primitives import Primitive, lowered
from q8double.common.errors import LimitError
from q8double.common.progress import track
from q8double.compiler.planning.decompositions import injection_circuit, without_conditional_pairs
from q8double.compiler.planning.layout import GateBlock, Row
from q8double.compiler.planning.long_braids import LongBraidPlanner, needs_a_braid
from q8double.compiler.planning.partners import PartnerPlanner, choose_bundles
from q8double.compiler.planning.planner import Planner
from q8double.compiler.target import Target
from q8double.compiler.variables import INJECTION_BITS, bit_variables, output_variables
from q8double.exact.enclosure import rounded_down

MAX_ANCILLAS = 25_000
# The proof finds where a gate ends by the program's coming near it, so no gate may be far off.
_LARGEST_SHARE = Fraction(1, 100)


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


def _share(within: Fraction, count: int) -> Fraction:
    """Of two digits, and a little short of an equal share, since the proof rounds each distance up."""
    share = min(within * 99 / 100 / max(count, 1), _LARGEST_SHARE)
    return Fraction(rounded_down(share, 2))


def _exact_gates(primitives: Sequence[Primitive], within: Fraction) -> Iterator[list[Primitive]]:
    """Each primitive as itself, or as Clifford and T gates. Each rotation gets the same share."""
    rotations = [rotation_count(p) if p.kind == "unitary" else 0 for p in track(primitives, "rotations")]
    share = _share(within, sum(max(n, 1) for n, p in zip(rotations, primitives, strict=True) if p.unitary))
    for count, primitive in zip(rotations, track(primitives, "approximating"), strict=True):
        yield clifford_t_parts(primitive, share * max(count, 1)) if primitive.unitary else [primitive]


def plan(target: Target, circuit: Circuit, compiles_injections: bool, within: Fraction) -> CircuitPlan:
    """A block of gadgets for each primitive of the circuit. The inexact ones share the distance `within`."""
    primitives = list(lowered(circuit, all_unitary=target.braids is not None))
    injections = _Injections(circuit, compiles_injections)
    if target.braids:
        rewritten = [[_Rewritten([primitive], range(0))] for primitive in primitives]
    else:
        rewritten = [list(map(injections.rewritten, gates)) for gates in _exact_gates(primitives, within)]
    qubits = len(circuit.wire_names) + injections.ancillas

    variables = bit_variables(target, circuit, output_variables(circuit)) + INJECTION_BITS
    planner: Planner
    if target.braids:
        share = _share(within, sum(map(needs_a_braid, primitives)))
        planner = LongBraidPlanner(target, [target.qubit] * qubits, variables, share)
    elif target.partners:
        all_parts = [part for gates in rewritten for gate in gates for part in gate.parts]
        planner = PartnerPlanner(target, choose_bundles(target, qubits, all_parts), variables)
    else:
        planner = Planner(target, [target.qubit] * qubits, variables)

    blocks = []
    for primitive, gates in zip(track(primitives, "planning"), rewritten, strict=True):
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
