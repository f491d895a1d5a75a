"""Whether two models have the same modular data."""

from collections import Counter

import numpy as np

from q8double.common.verdict import Verdict
from q8double.exact.array import Array, Ints
from q8double.exact.pooled import Pooled
from q8double.models.model import AnyonModel, require_model


def _refined(s: Ints, colours: Ints) -> Ints:
    """Split the colours of both models' anyons by the colours and S entries around them, until stable."""
    while True:
        around = np.sort(s * colours.size + colours[:, None, :], axis=2)
        signatures = np.concatenate([colours[:, :, None], around], axis=2).reshape(colours.size, -1)
        finer = np.unique(signatures, axis=0, return_inverse=True)[1].reshape(colours.shape)
        if len(np.unique(finer)) == len(np.unique(colours)):
            return finer
        colours = finer


def _relabelling(s: Ints, colours: Ints) -> Ints | None:
    """A colour-preserving map of anyons that carries s[0] to s[1], by exhaustive backtracking."""
    colours = _refined(s, colours)
    if not np.array_equal(*np.sort(colours)):
        return None
    shared = np.flatnonzero(np.bincount(colours[0])[colours[0]] > 1)
    if not len(shared):
        image = np.argsort(colours[1])[np.argsort(np.argsort(colours[0]))]
        return image if np.array_equal(s[0], s[1][np.ix_(image, image)]) else None
    for partner in np.flatnonzero(colours[1] == colours[0, shared[0]]):
        trial = colours.copy()
        trial[0, shared[0]] = trial[1, partner] = colours.max() + 1
        if (found := _relabelling(s, trial)) is not None:
            return found
    return None


def same_modular_data(first: AnyonModel, second: AnyonModel) -> Verdict:
    """Decide whether a relabelling that keeps the vacuum carries S and T of one model to those of the other.

    The verdict's notes give the relabelling.

    >>> from q8double import QuantumDouble
    >>> bool(same_modular_data(QuantumDouble("Q8"), QuantumDouble("D4")))
    False
    >>> bool(same_modular_data(QuantumDouble("D6"), QuantumDouble("Z2xS3")))
    True
    """
    require_model(first)
    require_model(second)
    statement = f"{first.name} and {second.name} have the same S and T up to relabelling"
    if len(first) != len(second):
        return Verdict(statement, False, witness=f"they have {len(first)} and {len(second)} anyons")
    counts = [Counter((a.dimension, a.twist) for a in model) for model in (first, second)]
    for kind in [*counts[0], *counts[1]]:
        if counts[0][kind] != counts[1][kind]:
            witness = (
                f"{counts[0][kind]} against {counts[1][kind]} anyons "
                f"of dimension {kind[0]} and twist {kind[1]}"
            )
            return Verdict(statement, False, witness=witness)
    rank, both = len(first), (first.category, second.category)
    s = Pooled.of(Array.concatenate([category.s_matrix for category in both])).ids.reshape(2, rank, rank)
    colours = Pooled.of(Array.of([category.twists for category in both])).ids.reshape(2, rank)
    colours[:, 0] = colours.max() + 1
    image = _relabelling(s, colours)
    if image is None:
        return Verdict(
            statement, False, witness="an exhaustive search finds no relabelling that keeps S and T"
        )
    pairs = ", ".join(f"{a} -> {second.anyons[b]}" for a, b in zip(first, image, strict=True))
    return Verdict(statement, True, rank * (rank + 1), notes=(f"relabelling: {pairs}",))
