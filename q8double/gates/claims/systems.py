"""What a word acts on: its generators' matrices, and which states are the qubits' states."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

from q8double.braids.matrices import Ordering, require_generator
from q8double.braids.spaces import FusionSpace
from q8double.braids.words import Letter, Projector
from q8double.common.errors import InputError, listed
from q8double.exact.array import Array
from q8double.exact.linear import inverse
from q8double.gates.bundles import BUNDLE, same_qubits, two_qubit_states
from q8double.gates.qubits import phi_anyons, quaternion_double, sigma_anyons, standard_qubit


class System(ABC):
    """`dimension` counts all states, and `size` those on which a gate acts."""

    name: str
    start: Ordering
    strands: int
    dimension: int
    size: int
    caveats: tuple[str, ...] = ()

    @abstractmethod
    def step(self, ordering: Ordering, letter: Letter) -> tuple[Ordering, Array]: ...

    @abstractmethod
    def states(self, ordering: Ordering) -> Array | None:
        """The gate's basis as orthonormal columns, or None if this ordering is another encoding."""

    def anyons(self, ordering: Ordering) -> tuple[str, ...]:
        return ()

    def is_orthonormal(self) -> bool:
        return True


class TreeSystem(System):
    """A fusion space in its basis of trees. Plain P projects the first three anyons on `qubit_charge`."""

    def __init__(self, space: FusionSpace, name: str = "", qubit_charge: str | None = None) -> None:
        self.space, self.start, self._qubit_charge = space, space.ordering, qubit_charge
        self.name = name or f"{listed(space.anyons)} with total charge {space.total} in {space.model.name}"
        self.strands = len(space.anyons)
        if space.model.category.is_from_file:
            self.caveats = (
                "this takes the file's F and R symbols as given; `verify` proves or refutes them",
            )
        self.dimension = self.size = len(space.trees)

    def step(self, ordering: Ordering, letter: Letter) -> tuple[Ordering, Array]:
        return self.space.step(
            ordering, Projector(1, BUNDLE, self._qubit_charge) if letter == Projector() else letter
        )

    def states(self, ordering: Ordering) -> Array | None:
        return Array.identity(self.size) if ordering == self.start else None

    def anyons(self, ordering: Ordering) -> tuple[str, ...]:
        return tuple(self.space.model.anyons[a].name for a in ordering)

    def is_orthonormal(self) -> bool:
        try:
            return set(self.space.squared_lengths()) == {1}
        except InputError:
            return False


class OneQubit(TreeSystem):
    """A D(Q8) qubit in its frames."""

    def __init__(self, name: str, anyons: tuple[str, ...]) -> None:
        super().__init__(FusionSpace(quaternion_double(), anyons, "Delta"), name, "Delta")

    def states(self, ordering: Ordering) -> Array:
        return standard_qubit(ordering, self.space.total.index).exact_frames[ordering]


class TwoQubits(TreeSystem):
    """Two D(Q8) qubits of charge Delta with total charge 1, the second fused from the right."""

    def __init__(self, name: str) -> None:
        super().__init__(FusionSpace(quaternion_double(), sigma_anyons() + phi_anyons(), "1"), name, "Delta")
        self.size = 4

    def states(self, ordering: Ordering) -> Array | None:
        delta = self.space.model["Delta"].index
        return (
            two_qubit_states(ordering, (delta, delta), 0, True) if same_qubits(ordering, self.start) else None
        )


class MatrixSystem(System):
    """Generators given as matrices. The gate acts on the first `size` states, and P projects on them."""

    def __init__(self, name: str, generators: Mapping[int, Array], size: int) -> None:
        self.name, self.generators, self.size, self.start = name, generators, size, ()
        self.strands, self.dimension = len(generators) + 1, len(generators[1])

    def step(self, ordering: Ordering, letter: Letter) -> tuple[Ordering, Array]:
        if isinstance(letter, int):
            require_generator(letter, self.strands)
            try:
                return ordering, self.generators[letter] if letter > 0 else inverse(self.generators[-letter])
            except InputError:
                raise InputError(
                    f"s{-letter} of {self.name} is singular, so s{-letter}^-1 does not exist"
                ) from None
        if letter != Projector():
            raise InputError(f"{self.name} has matrices and no anyons, so its only projector is P")
        return ordering, self.states(ordering) @ self.states(ordering).T

    def states(self, ordering: Ordering) -> Array:
        return Array.identity(self.dimension)[:, : self.size]
