"""The names of a compiled program's variables."""

import re
from collections.abc import Sequence

from q8double.circuits.circuit import Circuit

# Where an injection keeps the outcomes of its ancillas, and whether a correction is called for.
INJECTION_BITS = ("outcome1", "outcome2", "outcome3", "needed")

_OURS = re.compile(r"(?:joint|fix|channel|reading|needed|(?:m|outcome|charge|scratch)[0-9]+)_*")


def charge_variable(origin: int) -> str:
    """Holds the total charge of the bundle that started in that slot."""
    return f"charge{origin + 1}"


def output_variables(circuit: Circuit) -> tuple[str, ...]:
    """The declared bits under their own names, with an underscore after a name that we use too."""
    return tuple(name + "_" if _OURS.fullmatch(name) else name for name in circuit.bit_names)


def bit_variables(circuit: Circuit, outputs: Sequence[str]) -> tuple[str, ...]:
    """A variable for each bit of the circuit: its outputs, and then the bits that hold its conditions."""
    return (*outputs, *(f"scratch{k + 1}" for k in range(circuit.bit_count - len(outputs))))
