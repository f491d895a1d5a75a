"""Ising anyons as a target of the compiler: three sigmas a qubit."""

from functools import cache

from q8double.compiler.target import CZProgram, Target
from q8double.programs.codes.code import Blocks
from q8double.programs.program import Program

# The encoding, and CZ. examples/ising-cz-by-joint-charge.txt says why it works.
CZ_PROGRAM = """
model Ising
block sigma sigma sigma -> sigma
block sigma sigma sigma -> sigma
claim CZ

measure 1..6 -> joint
exchange 5 4 3
fix = correct(joint)
exchange fix

correct(1) = exchange -1 4 5 4
correct(psi) = exchange 1 4 5 -4
"""


@cache
def ising_target() -> Target:
    program = Program(CZ_PROGRAM)
    model = program.model_for(None)
    data = program.bound(model)
    assert data.layout is not None
    code, _ = Blocks.of(model, data.layout).first
    entangler = CZProgram(data.steps, data.tables, 2 * code.anyons, "s3 s4 s5", "correct")
    charge = code.frames[0].total
    return Target(
        model, "qubits of three sigmas", code.anyons, (charge,), lambda _: code, lambda _: entangler
    )
