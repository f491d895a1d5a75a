"""Loops are solved, and not unrolled."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import double
from sympy import Matrix, Rational, sqrt

from q8double import (
    SU2,
    Encoding,
    Fibonacci,
    InputError,
    Ising,
    LimitError,
    Program,
    check,
    find_corrections,
    is_zero,
)
from q8double.exact.number import rational
from q8double.programs.steps.loop import geometric_series


def forced(model, anyon, limit=None):
    """The last of three anyons is teleported, and the spent pair is taken away."""
    a, vacuum = model[anyon], model.anyons[0].name
    body = Program().measure(4, 5, "pair").measure(3, 4, "a")
    program = Program().create(model.dual(a), 4).repeat(body, {"a": vacuum}, at_most=limit)
    return program.fuse(3, 4, "spent").drop(3, when={"a": vacuum}), Encoding(model, [a] * 3, a)


@pytest.mark.parametrize(
    ("model", "anyon", "rounds"),
    [
        (Ising(), "sigma", 2),
        (Fibonacci(), "tau", (7 + sqrt(5)) / 4),
        (SU2(4), "j1/2", Rational(5, 2)),
        (double("S3"), "C", Rational(7, 2)),
    ],
)
def test_forced_measurement(model, anyon, rounds):
    program, on = forced(model, anyon)
    verdict = check(program, "I", on=on)
    assert verdict and verdict.probability == 1 and is_zero(verdict.rounds[0] - rounds)
    assert not check(program.exchange(1), "I", on=on)


def test_forced_measurement_of_an_anyon_that_is_not_its_own_dual():
    model = double("A4")
    a = next(a for a in model if a.dimension > 1 and model.dual(a) != a)
    body = Program().measure(2, 3, "pair").measure(1, 2, "a")
    program = Program().create(model.dual(a), 2).repeat(body, {"a": 1}).fuse(1, 2, "spent").drop(1)
    assert check(program, "I", on=Encoding(model, [a], a))


@pytest.mark.parametrize("limit", [1, 2, 5, 40])
def test_a_limit_gives_the_exact_probability(limit):
    program, on = forced(Ising(), "sigma", limit)
    verdict = check(program, "I", on=on, when={"a": 1})
    assert verdict.probability == 1 - Rational(1, 2**limit) and verdict.rounds == (2 * verdict.probability,)
    assert check(program, "I", on=on, probability=verdict.probability)
    assert not check(program, "I", on=on) and not check(program, "I", on=on, probability=Rational(1, 3))


def test_a_limit_is_the_same_as_unrolling():
    start = "model Fibonacci\ncreate tau at 1\ncreate tau at 3\na = tau\n"
    steps = ["exchange 2 1 -2", "measure 2..3 -> b", "measure 1..2 -> c"]
    unrolled = "".join(f"{step} if a = tau\n" for step in [*steps, "a = same(c)"]) * 4
    looped = "\n".join(["repeat at most 4", *steps, "until c = 1", ""])
    end = 'output b, c\nsame(1) = "1"\nsame(tau) = tau'
    assert Program(start + looped + end).distribution() == Program(start + unrolled + end).distribution()


COIN = "model Ising\nblock sigma sigma sigma -> sigma\nancilla sigma sigma -> 1\nancilla sigma sigma -> 1\n"
TOSS = "measure 4..5 -> other\nmeasure 5..6 -> {}\n"
UNTIL_HEADS = TOSS.format("a") + "until a = 1\n"


def test_a_fault_in_a_late_round_is_found():
    counter = "".join(f"next({k}) = {min(k + 1, 30)}\n" for k in range(31))
    text = f"{COIN}claim I\nn = 0\nrepeat\nn = next(n)\nexchange 1 if n = 29\n{UNTIL_HEADS}{counter}"
    verdict = check(Program(text))
    assert not verdict and sum(outcome.variable == "a" for outcome in verdict.outcomes) == 29
    assert check(Program(text.replace("repeat", "repeat at most 28")))


def test_infinitely_many_different_states():
    """Each round turns a Fibonacci qubit by an angle that is no fraction of a turn."""
    start = "model Fibonacci\nstart tau tau tau -> tau = |1>\ncreate tau at 4\ncreate tau at 6\n"
    loop = "repeat{}\nexchange 1 -2\n" + TOSS.format("a") + "until a = tau\nmeasure 1..2 -> c\noutput c"
    exact, cut = (Program(start + loop.format(limit)).distribution() for limit in ("", " at most 40"))
    assert 0 < abs(exact["1",] - cut["1",]).evalf(60) < 1e-9


def test_a_loop_that_may_never_end():
    text = f"{COIN}claim I\n{TOSS.format('stuck')}"
    text += "repeat\nmeasure 4..5 -> b if stuck = 1\nmeasure 5..6 -> a\nuntil a = 1"
    verdict = check(Program(text))
    assert not verdict and verdict.probability == Rational(1, 2)
    assert verdict.witness == "the loop at line 8 may never end; the program ends with probability 1/2"
    never = check(Program(f"{COIN}claim I\nrepeat\nmeasure 4..5 -> a\nuntil a = psi"))
    assert never.outcome == "refuted" and never.probability == 0
    pairs = "model Ising\ncreate sigma at 1\ncreate sigma at 3\n"
    with pytest.raises(InputError, match="ends with probability 1/2"):
        Program(pairs + "repeat\nmeasure 2..3 -> a\nuntil a = 1\noutput a").distribution()


def test_a_loop_that_never_ends_from_a_sum_of_sectors():
    pairs = "model Ising\nblock sigma sigma -> 1 or psi\nblock sigma sigma -> 1 or psi\ntotal 1\nclaim I\n"
    verdict = check(Program(pairs + "repeat\nmeasure 2..3 -> a\nuntil a = psi"))
    assert not verdict and verdict.probability is None and "but 0 from (|a> + |b>)/sqrt(2)" in verdict.witness


def test_a_verdict_says_that_its_condition_kept_branches_out_of_a_loop():
    text = f"{COIN}{TOSS.format('a')}repeat\nmeasure 5..6 -> b\nuntil b = 1"
    assert check(Program(text), "I").probability == Rational(1, 2)
    verdict = check(Program(text), "I", when={"a": 1})
    assert (
        "every loop ends with probability 1 (if the program stops as soon as it cannot end with a = 1)"
        in verdict.notes
    )
    settled_in_it = check(Program(f"{COIN}repeat\n{UNTIL_HEADS}"), "I", when={"a": 1})
    assert "every loop ends with probability 1" in settled_in_it.notes


def test_rounds_that_depend_on_the_rest():
    text = f"{COIN}ancilla sigma sigma -> 1 or psi\nclaim I\n"
    text += f"repeat\nmeasure 8..9 -> c\n{TOSS.format('a')}a = psi if c = 1\nuntil a = psi"
    verdict = check(Program(text))
    assert verdict and verdict.rounds == (None,) and "depends on the state: it is 1 from" in repr(verdict)


def test_nested_loops(cli, tmp_path):
    inner = f"repeat\n{UNTIL_HEADS}"
    text = f"{COIN}claim I\nrepeat\n{inner}{TOSS.format('b')}{TOSS.format('c')}until b = 1 and c = 1\n"
    (path := tmp_path / "nested.txt").write_text(text)
    code, output, _ = cli("check", "--program", path, "--json")
    assert code == 0 and json.loads(output)["verdicts"][0]["rounds"] == ["4", "2"]
    stuck = check(Program(text.replace(inner, f"{TOSS.format('a')}repeat\nmeasure 5..6 -> a\nuntil a = 1\n")))
    assert stuck.probability == Rational(1, 5)  # The sum of (1/2)(1/4) ((1/2)(3/4))^n.


@pytest.mark.parametrize("body", [TOSS.format("a"), "a = psi\n"], ids=["measurements", "look-ups"])
def test_nested_limits_do_not_multiply_without_bound(monkeypatch, body):
    monkeypatch.setattr("q8double.programs.runner.MAX_LOOP_WORK", 5000)
    loops = "repeat at most 1000\n" * 3 + body + "until a = 1\n" * 3
    with pytest.raises(LimitError, match="the loops are past the limit"):
        check(Program(f"{COIN}claim I\n{TOSS.format('a')}{loops}"))


def test_branches_that_may_fail_in_a_loop():
    text = f"{COIN}repeat\nexchange 1 1\n{UNTIL_HEADS}"
    assert check(Program(text), "Z", probability="2/3") and check(Program(text), "I", probability="1/3")
    assert not check(Program(text), "Z", probability="1/2")
    turning = "model Fibonacci\nblock tau tau tau -> tau\nancilla tau tau -> 1\nancilla tau tau -> 1\n"
    with pytest.raises(LimitError, match="say with a condition"):
        check(Program(f"{turning}repeat\nexchange 1 -2\n{UNTIL_HEADS}"), "I", probability="1/2")


def test_corrections_after_a_loop():
    text = f"{COIN}claim I\nrepeat\nexchange 1 1\nodd = flip(odd)\n{UNTIL_HEADS}flip(0) = 1\nflip(1) = 0"
    found = find_corrections(Program(text.replace("repeat", "odd = 0\nrepeat")))
    assert found and "chosen by odd" in found.notes[0] and found.proof.rounds == (2,)
    assert not find_corrections(Program(f"{COIN}claim I\nrepeat\nexchange 1 1\n{UNTIL_HEADS}"))


@given(st.lists(st.lists(st.integers(0, 2), min_size=4, max_size=4), min_size=3, max_size=3))
def test_the_series_of_a_markov_chain(counts):
    """From each of three states, the counts go to those states and out of the loop."""
    t = Matrix([[Rational(n, sum(row) or 1) for n in row[:3]] for row in counts]).T
    columns = [{i: rational(int(x.p)) / int(x.q) for i, x in enumerate(t[:, j]) if x} for j in range(3)]
    rounds, for_ever = (
        Matrix([part[k].as_fraction() if k in part else 0 for k in range(3)])
        for part in geometric_series(columns, {0: rational(1)})
    )
    assert t * for_ever == for_ever and rounds - t * rounds + for_ever == Matrix([1, 0, 0])
    assert float(sum(for_ever)) == pytest.approx(float(sum((t.evalf() ** 1024)[:, 0])), abs=1e-6)


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (
            "repeat\nrepeat\nmeasure 1..9 -> a\nuntil a = 1\nuntil a = 1",
            "^line 6: there are no anyons 1 to 9",
        ),
        (
            "measure 1..2 -> a\nmeasure 1..2 in 1 -> a\nexchange 1 if a = yes",
            "^line 5: a takes yes or no here",
        ),
    ],
)
def test_an_error_names_one_line_and_its_cause(steps, message):
    with pytest.raises(InputError, match=message):
        check(Program("model Fibonacci\nblock tau tau tau -> tau\nclaim I\n" + steps))
