"""The names of a compiled program's variables and tables."""

import re
from collections.abc import Sequence

from q8double.circuits.circuit import Circuit, Reset
from q8double.compiler.target import Target

# Where an injection keeps the outcomes of its ancillas, and whether a correction is called for.
INJECTION_BITS = ("outcome1", "outcome2", "outcome3", "needed")

_OURS = re.compile(r"(?:joint|fix|channel|reading|needed|(?:m|outcome|charge|scratch)[0-9]+)_*")


def charge_variable(origin: int) -> str:
    """Holds the total charge of the bundle that started in that slot."""
    return f"charge{origin + 1}"


def table_name(purpose: str, anyons: Sequence[str]) -> str:
    """With the first and last letter of each anyon, unless they are all alike."""
    letters = "".join(name[0] + name[-1] for name in anyons)
    return f"{purpose}_{letters}" if len(set(anyons)) > 1 else purpose


def output_variables(circuit: Circuit) -> tuple[str, ...]:
    """The declared bits under their own names, with an underscore after a name that we use too."""
    return tuple(name + "_" if _OURS.fullmatch(name) else name for name in circuit.bit_names)


def bit_variables(target: Target, circuit: Circuit, outputs: Sequence[str]) -> tuple[str, ...]:
    """A variable for each bit of the circuit: its outputs, and then the bits that hold its conditions.

    With long braids, a reset needs one more.
    """
    resets = target.braids is not None and any(isinstance(step, Reset) for step in circuit.operations)
    return (*outputs, *(f"scratch{k + 1}" for k in range(circuit.bit_count + resets - len(outputs))))
