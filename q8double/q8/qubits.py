"""The anyons of the two kinds of qubit, and their encodings."""

from collections.abc import Sequence
from functools import cache

from q8double.braids.bundles import BUNDLE, bundles_of
from q8double.braids.matrices import Ordering
from q8double.braids.shapes import left_shape
from q8double.compiler.target import Target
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
def is_qubit(anyons: Ordering) -> bool:
    """Whether these are the anyons of the Sigma qubit or of a Phi qubit, in any order."""
    return any(
        sorted(anyons) == sorted(ordering_of(kind)) for kind in (sigma_anyons(), *map(phi_anyons, AXES))
    )


@cache
def qubit_code(anyons: Ordering) -> Code:
    """The frames of a qubit for both charges. All orderings of its anyons share them."""
    if anyons != (home := tuple(sorted(anyons))):
        return qubit_code(home)
    model, tree = quaternion_double(), left_shape(BUNDLE)
    totals = ordering_of(QUBIT_CHARGES)
    return Code(model, "qubit", tree, [f for total in totals for f in ising_frames(model, home, total, tree)])


@cache
def compiler_target() -> Target:
    return Target(
        quaternion_double(), is_qubit, qubit_code, "Sigma and Phi qubits", " or ".join(QUBIT_CHARGES)
    )


def channels_of(anyons: Ordering, charge: int) -> tuple[str, ...]:
    """The charge of the first two anyons in |0> and in |1>: each is one tree, since frames are monomial."""
    return names_of(
        [next(iter(state.labelled))[0][0] for state in compiler_target().frame_of(anyons, charge).states]
    )


def pair_encoding(
    anyons: Ordering, mirrored: bool = False, charges: Sequence[str] = QUBIT_CHARGES
) -> Encoding:
    """Two qubits in their frames, each with any of the charges.

    `mirrored` fuses the second from the right.
    """
    model, (left, right) = quaternion_double(), map(names_of, bundles_of(anyons))
    tree = (1, (2, 3)) if mirrored else None
    return Encoding.qubit(model, left, list(charges)) * Encoding.qubit(model, right, list(charges), tree=tree)
