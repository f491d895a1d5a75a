"""The steps for each gate, on a target that has braids alone."""

from collections.abc import Sequence
from fractions import Fraction

from q8double.braids.matrices import Ordering
from q8double.circuits.primitives import Primitive
from q8double.compiler.planning.layout import LongBraid
from q8double.compiler.planning.planner import Planner
from q8double.compiler.target import Target

# The proof adds a braid's leakage to its error within the qubits, which may make sqrt(2) times its distance.
_PART_FOR_A_PAIR = Fraction(7, 10)


def needs_a_braid(primitive: Primitive) -> bool:
    return primitive.kind in ("unitary", "cz", "inject")


class LongBraidPlanner(Planner):
    """Each gate gets the same `share` of the distance."""

    def __init__(
        self, target: Target, bundles: Sequence[Ordering], variables: Sequence[str], share: Fraction
    ) -> None:
        super().__init__(target, bundles, variables)
        assert target.braids is not None
        self.braids, self.share = target.braids, share

    def carry_out(self, primitive: Primitive) -> None:
        if not needs_a_braid(primitive):
            super().carry_out(primitive)
            return
        if primitive.unitary is not None:
            slot, turns = self.slot(primitive.wires[0]), self.braids.one_qubit(primitive.unitary, self.share)
        else:
            assert primitive.matrix is not None
            turn = primitive.matrix.entry(3, 3).turn() or Fraction(0)
            slot = self.as_neighbours(*primitive.wires)
            turns = self.braids.controlled_phase(turn, self.share * _PART_FOR_A_PAIR)
        if turns:
            self.do(LongBraid(slot, turns, self.condition_of(primitive)))
