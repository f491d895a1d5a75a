"""The systems on which the paper's words are tried: real anyons, Ising, and its own matrices."""

from collections.abc import Sequence
from functools import cache

from q8double.braids.bundles import BUNDLE
from q8double.braids.spaces import FusionSpace
from q8double.braids.words import Projector
from q8double.checking.systems import System, TreeSystem, systems_of
from q8double.common.errors import InputError
from q8double.models.catalogue import named_model
from q8double.q8.encodings import ON_QUBITS, one_qubit, two_qubits
from q8double.q8.paper.matrices import FAMILIES, published_system
from q8double.q8.qubits import phi_anyons, sigma_anyons

SYSTEMS = ("q8", "q8:Phi", "ising", *(f"published:{family}" for family in FAMILIES))


@cache
def named_systems(name: str, qubits: int, as_printed: bool) -> Sequence[System]:
    title = name if qubits == 1 else f"{name} (two qubits)"
    if name == "ising":
        space = FusionSpace(
            named_model("Ising"), ["sigma"] * BUNDLE * qubits, "sigma" if qubits == 1 else "1"
        )
        return [TreeSystem(space, title, Projector(1, BUNDLE, "sigma"))]
    if name.startswith("published:"):
        return [published_system(name.partition(":")[2], qubits, as_printed)]
    if qubits == 1:
        return systems_of(one_qubit(sigma_anyons() if name == "q8" else phi_anyons()), title, ON_QUBITS)
    if name != "q8":
        raise InputError(f"{name} is one qubit, with the generators s1 and s2; two qubits are the system q8")
    return systems_of(two_qubits(), title, ON_QUBITS)
