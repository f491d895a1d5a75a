"""Choosing the anyons and the steps for a circuit. Nothing here is trusted: `proof.py` checks the result.

The protocol gives CZ between a Sigma qubit and a Phi qubit, when both end in the same Sigma anyon; call
that anyon's index the axis. One-qubit gates reorder the anyons and so change the axis. Hence:

- A wire becomes a Phi qubit if its axis is the same at all its CZ gates, and its partners are Sigma qubits.
- CZ with a helper Phi qubit in |0> does nothing but exchange two anyons. That gives a Sigma qubit any axis.
- Two Sigma qubits of one axis are entangled with a helper in |+>, which is then measured in the Y basis.
- A conditional S exchanges two anyons. Under the same condition, CZ with a helper in |0> exchanges them back.

So every Clifford circuit compiles, with at most one helper for each of the three axes.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from q8double.braids.matrices import Ordering
from q8double.braids.states import turned
from q8double.circuits.circuit import Circuit
from q8double.circuits.gates import IDENTITY, H, S, X, Z
from q8double.circuits.primitives import Primitive, lowered
from q8double.common.errors import LimitError
from q8double.compiler.planning.clifford_braids import gate_of, shortest_turns, turns_for
from q8double.compiler.planning.decompositions import injection_circuit, without_conditional_pairs
from q8double.compiler.planning.layout import (
    READING,
    Assign,
    Bits,
    Entangle,
    GateBlock,
    Inject,
    MoveBundle,
    PlannedStep,
    Read,
    Rename,
    Row,
    Turn,
)
from q8double.compiler.variables import INJECTION_BITS, bit_variables, output_variables
from q8double.exact.array import Array
from q8double.exact.matrices import ratio
from q8double.programs.values import Turns
from q8double.q8.qubits import ordering_of, phi_anyons, quaternion_double, sigma_anyons

MAX_ANCILLAS = 10_000

_ZERO, _PLUS = IDENTITY[:, :1], H[:, :1]
_UNDO_S = S.adjoint()
_Y_TO_Z = H @ _UNDO_S

_UNMOVED = (0, 1, 2)
# After these braids, the anyons at the places (0, 1), (0, 2) and (1, 2) stand first.
_ASIDE: tuple[Turns, ...] = ((), (2,), (1, 2))


class CircuitPlan(NamedTuple):
    """At the start stand the wires, the ancillas of the gates in `injected`, and then the helpers."""

    bundles: tuple[Ordering, ...]
    injected: tuple[str, ...]
    ancillas: int
    blocks: tuple[GateBlock, ...]


def _undone(turns: Turns) -> Turns:
    return tuple(-k for k in reversed(turns))


def _turns(gate: Array | None) -> Turns:
    return turns_for(gate or IDENTITY) or ()


def _choose_bundles(count: int, primitives: Sequence[Primitive]) -> list[Ordering]:
    """The kind of each qubit, in the ordering that gives it the axis z at its first CZ."""
    carrier = list(range(count))
    places: list[Ordering] = [_UNMOVED] * count
    at_cz: defaultdict[int, list[Ordering]] = defaultdict(list)
    partners = defaultdict(set)
    sigmas = set()
    for kind, matrix, wires, *_, condition in primitives:
        qubits = [carrier[wire] for wire in wires]
        if kind == "swap":
            carrier[wires[0]], carrier[wires[1]] = qubits[::-1]
        elif kind == "clifford" and condition:
            if turned(_UNMOVED, _turns(matrix)) != _UNMOVED:
                sigmas.add(qubits[0])
        elif kind == "clifford":
            places[qubits[0]] = turned(places[qubits[0]], _turns(matrix))
        elif kind == "cz":
            for qubit, partner in (qubits, qubits[::-1]):
                at_cz[qubit].append(places[qubit])
                partners[qubit].add(partner)
                places[qubit] = turned(places[qubit], (1,))
    phis: set[int] = set()
    for qubit in sorted(at_cz, key=lambda q: -len(at_cz[q])):
        keeps_axis = len({ordering[2] for ordering in at_cz[qubit]}) == 1
        if keeps_axis and qubit not in sigmas and not partners[qubit] & phis:
            phis.add(qubit)
    homes = [ordering_of(phi_anyons() if qubit in phis else sigma_anyons()) for qubit in range(count)]
    firsts = [at_cz[qubit][0] if qubit in at_cz else _UNMOVED for qubit in range(count)]
    return [tuple(home[first.index(k)] for k in range(3)) for home, first in zip(homes, firsts, strict=True)]


@cache
def _is_sigma(anyon: int) -> bool:
    return quaternion_double().anyons[anyon].name.startswith("Sigma")


@cache
def _preparation(anyons: Ordering, state: Array) -> tuple[Turns | None, Turns]:
    """Braids that take a helper from |0> to the state with its Sigma last, with a reset after the first."""
    options = [
        (before, after)
        for before in (None, *shortest_turns().values())
        for gate, after in shortest_turns().items()
        if ratio(gate[:, :1], state) and _is_sigma(turned(anyons, (before or ()) + after)[2])
    ]
    return min(options, key=lambda option: (option[0] is not None, len((option[0] or ()) + option[1])))


@cache
def _quarter_turns(gate: Array) -> tuple[tuple[Turns, ...], Turns]:
    """The fewest conjugates of s1, each by its braid aside, and then a Pauli braid, that make the gate."""
    for asides in (choice for count in range(3) for choice in product(_ASIDE, repeat=count)):
        done = gate_of(tuple(k for aside in asides for k in (*aside, 1, *_undone(aside))))
        if turned(_UNMOVED, rest := _turns(gate @ done.adjoint())) == _UNMOVED:
            return asides, rest
    raise AssertionError("two transpositions give every permutation of three anyons")


class _Planner:
    def __init__(self, bundles: Sequence[Ordering], variables: Sequence[str]) -> None:
        self.initial, self.layout, self.variables = list(bundles), Row(bundles), variables
        self.parked = 0
        self.helpers: dict[int, int] = {}
        self.steps: list[PlannedStep] = []

    def slot(self, wire: int) -> int:
        return self.layout.wires.index(wire)

    def anyons(self, wire: int) -> Ordering:
        return self.layout.bundles[self.slot(wire)]

    def do(self, step: PlannedStep) -> None:
        self.steps.append(step)
        self.layout.advance(step)

    def turn(self, wire: int, turns: Turns, condition: Bits = ()) -> None:
        if turns:
            self.do(Turn(self.slot(wire), turns, condition))

    def reset(self, wire: int, condition: Bits = ()) -> None:
        self.do(Read(self.slot(wire), READING, condition))
        self.turn(wire, _turns(X), (*condition, READING))

    def helper(self, sigma: int, state: Array) -> int:
        """The helper with that Sigma anyon, prepared in the state. A new one joins at the right end."""
        if sigma not in self.helpers:
            self.helpers[sigma] = len(self.initial)
            home = ordering_of(phi_anyons(quaternion_double().anyons[sigma].name[-1]))
            self.initial.append(turned(home, () if state == _ZERO else _turns(H)))
            self.layout.append(self.initial[-1])
        helper = self.helpers[sigma]
        before, after = _preparation(self.anyons(helper), state)
        if before is not None:
            self.turn(helper, before)
            self.reset(helper)
        self.turn(helper, after)
        return helper

    def bring_beside(self, sigma: int, phi: int) -> None:
        source, beside = self.slot(phi), self.slot(sigma)
        if source != beside + 1:
            self.do(MoveBundle(source, beside + 1 if source > beside else beside))

    def entangle(self, sigma: int, phi: int) -> None:
        self.bring_beside(sigma, phi)
        self.do(Entangle(self.slot(sigma)))

    def put_last(self, wire: int, anyon: int) -> None:
        """Exchange two anyons of a Sigma qubit and leave its state as it is."""
        if (place := self.anyons(wire).index(anyon)) < 2:
            aside = _ASIDE[place + 1]
            self.turn(wire, aside)
            self.entangle(wire, self.helper(self.anyons(wire)[2], _ZERO))
            self.turn(wire, _undone(aside))

    def cz(self, first: int, second: int) -> None:
        if not all(map(_is_sigma, self.anyons(second))):
            first, second = second, first
        self.put_last(second, self.anyons(first)[2])
        if not all(map(_is_sigma, self.anyons(first))):
            self.entangle(second, first)
            return
        helper = self.helper(self.anyons(first)[2], _PLUS)
        for wire in (first, second):
            self.entangle(wire, helper)
        # The outcome 0 leaves CZ (S x S), and the outcome 1 a further Z x Z.
        self.turn(helper, _turns(_Y_TO_Z))
        self.reset(helper)
        for wire in (first, second):
            self.turn(wire, _turns(Z), (READING,))
            self.turn(wire, _turns(_UNDO_S))

    def conditional_clifford(self, wire: int, gate: Array, condition: Bits) -> None:
        asides, pauli = _quarter_turns(gate)
        for aside in asides:
            self.turn(wire, aside)
            helper = self.helper(self.anyons(wire)[2], _ZERO)
            self.bring_beside(wire, helper)
            self.turn(wire, (1,), condition)
            self.do(Entangle(self.slot(wire), condition))
            self.turn(helper, (1,), condition)  # On |0> this only exchanges the helper's anyons back.
            self.turn(wire, _undone(aside))
        self.turn(wire, pauli, condition)

    def park(self, ancilla: int) -> None:
        """Move a used ancilla to the left end, where no later move has to pass it."""
        if self.slot(ancilla) != self.parked:
            self.do(MoveBundle(self.slot(ancilla), self.parked))
        self.parked += 1

    def carry_out(self, primitive: Primitive) -> None:
        wires, slots = primitive.wires, tuple(map(self.slot, primitive.wires))
        condition = tuple(self.variables[bit] for bit in primitive.condition)
        into = READING if primitive.bit is None else self.variables[primitive.bit]
        match primitive.kind:
            case "clifford" if condition:
                self.conditional_clifford(wires[0], primitive.matrix or IDENTITY, condition)
            case "clifford":
                self.turn(wires[0], _turns(primitive.matrix))
            case "cz":
                self.cz(*wires)
            case "swap":
                self.do(Rename(*slots))
            case "inject":
                self.do(Inject(primitive.name, slots, condition))
            case "measure":
                self.do(Read(slots[0], into, condition))
            case "reset":
                self.reset(wires[0], condition)
            case "compute":
                inputs = tuple(self.variables[bit] for bit in primitive.inputs)
                self.do(Assign(into, inputs, primitive.table, condition))


def plan(circuit: Circuit, compiles_injections: bool) -> CircuitPlan:
    """A block of gadgets for each primitive of the circuit."""
    wire_count, injected = len(circuit.wire_names), []
    rewritten = []
    for primitive in lowered(circuit):
        first_ancilla = wire_count
        if primitive.kind == "inject" and compiles_injections:
            parts = list(injection_circuit(primitive, first_ancilla, circuit.bit_count))
            wire_count += len(primitive.wires)
            injected.append(primitive.name)
        else:
            parts = list(without_conditional_pairs(primitive))
        rewritten.append((primitive, parts, range(first_ancilla, wire_count)))
        if wire_count - len(circuit.wire_names) > MAX_ANCILLAS:
            raise LimitError(f"the injections need more than the limit of {MAX_ANCILLAS:,} ancilla qubits")

    bundles = _choose_bundles(wire_count, [part for _, parts, _ in rewritten for part in parts])
    planner = _Planner(bundles, bit_variables(circuit, output_variables(circuit)) + INJECTION_BITS)
    blocks = []
    for primitive, parts, ancillas in rewritten:
        planner.steps = []
        for part in parts:
            planner.carry_out(part)
        for ancilla in ancillas if ancillas.stop < wire_count else ():
            planner.park(ancilla)
        blocks.append(GateBlock(primitive, tuple(planner.steps)))
    return CircuitPlan(
        tuple(planner.initial), tuple(injected), wire_count - len(circuit.wire_names), tuple(blocks)
    )
