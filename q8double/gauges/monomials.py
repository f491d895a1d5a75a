"""Equations prod_v u[v]**A[i, v] = b[i] for non-zero complex u, with cyclotomic b and A of 0, 1 and -1."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
import sympy
from sympy import Expr

from q8double.common.errors import InputError
from q8double.exact.array import Array, Ints
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.integer_systems import Elimination, SparseRows
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.pooled import Pooled, combine_keys


def _product(bases: Sequence[Cyclotomic], powers: Ints) -> Cyclotomic:
    product = ONE
    for k in np.flatnonzero(powers).tolist():
        product *= bases[k] ** int(powers[k])
    return product


def reciprocals(numbers: Pooled) -> Pooled:
    numbers = numbers.merged()
    return Pooled(Array.of([x.inverse() for x in numbers.values.entries()]), numbers.ids)


def differs_from_one(numbers: Pooled) -> Ints:
    return np.asarray((numbers.values - Array.of(1)).support()[numbers.ids])


class Candidate:
    """The u that solves the equations if any does.

    Each u[v] is a cyclotomic number times powers of the roots b**(1/n) of some right sides. The roots need
    not be cyclotomic, but they enter every equation in whole n-th powers, so each is decided exactly.
    """

    def __init__(self, equations: SparseRows, elimination: Elimination, right_sides: Pooled) -> None:
        self._equations, self._elimination, self._right_sides = equations, elimination, right_sides
        used, place = np.unique(right_sides.ids[elimination.rows], return_inverse=True)
        self._bases = [right_sides.values.entry(k) for k in used.tolist()]
        powers = np.zeros((len(used), equations.width), dtype=np.int64)
        np.add.at(powers, place, elimination.inverse.T)
        powers[[base == 1 for base in self._bases]] = 0
        whole, self._root_powers = np.divmod(powers.T, elimination.denominator)
        self._whole_parts = [_product(self._bases, row) for row in whole]

    @cached_property
    def residuals(self) -> Pooled:
        """Each right side over its left side. No change of u that is absorbed into b changes these."""
        columns, signs = self._equations.columns, self._equations.coefficients
        parts = self._whole_parts
        by_sign = Pooled.of(Array.of([parts, [ONE] * len(parts), [x.inverse() for x in parts]]))
        left_over = self._right_sides
        for column, sign in zip(columns.T, signs.T, strict=True):
            left_over *= by_sign[(sign + 1) * len(parts) + column]
        if not self._root_powers.any():
            return left_over

        # Few vertices differ in their roots, so few equations do.
        kinds = np.unique(self._root_powers, axis=0, return_inverse=True)[1].ravel()
        keys = combine_keys(*(3 * kinds[columns] + signs + 1).T)
        _, examples, cases = np.unique(keys, return_index=True, return_inverse=True)
        powers, rest = np.divmod(self._equations[examples] @ self._root_powers, self._elimination.denominator)
        assert not rest.any()
        return left_over * Pooled(Array.of([_product(self._bases, -row) for row in powers]), cases)

    def first_failure(self) -> int | None:
        failures = np.flatnonzero(differs_from_one(self.residuals))
        return int(failures[0]) if len(failures) else None

    def invariant(self, row: int) -> list[tuple[int, int]]:
        """The equations and powers whose product has no u in it, and is the residual of this row."""
        (powers,) = self._equations[row : row + 1] @ self._elimination.inverse
        rows, denominator = self._elimination.rows, self._elimination.denominator
        return [(row, 1), *((int(rows[k]), -int(powers[k]) // denominator) for k in np.flatnonzero(powers))]

    def values(self) -> list[Expr]:
        """Each u[v], with principal roots."""
        values = []
        for whole, powers in zip(self._whole_parts, self._root_powers, strict=True):
            radical = sympy.S.One
            for k in np.flatnonzero(powers).tolist():
                exponent = sympy.Rational(int(powers[k]), self._elimination.denominator)
                root = sympy.Pow(to_sympy(self._bases[k]), exponent, evaluate=False)
                try:
                    whole *= from_sympy(root)
                except InputError:
                    radical *= root
            values.append(to_sympy(whole) * radical)
        return values


def tidied(value: Expr) -> Expr:
    """The canonical form, if the number is cyclotomic."""
    with suppress(InputError):
        return to_sympy(from_sympy(value))
    return value


def product_text(factors: Iterable[tuple[str, int]]) -> str:
    return " ".join(name if power == 1 else f"{name}^{power}" for name, power in factors)
