"""The reduced circuit on the fusion space of derived anyons."""

from dataclasses import replace

from q8double.common.errors import IncompleteProofError
from q8double.compiler.compilation import Compilation
from q8double.compiler.planning.emit import start_block
from q8double.compiler.planning.full_run import FullRun
from q8double.compiler.register import ZERO_STATE
from q8double.exact.array import Array
from q8double.exact.number import ZERO, Cyclotomic
from q8double.q8.paper.circuit import measured_fourier_circuit, order_two_circuit
from q8double.shor.exact_run import OUTCOMES, ExactRun
from q8double.targets.compiling import compile_circuit

_ALL_BRANCHES_UP_TO = 4


def _proved(program: Compilation) -> Compilation:
    if not program.proof:
        raise IncompleteProofError(f"the compiled circuit is not proved: {program.proof.witness}")
    return program


def _by_outcome(distribution: dict[str, Cyclotomic]) -> tuple[Cyclotomic, ...]:
    return tuple(distribution.get(f"{outcome:02b}", ZERO) for outcome in range(OUTCOMES))


def run_on_anyons(a: int, seed: int) -> ExactRun:
    """With the controlled phase applied from outside."""
    program = _proved(compile_circuit(order_two_circuit(a)))
    blocks, qubits = program.plan.blocks, len(program.circuit.wire_names)
    kinds = [block.primitive.kind for block in blocks]
    cut, every_branch = kinds.index("inject") + 1, qubits <= _ALL_BRANCHES_UP_TO
    trial = program.trial(Array.identity(2**qubits)[:, :1], None if every_branch else seed)
    state = trial.run(blocks[:cut]).only_map()

    # Noise acts at this point, so the remaining braids are also run on each state of q0 and q1.
    start, spacing = (
        [start_block(program.target, [bundle], ZERO_STATE) for bundle in trial.layout.bundles],
        2**qubits // OUTCOMES,
    )
    rest = FullRun(program.circuit, start, trial.layout.copy(), Array.identity(2**qubits)[:, ::spacing], None)
    ending = rest.run(blocks[cut : kinds.index("measure")]).only_map()

    probabilities = _by_outcome(trial.run(blocks[cut:]).distribution())
    followed = (
        "Every measurement branch was followed"
        if every_branch
        else "One seeded branch was followed, and all are proved equal"
    )
    remark = f"{followed}; only the controlled phase was applied from outside."
    return ExactRun(probabilities, state.reshape(OUTCOMES, -1), ending[::spacing], program.counts, (remark,))


def whole_program(a: int, controlled_phase: str) -> Compilation:
    """With the controlled phase "injected" from ancilla anyons, or "measured" away."""
    circuit = order_two_circuit(a) if controlled_phase == "injected" else measured_fourier_circuit(a)
    return _proved(compile_circuit(circuit, injections=True))


def run_whole_program(a: int, controlled_phase: str, seed: int, with_noise: bool) -> ExactRun:
    program = whole_program(a, controlled_phase)
    probabilities = _by_outcome(program.distribution_by_gadgets())
    remarks = (
        "Every gadget of the program was run on its anyons, in every branch and sector; their maps give the "
        "probabilities.",
        "The controlled phase was injected; only the starting state of its two ancillas came from outside."
        if controlled_phase == "injected"
        else (
            "The Fourier transform was measured (Griffiths and Niu): "
            "exchanges and charge measurements did all."
        ),
    )
    if with_noise:
        # The program is proved to be the same circuit, so the noise meets the same state and later gates.
        return replace(
            run_on_anyons(a, seed), probabilities=probabilities, counts=program.counts, remarks=remarks
        )
    return ExactRun(probabilities, None, None, program.counts, remarks)
