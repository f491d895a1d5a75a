"""Fibonacci anyons as a target of the compiler: four taus a qubit, and braids alone."""

from functools import cache

from q8double.compiler.target import LongBraids, Target
from q8double.programs.codes.code import Blocks
from q8double.programs.program import Program
from q8double.search.fibonacci.controlled import braid_for_controlled_phase
from q8double.search.fibonacci.gates import braid_for_gate

# Both pairs have the charge 1 for |0>, and tau for |1>.
ENCODING = """
model Fibonacci
block tau tau tau tau -> 1
"""


@cache
def fibonacci_target() -> Target:
    program = Program(ENCODING)
    model = program.model_for(None)
    assert program.data.layout is not None
    (code,) = Blocks.of(model, program.data.layout).first
    braids = LongBraids(braid_for_gate, braid_for_controlled_phase)
    charges = (code.frames[0].total,)
    return Target(model, "qubits of four taus", code.anyons, charges, lambda _: code, braids=braids)
