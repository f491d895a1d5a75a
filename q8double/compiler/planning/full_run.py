"""A compiled circuit run on all its anyons, block by block, as a check that rests on no gadget."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random

from q8double.braids.moves import summed
from q8double.circuits.circuit import Circuit
from q8double.common.errors import IncompleteProofError, LimitError
from q8double.compiler.on_anyons import MAX_SIMULATED_BUNDLES, Simulation
from q8double.compiler.planning.emit import Emitter, known_at_start
from q8double.compiler.planning.layout import READING, Assign, GateBlock, Row
from q8double.compiler.variables import bit_variables, output_variables
from q8double.exact.array import Array
from q8double.exact.matrices import projective
from q8double.exact.number import Cyclotomic
from q8double.programs.data import Start
from q8double.programs.runner import Draws, Runner

# The number of anyons is limited instead.
_UNLIMITED_WORK = 10**12


def require_simulated(layout: Row) -> None:
    if len(layout.bundles) > MAX_SIMULATED_BUNDLES:
        raise LimitError(
            f"{layout.target.width * len(layout.bundles)} anyons are above the limit of "
            f"{layout.target.width * MAX_SIMULATED_BUNDLES} for running them all"
        )


class FullRun:
    """The columns of `inputs` are states of the wires.

    With `draws`, one outcome of each measurement inside a gadget is followed, and otherwise all. The
    outcomes of the circuit's own measurements and resets are always all followed.
    """

    def __init__(
        self, circuit: Circuit, start: Sequence[Start], layout: Row, inputs: Array, draws: Random | None
    ) -> None:
        require_simulated(layout)
        self.layout, self._draws, self._wires = layout, draws, range(len(circuit.wire_names))
        self._bits = bit_variables(layout.target, circuit, output_variables(circuit))
        values = known_at_start(layout, self._bits)
        self._reset_bit = circuit.bit_count
        self._kept = list(values)
        self._results: list[str] = []
        self._simulation = Simulation(layout.target, start, self._slots(), inputs, values)
        self._length = self._simulation.branches[0].state.squared_length()

    def _slots(self) -> list[int]:
        return [self.layout.wires.index(wire) for wire in self._wires]

    def _recording(self, block: GateBlock) -> GateBlock:
        """A measurement also copies its result into a variable that nothing overwrites."""
        primitive = block.primitive
        self._results.append(f"result {len(self._results)}")
        read = READING if primitive.bit is None else self._bits[primitive.bit]
        condition = tuple(self._bits[bit] for bit in primitive.condition)
        return block._replace(steps=(*block.steps, Assign(self._results[-1], (read,), (0, 1), condition)))

    def run(self, blocks: Iterable[GateBlock]) -> FullRun:
        emitter = Emitter(self.layout)
        runner = Runner(emitter.tables, _UNLIMITED_WORK)
        for block in blocks:
            kind = block.primitive.kind
            is_result = kind == "measure" and block.primitive.bit != self._reset_bit
            steps = emitter.instructions(self._recording(block) if is_result else block)
            draws = None if kind in ("measure", "reset") or self._draws is None else Draws(self._draws)
            self._simulation.run(runner, steps, self._kept + self._results, draws)
        return self

    def distribution(self) -> dict[str, Cyclotomic]:
        """The probability of each string of results, for one input."""
        chances = summed(
            (
                "".join(str(branch.values.get(name, "-")) for name in self._results),
                branch.weight * branch.state.squared_length() / self._length,
            )
            for branch in self._simulation.branches
        )
        return dict(sorted(chances.items()))

    def only_map(self) -> Array:
        """What became of the inputs, up to a factor. All branches and charge sectors must agree on it."""
        maps = [self._simulation.maps(branch, self._slots()) for branch in self._simulation.branches]
        found = {projective(matrix) for matrices in maps for matrix in matrices or ()}
        if None in maps or len(found) != 1:
            raise IncompleteProofError("the branches of the compiled program do not agree")
        return found.pop()
