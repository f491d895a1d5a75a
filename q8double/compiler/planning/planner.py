"""The steps for each primitive, on a target where any two qubits entangle."""

from collections.abc import Sequence

from q8double.braids.matrices import Ordering
from q8double.circuits.gates import IDENTITY, X
from q8double.circuits.primitives import Primitive
from q8double.compiler.planning.clifford_braids import turns_for
from q8double.compiler.planning.layout import (
    READING,
    Assign,
    Bits,
    Entangle,
    Inject,
    MoveBundle,
    PlannedStep,
    Read,
    Rename,
    Row,
    Turn,
)
from q8double.compiler.target import Target
from q8double.exact.array import Array
from q8double.programs.values import Turns


class Planner:
    """Follows the row of bundles, and gathers the `steps`. `initial` has the bundles at the start."""

    def __init__(self, target: Target, bundles: Sequence[Ordering], variables: Sequence[str]) -> None:
        self.target, self.variables = target, variables
        self.initial, self.layout = list(bundles), Row(target, bundles)
        self.parked = 0
        self.steps: list[PlannedStep] = []

    def slot(self, wire: int) -> int:
        return self.layout.wires.index(wire, self.parked)

    def do(self, step: PlannedStep) -> None:
        self.steps.append(step)
        self.layout.advance(step)

    def turn(self, wire: int, turns: Turns, condition: Bits = ()) -> None:
        if turns:
            self.do(Turn(self.slot(wire), turns, condition))

    def braid(self, wire: int, gate: Array, condition: Bits = ()) -> None:
        self.turn(wire, turns_for(self.target, gate), condition)

    def reset(self, wire: int, condition: Bits = ()) -> None:
        self.do(Read(self.slot(wire), READING, condition))
        self.braid(wire, X, (*condition, READING))

    def bring_beside(self, left: int, right: int) -> None:
        """The second wire moves."""
        source, beside = self.slot(right), self.slot(left)
        if source != beside + 1:
            self.do(MoveBundle(source, beside + 1 if source > beside else beside))

    def as_neighbours(self, first: int, second: int) -> int:
        """Moves the second wire to the nearer side of the first, and gives the left one's slot."""
        source, beside = self.slot(second), self.slot(first)
        if abs(source - beside) > 1:
            self.do(MoveBundle(source, beside + 1 if source > beside else beside - 1))
        return beside if source > beside else beside - 1

    def park(self, ancilla: int) -> None:
        """Move a used ancilla to the left end, where no later move has to pass it."""
        if self.slot(ancilla) != self.parked:
            self.do(MoveBundle(self.slot(ancilla), self.parked))
        self.parked += 1

    def cz(self, first: int, second: int) -> None:
        self.do(Entangle(self.as_neighbours(first, second)))

    def conditional_clifford(self, wire: int, gate: Array, condition: Bits) -> None:
        self.braid(wire, gate, condition)

    def condition_of(self, primitive: Primitive) -> Bits:
        return tuple(self.variables[bit] for bit in primitive.condition)

    def carry_out(self, primitive: Primitive) -> None:
        wires, slots = primitive.wires, tuple(map(self.slot, primitive.wires))
        condition = self.condition_of(primitive)
        into = READING if primitive.bit is None else self.variables[primitive.bit]
        match primitive.kind:
            case "clifford" if condition:
                self.conditional_clifford(wires[0], primitive.matrix or IDENTITY, condition)
            case "clifford":
                self.braid(wires[0], primitive.matrix or IDENTITY)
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
