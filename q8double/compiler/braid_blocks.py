"""What a long braid on one or two bundles does to their qubits, in balls.

The bundles have the charge of the vacuum, so the other anyons feel nothing. With U the braid and E the
isometry from the qubits to the anyons, the block is M = E^dagger U E. The rest, U E - E M, is the leakage.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import acb_mat
from numpy.typing import NDArray

from q8double.braids.lengths import tree_length
from q8double.braids.matrices import columns_of, letter_matrix, trees_of
from q8double.circuits.gates import SWAP
from q8double.compiler.channels import Action
from q8double.compiler.target import Target
from q8double.exact.real_matrix import adjoint, as_floats, as_fraction, balls_of, distance_bound, norm_bound
from q8double.exact.scaled import Scaled
from q8double.programs.codes.readout import cases_of
from q8double.programs.values import Turns

_REMEMBERED_TURNS = 8


class BraidBlock(NamedTuple):
    """Bounds on the norm of the leakage, and on the distance of the block from SWAP."""

    action: Action
    leakage: Fraction
    from_swap: Fraction


class BraidSpace:
    """So many bundles, in orthonormal bases, at the working precision with which it is made."""

    def __init__(self, target: Target, count: int) -> None:
        category, anyons = target.model.category, target.qubit * count
        lengths = [tree_length(category, anyons, tree) for tree in trees_of(category, anyons, 0)]
        (case,) = cases_of(category, [target.code_of(target.qubit)] * count)
        self.qubits = balls_of(Scaled(columns_of(case.state, 0, 2**count), lengths, case.lengths))
        self._short: dict[Turns, acb_mat] = {
            (k,): balls_of(Scaled(letter_matrix(category, anyons, 0, k), lengths, lengths))
            for generator in range(1, len(anyons))
            for k in (generator, -generator)
        }
        self.block = cache(self._block)
        self.in_floats = cache(self._in_floats)

    def matrix(self, turns: Turns) -> acb_mat:
        """By halves, since one by one the radii would grow exponentially."""
        if (known := self._short.get(turns)) is not None:
            return known
        middle = len(turns) // 2
        product = self.matrix(turns[middle:]) * self.matrix(turns[:middle])
        if len(turns) <= _REMEMBERED_TURNS:
            self._short[turns] = product
        return product

    def _in_floats(self, turns: Turns) -> NDArray[np.complex128]:
        return as_floats(self.matrix(turns))

    def _block(self, turns: Turns) -> BraidBlock:
        braided = self.matrix(turns) * self.qubits
        block = adjoint(self.qubits) * braided
        leakage = as_fraction(norm_bound(braided - self.qubits * block))
        is_pair = block.nrows() == len(SWAP)
        from_swap = distance_bound(block, balls_of(Scaled.plain(SWAP))) if is_pair else Fraction(2)
        return BraidBlock(Action({}, block), leakage, from_swap)
