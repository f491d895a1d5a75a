"""The encodings on which the published words are tried."""

from collections.abc import Sequence

from q8double.braids.bundles import BUNDLE
from q8double.braids.words import Projector
from q8double.programs.encoding import Encoding
from q8double.q8.qubits import ordering_of, pair_encoding, phi_anyons, quaternion_double, sigma_anyons

# What a plain P stands for.
ON_QUBITS = Projector(1, BUNDLE, "Delta")


def one_qubit(anyons: Sequence[str]) -> Encoding:
    return Encoding.qubit(quaternion_double(), anyons, "Delta")


def two_qubits() -> Encoding:
    """The Sigma qubit and the Phi qubit of charge Delta with total charge 1, the second fused from the right.

    They may end with the charge Delta_bar.
    """
    anyons = ordering_of(sigma_anyons() + phi_anyons())
    start = pair_encoding(anyons, mirrored=True, charges=["Delta"]).with_total("1")
    return start.ending_in(pair_encoding(anyons, mirrored=True))
