"""The structure maps of the Hopf algebra D(G) on its basis. P_h g has the number h * |G| + g.

All coefficients are 0 or 1. The maps take arrays of basis numbers; users' elements and the proofs of the
axioms both go through them.
"""

import numpy as np

from q8double.exact.array import Ints
from q8double.groups.finite import FiniteGroup


class HopfStructure:
    def __init__(self, group: FiniteGroup) -> None:
        self.group = group
        self.dimension = group.order**2
        # The number that stands for the product 0.
        self.zero = self.dimension

    def basis(self, h: Ints | int, g: Ints | int) -> Ints:
        return np.asarray(np.asarray(h, dtype=np.int64) * self.group.order + g)

    def name(self, x: int) -> str:
        h, g = divmod(x, self.group.order)
        return f"P[{self.group.elements[h]}] {self.group.elements[g]}"

    def unit(self) -> Ints:
        """The terms of 1 = sum_h P_h e."""
        return self.basis(np.arange(self.group.order), 0)

    def product(self, x: Ints, y: Ints) -> Ints:
        """P_h g P_k f = delta(h, g k g^-1) P_h g f."""
        (h, g), (k, f) = np.divmod(x, self.group.order), np.divmod(y, self.group.order)
        return np.where(h == self.group.conjugate(g, k), self.basis(h, self.group.table[g, f]), self.zero)

    def coproduct(self, x: Ints) -> Ints:
        """Delta(P_h g) = sum_k P_k g x P_{k^-1 h} g, with two new axes: the term and the tensor factor."""
        h, g = np.divmod(x[..., None], self.group.order)
        k = np.arange(self.group.order)
        return np.stack(
            [self.basis(k, g), self.basis(self.group.table[self.group.inverses[k], h], g)], axis=-1
        )

    def counit(self, x: Ints) -> Ints:
        """epsilon(P_h g) = delta(h, e)."""
        return x < self.group.order

    def antipode(self, x: Ints) -> Ints:
        """S(P_h g) = P_{g^-1 h^-1 g} g^-1."""
        h, g = (self.group.inverses[part] for part in np.divmod(x, self.group.order))
        return self.basis(self.group.conjugate(g, h), g)

    def r_matrix(self) -> Ints:
        """The terms of R = sum_{g,h} P_g e x P_h g."""
        g, h = np.divmod(np.arange(self.dimension), self.group.order)
        return np.stack([self.basis(g, 0), self.basis(h, g)], axis=-1)
