"""Claims other than gates: states, measurements, projectors, and maps between encodings of other sizes."""

import pytest
from sympy import Matrix, Rational, sqrt

from q8double import Encoding, Fibonacci, InputError, Ising, Program, check, is_zero

QUBIT = "model Ising\nblock sigma sigma sigma -> sigma\n"
FOUR = "block sigma sigma sigma sigma -> 1\n"


def test_a_state_is_prepared_from_nothing():
    text = f"model Ising\nend\n{FOUR}claim {{}}\ncreate sigma at 1\ncreate sigma at 2"
    assert check(Program(text.format("state |0> + |1>"))) and check(Program(text.format("|+>")))
    assert not check(Program(text.format("|0> - |1>"))) and not check(Program(text.format("|0>")))


def test_a_state_whose_amplitudes_are_not_cyclotomic():
    text = "model Fibonacci\nend\nblock tau tau tau tau -> 1{}\ncreate tau at 1\ncreate tau at 2"
    phi = (1 + sqrt(5)) / 2
    squares = [abs(x) ** 2 for x in check(Program(text.format(""))).matrix]
    assert is_zero(Matrix(squares) - Matrix([phi**-2, 1 / phi]))
    assert check(Program(text.format(" as ((1,(2,3)),4)")), "|0>")


def test_a_state_is_prepared_from_a_start():
    text = "model Ising\nstart sigma sigma -> 1\nstart sigma sigma -> 1\nend\n" + FOUR + "claim |0> - i |1>\n"
    assert check(Program(text + "exchange 2")) and not check(Program(text + "exchange -2"))


def test_a_reset_prepares_a_state_from_any():
    reset = QUBIT + "claim |0>\nmeasure 1..2 -> a\n"
    assert check(Program(reset + "exchange 2 2 if a = psi")).probability == 1
    assert not check(Program(reset))
    found = check(Program(reset), when={"a": 1})
    assert found and found.probability is None


def test_a_measurement_in_a_basis():
    text = QUBIT + "claim |+><+| if a = 1\nclaim |-><-| if a != 1\nmeasure 2..3 -> a"
    verdict = check(Program(text))
    assert verdict and len(verdict.claims) == 2 and "together they cover every outcome" in verdict.notes
    assert not check(Program(text.replace("2..3", "1..2")))
    assert not check(Program(text.replace("|-><-|", "|+><-|")))
    assert not check(Program(text.replace("|-><-|", "2 |-><-|")))
    twice = check(Program(text.replace("|-><-| if a != 1", "|+><+| if a != psi")))
    assert twice and "together they cover every outcome" not in twice.notes


def test_a_measurement_that_leaves_nothing():
    text = f"model Ising\n{FOUR}end nothing\nclaim <0| if a = 1\nclaim <1| if a = psi\n"
    steps = "fuse 1..2 -> a\nfuse 1..3 -> b\ndrop 1"
    assert "together they cover every outcome" in check(Program(text + steps)).notes
    assert not check(Program(text + "exchange 2\n" + steps))


def test_a_projector_with_a_weight():
    text = QUBIT + "claim |+><0| with probability {} if a = 1 and b = 1\nmeasure 1..2 -> a\nmeasure 2..3 -> b"
    assert check(Program(text.format("1/2"))) and not check(Program(text.format("1")))


def test_an_encoding_becomes_a_larger_one():
    """A pair from the vacuum puts a qubit into two, as |j> -> |j, 0> in trees fused from the left."""
    three, five = (Encoding(Ising(), ["sigma"] * count, "sigma") for count in (3, 5))
    program, on = Program().create("sigma", 1), three.ending_in(five)
    assert check(program, Matrix([[1, 0], [0, 1], [0, 0], [0, 0]]), on=on).probability == 1
    assert not check(program, Matrix([[1, 0], [0, 0], [0, 1], [0, 0]]), on=on)
    with pytest.raises(InputError, match="2 states at the start and 4 at the end"):
        check(program, "I", on=on)


def test_claims_in_python():
    qubit = Encoding(Fibonacci(), "tau tau tau", "tau")
    program = Program().measure(1, 2, "a").claim("|0><0|", qubit, when={"a": 1})
    both = program.claim("|1><1|", qubit, when={"a": "tau"}, also=True)
    assert len(check(both).claims) == 2 and Program(both.text()) == Program(both.as_dict()) == both
    assert not check(program.claim("|1><1|", qubit, when={"a": "tau"})).claims
    coin = Program().create("sigma", 1).create("sigma", 3).fuse(2, 3, "a")
    coin = coin.claim(None, Encoding.empty(Ising()), probability=Rational(1, 2), when={"a": 1})
    assert check(coin) and check(Program(coin.text())) and check(Program(coin.as_dict()))
