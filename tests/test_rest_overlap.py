"""Bounds on the distance from a gate when the rest of the system may change."""

import pytest

from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, rational
from q8double.exact.scaled import Scaled


def scaled(entries, rows, columns):
    return Scaled(Array.of(entries), [rational(g) for g in rows], [rational(h) for h in columns])


def test_a_ratio_is_found_across_different_lengths():
    plain = Scaled.plain(Array.of([[1, 6], [2, 0]]))
    # The orthonormal entries are i sqrt(3) times those of `plain`.
    stretched = scaled([[1, 18], [1, 0]], [3, 12], [1, 9])
    stretched = stretched._replace(matrix=stretched.matrix * IMAGINARY_UNIT)
    assert stretched.ratio(plain) == (IMAGINARY_UNIT, 3)
    assert plain.ratio(stretched).squared_size * 3 == 1
    assert stretched._replace(matrix=stretched.matrix * -2).ratio(stretched) == (-2, 1)


@pytest.mark.parametrize(
    "entries", [[[1, 18], [-1, 0]], [[1, 6], [2, 0]], [[1, 18], [1, 1]], [[1, 18], [0, 0]], [[0, 0], [0, 0]]]
)
def test_no_ratio_if_a_sign_a_size_or_the_support_differs(entries):
    assert scaled(entries, [3, 12], [1, 9]).ratio(Scaled.plain(Array.of([[1, 6], [2, 0]]))) is None
