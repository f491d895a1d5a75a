"""Exchanges as dense matrices, which are the fast way to evaluate a word on few states."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from q8double.braids.evaluate import Evaluator
from q8double.braids.matrices import Ordering, columns_of, require_generator, trees_of
from q8double.braids.spaces import FusionSpace
from q8double.braids.states import State
from q8double.braids.words import Letter, Projector
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.matrices import inverse
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.programs.codes.code import projected
from q8double.programs.codes.readout import Case, Readout, Rest, has_frames, read_out
from q8double.programs.encoding import Encoding


class Representation(ABC):
    """From one starting case. `dimension` counts all states, and `size` those on which a gate acts."""

    start: Ordering
    strands: int
    dimension: int
    size: int
    total: int = 0

    @abstractmethod
    def step(self, ordering: Ordering, letter: Letter) -> tuple[Ordering, Array]: ...

    @abstractmethod
    def read(self, ordering: Ordering, matrix: Array) -> Readout | None:
        """What a word's matrix does to the qudits, or None if its final ordering is another encoding."""

    def lengths(self, ordering: Ordering) -> Sequence[Cyclotomic]:
        """The squared lengths of the orthogonal basis in which the generators are given."""
        return (ONE,) * self.dimension


class TreeRepresentation(Representation):
    """A fusion space in its basis of trees. `projector` is what a plain P stands for."""

    def __init__(self, space: FusionSpace, projector: Projector | None = None) -> None:
        self.space, self.start, self.projector = space, space.ordering, projector
        self.strands, self.total = len(space.anyons), space.total.index
        self.dimension = self.size = len(space.labellings)

    def step(self, ordering: Ordering, letter: Letter) -> tuple[Ordering, Array]:
        return self.space.step(
            ordering, self.projector if self.projector and letter == Projector() else letter
        )

    def read(self, ordering: Ordering, matrix: Array) -> Readout | None:
        if ordering != self.start:
            return None
        whole = Scaled(matrix, self.lengths(ordering), self.lengths(ordering))
        return Readout({Rest(): whole} if matrix else {}, whole.squared_norm(), ZERO)

    def lengths(self, ordering: Ordering) -> Sequence[Cyclotomic]:
        return self.space.reordered(ordering).squared_lengths()


class EncodedRepresentation(TreeRepresentation):
    """An encoding, from one of its starting cases."""

    def __init__(self, encoding: Encoding, case: Case, projector: Projector | None = None) -> None:
        model = encoding.model
        super().__init__(FusionSpace(model, encoding.anyons, model.anyons[case.total]), projector)
        self.encoding, self._case, self.size = encoding, case, encoding.dimension
        self.inputs, self.input_lengths = columns_of(case.state, case.total, self.size), case.lengths

    def step(self, ordering: Ordering, letter: Letter) -> tuple[Ordering, Array]:
        """Unless the system says otherwise, a plain P projects on the encoding."""
        if letter != Projector() or self.projector is not None:
            return super().step(ordering, letter)
        category = self._case.category
        trees = State.of(
            category, ordering, ({tree: ONE} for tree in trees_of(category, ordering, self.total))
        )
        return ordering, columns_of(
            projected(self.encoding.blocks.first, trees), self.total, len(trees.amplitudes)
        )

    def read(self, ordering: Ordering, matrix: Array) -> Readout | None:
        return self.read_images(ordering, matrix @ self.inputs)

    def read_images(self, ordering: Ordering, images: Array) -> Readout | None:
        case, codes = self._case, self.encoding.final_codes
        if images and not has_frames(codes, ordering):
            return None
        trees = list(trees_of(case.category, ordering, case.total))
        places = np.argwhere(images.support()).tolist()
        amplitudes = {(column, trees[row]): images.entry(row, column) for row, column in places}
        return read_out(codes, State(case.state.moves, ordering, amplitudes), case.lengths)


class GivenMatrices(Representation):
    """Generators given as matrices. The gate acts on the first `size` states, and P projects on them."""

    def __init__(self, name: str, generators: Mapping[int, Array], size: int) -> None:
        self.name, self.generators, self.size, self.start = name, generators, size, ()
        self.strands, self.dimension = len(generators) + 1, len(generators[1])
        self.qubits = (2,) * (size.bit_length() - 1)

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
        return ordering, Array.diagonal([1] * self.size + [0] * (self.dimension - self.size))

    def read(self, ordering: Ordering, matrix: Array) -> Readout:
        kept = Scaled.plain(matrix[: self.size, : self.size])
        weight = Scaled.plain(matrix[:, : self.size]).squared_norm()
        parts = {Rest(): kept} if kept.matrix else {}
        return Readout(parts, weight, weight - kept.squared_norm(), self.qubits)


def exchanges_are_unitary(representation: Representation, evaluator: Evaluator[Ordering]) -> bool:
    """Of the exchanges in the words that have been evaluated."""
    try:
        exchanges = {
            Scaled(matrix, tuple(representation.lengths(after)), tuple(representation.lengths(before)))
            for (before, letter), (after, matrix) in evaluator.steps_taken.items()
            if isinstance(letter, int)
        }
    except InputError:  # The gauge has no Gram matrices.
        return False
    return all(exchange.isometry_factor() == 1 for exchange in exchanges)
