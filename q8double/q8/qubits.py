"""The anyons of the two kinds of qubit, and their encodings."""

from collections.abc import Sequence
from functools import cache

from q8double.braids.bundles import BUNDLE, bundles_of
from q8double.braids.matrices import Ordering
from q8double.braids.shapes import left_shape
from q8double.models.catalogue import named_model
from q8double.models.double.model import QuantumDouble
from q8double.programs.codes.code import Code, ising_frames
from q8double.programs.encoding import Encoding

QUBIT_CHARGES = ("Delta", "Delta_bar")
AXES = "xyz"


@cache
def quaternion_double() -> QuantumDouble:
    """The one D(Q8) that all gates share, so that its symbols are derived once."""
    model = named_model("D(Q8)")
    assert isinstance(model, QuantumDouble)
    return model


def sigma_anyons(axis: str = "z") -> tuple[str, ...]:
    """The Sigma qubit, ordered so that the anyon of that axis stands last."""
    k = AXES.index(axis)
    return tuple(f"Sigma_{AXES[(k + step) % 3]}" for step in (1, 2, 3))


def phi_anyons(axis: str = "z") -> tuple[str, ...]:
    """The Phi qubit that entangles with the Sigma qubit of that axis."""
    first, second, last = sigma_anyons(axis)
    return first.replace("Sigma", "Phi"), second.replace("Sigma", "Phi"), last


def ordering_of(names: Sequence[str]) -> Ordering:
    return tuple(a.index for a in quaternion_double().several(names))


def names_of(anyons: Sequence[int]) -> tuple[str, ...]:
    return tuple(quaternion_double().anyons[a].name for a in anyons)


@cache
def qubit_code(anyons: Ordering) -> Code:
    """The frames of a qubit for both charges. All orderings of its anyons share them."""
    if anyons != (home := tuple(sorted(anyons))):
        return qubit_code(home)
    model, tree = quaternion_double(), left_shape(BUNDLE)
    totals = ordering_of(QUBIT_CHARGES)
    return Code(model, "qubit", tree, [f for total in totals for f in ising_frames(model, home, total, tree)])


def pair_encoding(
    anyons: Ordering, mirrored: bool = False, charges: Sequence[str] = QUBIT_CHARGES
) -> Encoding:
    """Two qubits in their frames, each with any of the charges.

    `mirrored` fuses the second from the right.
    """
    model, (left, right) = quaternion_double(), map(names_of, bundles_of(anyons))
    tree = (1, (2, 3)) if mirrored else None
    return Encoding.qubit(model, left, list(charges)) * Encoding.qubit(model, right, list(charges), tree=tree)
