"""Proposing cyclotomic numbers for decimals."""

import mpmath as mp
import pytest
from flint import acb, ctx
from hypothesis import given
from hypothesis import strategies as st

from q8double.exact.convert.from_decimals import Recogniser
from q8double.exact.number import from_powers


def found(real, imag, places):
    with ctx.workprec(600):
        return Recogniser().find(acb(real, imag), 10.0**-places)


@given(
    st.sampled_from([1, 3, 5, 7, 8, 9, 12, 15, 16, 20, 13]),
    st.lists(st.tuples(st.integers(0, 20), st.integers(-9, 9)), max_size=4),
    st.integers(1, 30),
)
def test_a_sum_of_roots_is_found_from_its_decimals(n, powers, denominator):
    with mp.workdps(60):
        x = mp.mpc(mp.fsum(c * mp.expjpi(mp.mpf(2 * e) / n) for e, c in powers) / denominator)
        assert found(str(x.real), str(x.imag), 50) == from_powers(n, powers, denominator)


@pytest.mark.parametrize(
    ("real", "imag", "places"),
    [
        ("3.14159265358979323846", "0", 20),
        ("0.78615137775742328606955858584295892952", "0", 38),  # The golden ratio to the power -1/2
        ("1.0471975511965977461542144610931676280657", "0", 40),  # pi/3, near an element of degree 20
        ("1", "1e-12", 15),
        ("1", "1e-40", 63),
        ("0.7071", "0", 4),
    ],
)
def test_a_number_that_is_not_simple_is_not_matched_by_chance(real, imag, places):
    assert found(real, imag, places) is None
