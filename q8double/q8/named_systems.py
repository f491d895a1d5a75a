"""The systems on which the paper's words are tried: real anyons, Ising, and its own matrices."""

from functools import cache

from q8double.braids.bundles import BUNDLE
from q8double.braids.spaces import FusionSpace
from q8double.braids.words import Projector
from q8double.checking.systems import System
from q8double.common.errors import InputError
from q8double.models.catalogue import named_model
from q8double.q8.encodings import ON_QUBITS, one_qubit, two_qubits
from q8double.q8.paper.matrices import FAMILIES, published_generators
from q8double.q8.qubits import phi_anyons, sigma_anyons

SYSTEMS = ("q8", "q8:Phi", "ising", *(f"published:{family}" for family in FAMILIES))


@cache
def named_system(name: str, qubits: int, as_printed: bool) -> System:
    title = name if qubits == 1 else f"{name} (two qubits)"
    if name == "ising":
        space = FusionSpace(
            named_model("Ising"), ["sigma"] * BUNDLE * qubits, "sigma" if qubits == 1 else "1"
        )
        return System(space, title, Projector(1, BUNDLE, "sigma"))
    if name.startswith("published:"):
        return System(published_generators(name.partition(":")[2], qubits, as_printed))
    if qubits == 1:
        return System(one_qubit(sigma_anyons() if name == "q8" else phi_anyons()), title, ON_QUBITS)
    if name != "q8":
        raise InputError(f"{name} is one qubit, with the generators s1 and s2; two qubits are the system q8")
    return System(two_qubits(), title, ON_QUBITS)
