"""What an exact run of the reduced circuit gives."""

from dataclasses import dataclass

from q8double.compiler.planning.listing import Counts
from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic

OUTCOMES = 4


@dataclass(frozen=True)
class ExactRun:
    """`state` is a multiple of the state after the controlled phase, with q0 and q1 as its rows.

    `ending` is a multiple of the unitary that the remaining braids apply to q0 and q1.
    Only the noise study needs these two.
    """

    probabilities: tuple[Cyclotomic, ...]
    state: Array | None
    ending: Array | None
    counts: Counts
    remarks: tuple[str, ...]
    post_selection: Cyclotomic | None = None
    leakage: Cyclotomic | None = None
