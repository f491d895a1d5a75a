"""Numbers and words as other programs print them."""

import cmath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from q8double import InputError, check, parse_word
from q8double.exact.convert.from_text import parse_number
from q8double.exact.convert.to_sympy import to_sympy


def root(n):
    return cmath.exp(2j * cmath.pi / n)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("E(8)", root(8)),
        ("E(1) + E(2)", 0),
        ("-1/2*E(8)+1/2*E(8)^3", -(0.5**0.5)),
        ("E(5)^-1", 1 / root(5)),
        ("2E(3)", 2 * root(3)),
        ("zeta8", root(8)),
        ("-zeta12^3 + 2*zeta12", 3**0.5),
        ("zeta_8 I", 1j * root(8)),
        ("2 ζ3", 2 * root(3)),
        ("Sqrt(2)", 2**0.5),
        ("Sqrt(-3)", 3**0.5 * 1j),
        ("(1 + I)/Sqrt[2]", root(8)),
        ("Sqrt[2 + Sqrt[2]]", (2 + 2**0.5) ** 0.5),
        ("I Sqrt[1/2]", 1j * 0.5**0.5),
        ("E^((3 I Pi)/4)", root(8) ** 3),
        ("Exp[2 Pi I/7] Sqrt[2]", root(7) * 2**0.5),
    ],
)
def test_numbers_of_gap_sage_and_mathematica(text, value):
    assert complex(to_sympy(parse_number(text))) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        *("E(0)", "E(-8)", "E(1/2)", "E(8.0)", "E(True)", "E(8, 2)", "E[8]", f"E({10**40})", "zeta", "zeta0"),
        *("zeta(3)", "Sqrt[2, 3]", "Sqrt[1:2]", "Sqrt[[2]]", "Sqrt[2)", "1/2 Sqrt[2]", "1/2E(8)", "E(8)^3 I"),
    ],
)
def test_what_is_no_such_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    "gate",
    [
        "E(16)^-1 H",
        "zeta16^15*H",
        "Exp[-I Pi/8]H",
        "E(16)^-1 [[1, 1], [1, -1]]/Sqrt[2]",
        "zeta16^-1/Sqrt(2) * [[1, 1], [1, -1]]",
        "[[1/Sqrt[2], Sqrt[1/2]], [E(8) - I/Sqrt(2), -1/Sqrt[Sqrt[4]]]]/zeta16",
    ],
)
def test_those_numbers_in_a_claim(gate):
    assert check(f"{gate} = s1 s2 s1", on="ising", strict=True)
    assert check("{3, {1, 2, 1}}", gate, on="ising", strict=True)
    assert not check(f"{gate.replace('16', '32').replace('/8', '/4')} = s1 s2 s1", on="ising", strict=True)


@given(st.lists(st.integers(-9, 9).filter(bool), min_size=2, max_size=8))
def test_lists_in_any_brackets(letters):
    items = ",".join(map(str, letters))
    for text in (str(tuple(letters)), f"{{{items}}}", f"{{10, {{{items}}}}}", f"({items},)"):
        assert parse_word(text) == parse_word(letters)
        assert parse_word(f"s1 ({text})^2") == parse_word([1]) * parse_word(letters) ** 2


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(1)", "generator or a number"),
        ("s1{-1}", "generator or a number"),
        ("{3, {1, 3}}", "needs 4 strands"),
        ("(1, 0)", "count from 1"),
        ("(1,, 2)", "expected an integer"),
        ("(1 2)", "expected an integer"),
        ("{1, 2.0}", "expected an integer"),
        ("(1, 2}", "cannot read"),
        ("{3, {1}, {2}}", "cannot read"),
        ("H = {4, {1, 3}}", "no generator s3"),
        (b"s1", "a word is a text"),
    ],
)
def test_what_is_no_such_list_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        check(text)
