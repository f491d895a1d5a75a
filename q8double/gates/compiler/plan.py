"""Choosing the anyons and the steps for a circuit. Nothing here is trusted: `proof.py` checks the result.

The protocol gives CZ between a Sigma qubit and a Phi qubit, when both end in the same Sigma anyon; call
that anyon's index the axis. One-qubit gates reorder the anyons and so change the axis. Hence:

- A wire becomes a Phi qubit if its axis is the same at all its CZ gates, and its partners are Sigma qubits.
- CZ with a helper Phi qubit in |0> does nothing but exchange two anyons. That gives a Sigma qubit any axis.
- Two Sigma qubits of one axis are entangled with a helper in |+>, which is then measured in the Y basis.

So every Clifford circuit compiles, with at most one helper for each of the three axes.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from q8double.braids.matrices import Ordering
from q8double.braids.states import turned
from q8double.exact.array import Array
from q8double.exact.linear import ratio
from q8double.gates.cliffords import Turns, shortest_turns, turns_for
from q8double.gates.compiler.circuit import Primitive
from q8double.gates.compiler.steps import (
    Block,
    Entangle,
    Inject,
    Layout,
    Move,
    Read,
    Rename,
    Step,
    Turn,
)
from q8double.gates.qubits import ordering_of, phi_anyons, quaternion_double, sigma_anyons
from q8double.gates.standard import IDENTITY, H, S, X, Z


def _turns(gate: Array | None) -> Turns:
    return turns_for(gate or IDENTITY) or ()


def _choose_bundles(count: int, primitives: Sequence[Primitive]) -> list[Ordering]:
    """The kind of each qubit, in the ordering that gives it the axis z at its first CZ."""
    carrier = list(range(count))
    places: list[Ordering] = [(0, 1, 2)] * count
    at_cz: defaultdict[int, list[Ordering]] = defaultdict(list)
    partners = defaultdict(set)
    for kind, matrix, wires, _ in primitives:
        qubits = [carrier[wire] for wire in wires]
        if kind == "swap":
            carrier[wires[0]], carrier[wires[1]] = qubits[::-1]
        elif kind == "clifford":
            places[qubits[0]] = turned(places[qubits[0]], _turns(matrix))
        elif kind == "cz":
            for qubit, partner in (qubits, qubits[::-1]):
                at_cz[qubit].append(places[qubit])
                partners[qubit].add(partner)
                places[qubit] = turned(places[qubit], (1,))
    phis: set[int] = set()
    for qubit in sorted(at_cz, key=lambda q: -len(at_cz[q])):
        if len({ordering[2] for ordering in at_cz[qubit]}) == 1 and not partners[qubit] & phis:
            phis.add(qubit)
    homes = [ordering_of(phi_anyons() if qubit in phis else sigma_anyons()) for qubit in range(count)]
    firsts = [at_cz[qubit][0] if qubit in at_cz else (0, 1, 2) for qubit in range(count)]
    return [tuple(home[first.index(k)] for k in range(3)) for home, first in zip(homes, firsts, strict=True)]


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


class _Planner:
    def __init__(self, bundles: Sequence[Ordering]) -> None:
        self.initial, self.layout = list(bundles), Layout(bundles)
        self.helpers: dict[int, int] = {}
        self.steps: list[Step] = []

    def slot(self, wire: int) -> int:
        return self.layout.wires.index(wire)

    def anyons(self, wire: int) -> Ordering:
        return self.layout.bundles[self.slot(wire)]

    def do(self, step: Step) -> None:
        self.steps.append(step)
        self.layout.advance(step)

    def turn(self, wire: int, turns: Turns, is_correction: bool = False) -> None:
        if turns:
            self.do(Turn(self.slot(wire), turns, is_correction))

    def reset(self, helper: int) -> None:
        self.do(Read(self.slot(helper)))
        self.turn(helper, _turns(X), is_correction=True)

    def helper(self, sigma: int, state: Array) -> int:
        """The helper with that Sigma anyon, prepared in the state. A new one joins at the right end."""
        if sigma not in self.helpers:
            self.helpers[sigma] = len(self.initial)
            home = ordering_of(phi_anyons(quaternion_double().anyons[sigma].name[-1]))
            self.initial.append(turned(home, () if state == IDENTITY[:, :1] else _turns(H)))
            self.layout.wires.append(self.helpers[sigma])
            self.layout.bundles.append(self.initial[-1])
        helper = self.helpers[sigma]
        before, after = _preparation(self.anyons(helper), state)
        if before is not None:
            self.turn(helper, before)
            self.reset(helper)
        self.turn(helper, after)
        return helper

    def entangle(self, sigma: int, phi: int) -> None:
        source, beside = self.slot(phi), self.slot(sigma)
        if source != beside + 1:
            self.do(Move(source, beside + (source > beside)))
        self.do(Entangle(self.slot(sigma)))

    def put_last(self, wire: int, anyon: int) -> None:
        """Exchange two anyons of a Sigma qubit and leave its state as it is."""
        if (place := self.anyons(wire).index(anyon)) < 2:
            aside = (1, 2)[1 - place :]
            self.turn(wire, aside)
            self.entangle(wire, self.helper(self.anyons(wire)[2], IDENTITY[:, :1]))
            self.turn(wire, tuple(-k for k in reversed(aside)))

    def cz(self, first: int, second: int) -> None:
        if not all(map(_is_sigma, self.anyons(second))):
            first, second = second, first
        self.put_last(second, self.anyons(first)[2])
        if not all(map(_is_sigma, self.anyons(first))):
            self.entangle(second, first)
            return
        helper = self.helper(self.anyons(first)[2], H[:, :1])
        for wire in (first, second):
            self.entangle(wire, helper)
        # The outcome 0 leaves CZ (S x S), and the outcome 1 a further Z x Z.
        self.turn(helper, _turns(H @ S.adjoint()))
        self.reset(helper)
        for wire in (first, second):
            self.turn(wire, _turns(Z), is_correction=True)
            self.turn(wire, _turns(S.adjoint()))

    def block(self, primitive: Primitive) -> Block:
        self.steps, slots = [], tuple(map(self.slot, primitive.wires))
        match primitive.kind:
            case "clifford":
                self.turn(primitive.wires[0], _turns(primitive.matrix))
            case "cz":
                self.cz(*primitive.wires)
            case "swap":
                self.do(Rename(*slots))
            case "inject":
                self.do(Inject(primitive.name, slots))
            case "measure":
                self.do(Read(*slots))
        return Block(primitive, tuple(self.steps))


def plan(count: int, primitives: Sequence[Primitive]) -> tuple[tuple[Ordering, ...], tuple[Block, ...]]:
    """The bundles at the start, the helpers after the wires, and a block of steps for each primitive."""
    planner = _Planner(_choose_bundles(count, primitives))
    blocks = tuple(map(planner.block, primitives))
    return tuple(planner.initial), blocks
