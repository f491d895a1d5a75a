"""Integer elimination, and the gauge that it fixes."""

import numpy as np
import sympy
from hypothesis import given
from hypothesis import strategies as st

from q8double import Fibonacci, Ising, QuantumDouble
from q8double.exact.integer_systems import SparseRows, eliminate
from q8double.gauges.action import exponents, gauge_fixing
from q8double.gauges.lengths import candidate_lengths


@given(st.lists(st.lists(st.integers(-6, 6), min_size=4, max_size=4), min_size=1, max_size=7))
def test_elimination_writes_every_row_as_a_whole_combination_of_those_it_uses(rows):
    matrix = np.array(rows)
    found = eliminate(SparseRows(np.tile(np.arange(4), (len(rows), 1)), matrix, 4))
    combinations, remainders = np.divmod(matrix @ found.inverse, found.denominator)
    assert not remainders.any()
    assert (combinations @ matrix[found.rows] == matrix).all()
    assert sympy.Matrix(found.inverse).rank() == sympy.Matrix(rows).rank()


def test_fixed_symbols_are_invariant_under_every_rescaling():
    category = QuantumDouble("S3").category
    f, r = category.symbols.f_indices(), category.symbols.r_indices()
    powers, fixing = exponents(category.vertices, f, r), gauge_fixing(category.vertices, f, r)
    dense = powers @ np.eye(powers.width, dtype=int)
    assert (dense @ fixing.inverse @ dense[fixing.rows] == fixing.denominator * dense).all()
    assert not fixing.inverse[0].any()


def test_lengths_are_found_from_f_alone():
    assert set(candidate_lengths(Ising().category)) == {1}
    category = Fibonacci().category
    found, stated = candidate_lengths(category), category.vertex_norms.entries()
    # The ratio that rescaling tau itself leaves alone.
    assert found[4] ** 2 / found[3] == stated[4] ** 2 / stated[3] != 1
