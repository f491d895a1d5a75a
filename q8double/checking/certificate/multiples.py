"""Whether a map is a gate times a map on the rest.

A map has an (amplitude, squared length of its row) in each place. Between states of length 1, an entry is the
amplitude times sqrt(row's length / column's length). So numbers x sqrt(r) are kept as pairs (x, r).
"""

from typing import Any

from q8double.checking.certificate.system import Setting


def squared_size(root: Any) -> Any:
    x, radicand = root
    return x * x.conjugate() * radicand


def are_equal(system: Setting, left: Any, right: Any) -> bool:
    return (
        bool(right[0])
        and squared_size(left) == squared_size(right)
        and system.is_positive(left[0] / right[0])
    )


def multiple(system: Setting, entries: Any, lengths: Any, gate: Any) -> Any:
    """The c with map = c * gate, or None. The gate has a pair (x, r) for each entry that is not 0."""
    if entries.keys() != gate.keys():
        return None
    first, *others = {
        (x / gate[i, j][0], length / (lengths[j] * gate[i, j][1])) for (i, j), (x, length) in entries.items()
    }
    return first if all(are_equal(system, other, first) for other in others) else None
