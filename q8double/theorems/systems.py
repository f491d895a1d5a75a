"""What a claim can be checked on: a named system, or a user's space, qubit or encoding."""

from collections.abc import Sequence
from functools import cache

from q8double.braids.spaces import FusionSpace
from q8double.braids.words import Projector
from q8double.claims.encoding import Encoding
from q8double.claims.frames import Qubit
from q8double.claims.pairs import BUNDLE
from q8double.claims.systems import System, TreeSystem, systems_of
from q8double.common.errors import InputError, unknown
from q8double.models.catalogue import named_model
from q8double.published.matrices import FAMILIES, published_system
from q8double.qubits.anyons import phi_anyons, sigma_anyons
from q8double.qubits.systems import ON_QUBITS, one_qubit, two_qubits

SYSTEMS = ("q8", "q8:Phi", "ising", *(f"published:{family}" for family in FAMILIES))

Target = str | FusionSpace | Qubit | Encoding


def checked_target(on: Target, as_printed: bool) -> Target:
    """A system's name in its own spelling."""
    if not isinstance(on, FusionSpace | Qubit | Encoding):
        by_lower_case = {name.lower(): name for name in SYSTEMS}
        if str(on).lower() not in by_lower_case:
            raise unknown("system", on, SYSTEMS)
        on = by_lower_case[str(on).lower()]
    if as_printed and not (isinstance(on, str) and on.startswith("published:")):
        raise InputError("only the published matrices can be taken as printed")
    return on


@cache
def _named_systems(name: str, qubits: int, as_printed: bool) -> Sequence[System]:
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


def systems_for(on: Target, rows: int, as_printed: bool = False) -> Sequence[System]:
    """A name stands for one qubit or two, as the gate has 2 rows or 4."""
    if isinstance(on, FusionSpace):
        return [TreeSystem(on)]
    if not isinstance(on, str):
        return systems_of(Encoding.of(on))
    if rows not in (2, 4):
        raise InputError(f"the gate has {rows} rows, but a gate on {on} has 2 or 4")
    return _named_systems(on, rows // 2, as_printed)


def encoding_for(on: Target, rows: int) -> tuple[Encoding, str, Projector | None]:
    """The encoding, its name, and what a plain P stands for."""
    if isinstance(on, Qubit | Encoding):
        encoding = Encoding.of(on)
        return encoding, encoding.name, None
    (system,) = systems_for(on, rows)
    if not isinstance(system, TreeSystem):
        raise InputError(f"{system.name} has matrices and no anyons, so there is no charge to measure")
    return system.encoding, system.name, system.projector
