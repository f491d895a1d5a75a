"""What the proof of a circuit needs to know of the anyons that it runs on."""

from collections.abc import Callable
from dataclasses import dataclass

from q8double.braids.matrices import Ordering
from q8double.models.model import AnyonModel
from q8double.programs.codes.code import Code, Frame


@dataclass(frozen=True, eq=False)
class Target:
    """Qubits of three anyons each, in a unitary gauge. A qubit's three anyons are called a bundle.

    `code_of` gives the frames of a bundle that `is_qubit`, for all its orderings and total charges.
    `qubits` and `charges` name those bundles and charges in an error message.
    """

    model: AnyonModel
    is_qubit: Callable[[Ordering], bool]
    code_of: Callable[[Ordering], Code]
    qubits: str
    charges: str

    def frame_of(self, anyons: Ordering, charge: int) -> Frame:
        return next(frame for frame in self.code_of(anyons).frames if frame[:2] == (anyons, charge))
