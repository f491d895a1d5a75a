"""Compiling a circuit, and checking a program against one, on the target that a model's name picks."""

from collections.abc import Callable

from q8double.circuits.circuit import Circuit
from q8double.circuits.reading import CircuitLike, read_circuit
from q8double.common.errors import InputError, abridged, listed
from q8double.common.verdict import Verdict
from q8double.compiler.compilation import Compilation, compiled
from q8double.compiler.proof import prove_circuit
from q8double.compiler.target import Target
from q8double.programs.program import Program
from q8double.q8.target import quaternion_target
from q8double.targets.ising import ising_target

DEFAULT_MODEL = "D(Q8)"
TARGETS: dict[str, Callable[[], Target]] = {DEFAULT_MODEL: quaternion_target, "Ising": ising_target}


def target_named(model: str) -> Target:
    if not isinstance(model, str):
        raise InputError(f"a target is given by its name: {listed(TARGETS)}")
    for name, target in TARGETS.items():
        if model.lower() == name.lower():
            return target()
    raise InputError(f"{abridged(model)!r} is no target of the compiler; the targets are {listed(TARGETS)}")


def compile_circuit(
    source: CircuitLike | Circuit, *, injections: bool = False, model: str = DEFAULT_MODEL
) -> Compilation:
    """Compile a circuit to exchanges, charge measurements and corrections on "D(Q8)" or "Ising" anyons.

    The circuit is OpenQASM 2 or 3, as text or a file, or a list of gates in the order in which they act.
    Every Clifford circuit compiles. T, controlled-S and Toffoli become marked injections, and so do
    their exact products, such as rx(pi/4) or a controlled H. With `injections` those are compiled too:
    their ancillas are anyons, and only the ancillas' starting state comes from outside.

    >>> bell = compile_circuit([("h", 0), ("cx", 0, 1), ("measure", 0), ("measure", 1)])
    >>> bool(bell.proof), bell.counts.anyons, bell.distribution()
    (True, 6, {'00': 1/2, '11': 1/2})
    """
    target = target_named(model)
    circuit = source if isinstance(source, Circuit) else read_circuit(source)
    return compiled(target, circuit, injections)


def check_against_circuit(program: Program, source: CircuitLike) -> Verdict:
    circuit = read_circuit(source)
    name = DEFAULT_MODEL if program.data.model is None else program.model_for(None).name
    if name not in TARGETS:
        raise InputError(f"only a program on {listed(TARGETS)} can be checked against a circuit")
    if program.data.layout is not None or program.data.goals:
        raise InputError("the program has an encoding or a claim of its own; check it without a circuit")
    if any(step.version > 1 for step in program.data.steps):
        raise InputError(
            "against a circuit, a program has only exchanges, charge measurements, look-ups and tests with ="
        )
    target = target_named(name)
    data = program.bound(target.model)
    return prove_circuit(target, circuit, data, data.steps)
