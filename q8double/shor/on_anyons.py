"""The reduced circuit on the fusion space of derived anyons."""

from q8double.exact.array import Array
from q8double.exact.number import ZERO
from q8double.gates.compiler.compilation import compile_circuit
from q8double.gates.compiler.simulate import Simulation
from q8double.gates.compiler.steps import Layout
from q8double.published.circuit import order_two_circuit
from q8double.shor.exact_run import OUTCOMES, ExactRun

_ALL_BRANCHES_UP_TO = 4


def run_on_anyons(a: int, seed: int) -> ExactRun:
    program = compile_circuit(order_two_circuit(a))
    if not program.proof:
        raise AssertionError(program.proof.witness)
    qubits, kinds = len(program.bundles), [block.primitive.kind for block in program.blocks]
    cut = kinds.index("inject") + 1
    every_branch = qubits <= _ALL_BRANCHES_UP_TO
    simulation = Simulation(
        Layout(program.bundles), Array.identity(2**qubits)[:, :1], None if every_branch else seed
    )
    (state,) = simulation.run(program.blocks[:cut]).outputs()
    # Noise acts at this point, so the remaining braids are also run on each state of q0 and q1.
    layout, spacing = Layout(simulation.layout.bundles), 2**qubits // OUTCOMES
    layout.wires = list(simulation.layout.wires)
    rest = program.blocks[cut : kinds.index("measure")]
    (ending,) = Simulation(layout, Array.identity(2**qubits)[:, ::spacing]).run(rest).outputs()
    distribution = simulation.run(program.blocks[cut:]).distribution()
    probabilities = tuple(distribution.get(divmod(outcome, 2), ZERO) for outcome in range(OUTCOMES))
    followed = (
        "Every measurement branch was followed"
        if every_branch
        else "One seeded branch was followed, and all are proved equal"
    )
    remark = f"{followed}; only the controlled phase was applied from outside."
    return ExactRun(probabilities, state.reshape(OUTCOMES, -1), ending[::spacing], program.counts, (remark,))
