"""Creating, fusing and dropping anyons, measurements that answer yes or no, cables, and !=."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, double, floats
from sympy import Rational

from q8double import (
    SU2,
    Encoding,
    Fibonacci,
    FusionSpace,
    IncompleteProofError,
    InputError,
    Ising,
    LimitError,
    Program,
    check,
    is_zero,
)

MODELS = [Ising(), Fibonacci(), SU2(3), double("S3"), double("Z3"), double("A4")]
EVERY_STEP = (DATA / "version-2-program.txt").read_text()


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_an_interferometer_reads_the_s_matrix(model):
    s, picks = floats(model.S), np.random.default_rng(0).integers(len(model), size=(6, 2))
    for a, b in [*picks, (-1, -1), (3 % len(model),) * 2]:
        program = (
            Program().create(model.anyons[a], 1).create(model.anyons[b], 3).exchange(2, 2).fuse(1, 2, "c")
        )
        chance = program.output("c").distribution(model).get((model.anyons[0].name,), 0)
        assert float(chance) == pytest.approx(abs(s[a, b] * s[0, 0] / s[0, a] / s[0, b]) ** 2)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_halves_of_two_pairs_fuse_by_their_dimensions(model):
    a = next(anyon for anyon in [*model.anyons[3:4], model.anyons[-1]])
    chances = Program().create(a, 1).create(a, 3).fuse(2, 3, "c").output("c").distribution(model)
    for c, count in model.fuse(model.dual(a), a).items():
        assert is_zero(chances[c.name,] * a.dimension**2 - count * c.dimension)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_a_zigzag_is_the_identity(model):
    """An anyon annihilates with half of a new pair, and the other half takes its place."""
    a = max(model.anyons[1:4], key=lambda anyon: float(anyon.dimension))
    total = max(model.fuse(a, a), key=model.fuse(a, a).get)
    on, vacuum = Encoding(model, [a, a], total), {"c": model.anyons[0].name}
    zigzag = Program().create(model.dual(a), 3).fuse(2, 3, "c").drop(2, when=vacuum)
    verdict = check(zigzag, "I", on=on, when=vacuum)
    assert verdict and is_zero(verdict.probability * a.dimension**2 - 1)
    assert verdict.branches[0].probability == verdict.probability


def test_a_fusion_loses_the_inner_state():
    qubit = Encoding(Fibonacci(), "tau tau tau", "tau")
    on = qubit.ending_in(Encoding(Fibonacci(), "tau", "tau"))
    assert check(Program("fuse 1..3 -> a"), on=on).outcome == "refuted"
    assert check(Program("fuse 1..3 -> a"), "[[1]]", on=on).probability == 1
    model = double("A4")
    three = next(a for a in model if model.fuse(a, a).get(a) == 2)
    lost = Encoding(model, [three] * 2, three).ending_in(Encoding(model, [three], three))
    assert check(Program("fuse 1..2 -> a"), on=lost).outcome == "refuted"
    with pytest.raises(IncompleteProofError, match="a fusion has lost"):
        check(Program("fuse 1..3 -> a"), "[[1, 0]]", on=on, probability=1)


def test_yes_and_no_keep_their_superpositions():
    space = FusionSpace(double("S3"), "D D D D", "G")
    projectors = space.projectors(2, 3)
    program = Program("measure 2..3 in A, G -> a")
    yes = check(program, on=space, when={"a": "yes"}).matrix
    no = check(program, on=space, when={"a": {"not": "yes"}}).matrix
    assert is_zero(yes - projectors["A"] - projectors["G"]) and is_zero(yes + no - yes**0)


def test_the_code_is_measured_and_projected_on():
    model, pairs = double("S3"), "((1,2),(3,4))"
    qutrit = Encoding(model, "D D D D", "G", tree=pairs, basis=["G G", "A G", "G A"])
    space = FusionSpace(model, "D D D D", "G", tree=pairs)
    places = [space.basis.index(f"{model[a].name},{model[b].name}") for a, b in ("GG", "AG", "GA")]
    corner = space.braid("s2").matrix.extract(places, places)
    measured = check(Program("exchange 2\nmeasure code -> a"), on=qutrit, when={"a": "yes"})
    assert is_zero(measured.matrix - corner) and is_zero(check("P s2", on=qutrit).matrix - corner)
    assert check("P s2 P = P s2 P P", on=qutrit) and not check("P s2 = s2 P", on=qutrit)
    assert check(Program("exchange 2\nmeasure code -> a"), on=qutrit, when={"a": "no"}).outcome == "leaks"
    two = Program("exchange 2\nmeasure code 2 -> a\nexchange -2")
    assert check(two, "I", on=qutrit * qutrit, when={"a": "yes"}).probability == 1


def test_cables_pass_as_wholes():
    qubit = Encoding(Fibonacci(), "tau tau tau", "tau")
    assert check(Program("exchange 1..3 4..6"), "SWAP", on=qubit * qubit)
    assert check(Program("exchange 1..2 3..5\nexchange -1..3 4..5"), "I", on=qubit * qubit)
    assert Program("exchange 1..2 3") == Program("exchange 2 1") == Program().cables((1, 2), (3, 3))
    assert Program("exchange 3..4 5..6").as_dict()["version"] == 1


def test_every_step_converts_without_loss():
    program = Program(EVERY_STEP)
    assert program.text() == EVERY_STEP and program.as_dict()["version"] == 2
    assert Program.read(DATA / "version-2-program.json") == program
    assert Program(json.dumps(program.as_dict())) == program
    with pytest.raises(InputError, match='"version" must be 2'):
        Program(program.as_dict() | {"version": 1})


_SIMPLE = st.sampled_from(
    [
        "create tau at 1",
        "fuse 1..2 -> a",
        "drop 1 if a != tau",
        "measure 1..2 in 1, tau -> b",
        "a = fuse 2..3",
        "measure code -> b",
    ]
)
_LINES = st.recursive(
    _SIMPLE,
    lambda inner: st.builds(
        "repeat{}\n{}\nuntil a != 1".format,
        st.sampled_from(["", " at most 4", " if a = 1"]),
        st.lists(inner, min_size=1, max_size=3).map("\n".join),
    ),
    max_leaves=6,
)


@given(st.lists(_LINES, max_size=4))
def test_any_program_of_new_steps_converts_without_loss(lines):
    program = Program("\n".join(["measure 1..2 -> a", *lines]))
    assert Program(program.text()) == Program(program.as_dict()) == program


def test_python_builds_what_the_text_says():
    body = Program().measure(1, 2, "b", among="A G").drop(1, when={"a": 1})
    built = (
        Program()
        .create("C", 1)
        .fuse(1, 2, "a")
        .repeat(body, {"b": {"not": "no"}}, at_most=2)
        .measure_code("c")
    )
    assert built == Program(
        "create C at 1\nfuse 1..2 -> a\nrepeat\nmeasure 1..2 in A G -> b\ndrop 1 if a = 1\n"
        "until b != no at most 2\nmeasure code -> c"
    )


QUBIT = "model Fibonacci\nblock tau tau tau -> tau\nclaim I\n"


@pytest.mark.parametrize(
    ("steps", "witness"),
    [
        (
            "create tau at 4\nfuse 3..4 -> a\ndrop 3",
            "after the outcomes a = tau: at line 6, anyon 3 is tau, and only",
        ),
        (
            "measure 1..2 -> a\ncreate tau at 4 if a = 1\nexchange 4",
            "a = tau: at line 6, there is no anyon 5",
        ),
        ("create tau at 4\nmeasure code -> a", "at line 5, the encoding has 3 anyons, and the row 5"),
        ("create tau at 4", "ends with 5 anyons, and the encoding has 3"),
    ],
)
def test_a_fault_names_its_line_and_outcomes(steps, witness):
    verdict = check(Program(QUBIT + steps))
    assert not verdict and witness in verdict.witness


@pytest.mark.parametrize(
    ("steps", "error"),
    [
        ("create tau at 5", "line 4: a pair cannot be created at 5; allowed: 1 to 4"),
        ("create tau", "should be like: create tau at 3"),
        ("create sigma at 1", "line 4: unknown anyon 'sigma'"),
        ("fuse 1..2 -> a\nexchange 2", "line 5: there is no generator s2 on 2 anyons"),
        ("fuse 1 3 -> a", "only neighbours"),
        ("drop 4", "there is no anyon 4"),
        ("drop 1 2", "should be like: drop 2"),
        ("measure 1..2 in -> a", "should be like|charges are missing"),
        ("measure 1..2 in tau, τ -> a", "named twice"),
        ("measure 1..2 in tau -> a\nexchange 1 if a = tau", "unknown value of a"),
        ("measure code 2 -> a", "there is no block 2"),
        ("exchange 1..1 3..3", "neighbouring runs"),
        ("exchange 2..3 1", "neighbouring runs"),
        ("exchange 1..2 3 4", "should be like"),
        ("repeat\nmeasure 1..2 -> a", "line 4: the loop needs a last line"),
        ("until a = 1", "no line `repeat`"),
        ("repeat\nuntil a = 1", "a loop needs steps"),
        ("repeat 3 times\nexchange 1", "should be like: repeat"),
        ("repeat at most 2\nmeasure 1..2 -> a\nuntil a = 1 at most 3", "stated twice"),
        ("repeat at most 0\nmeasure 1..2 -> a\nuntil a = 1", "from 1 to 1,000"),
        ("repeat\nmeasure 1..2 -> a\noutput a\nuntil a = 1", "cannot stand inside a loop"),
        ("repeat\ncreate tau at 1\nmeasure 2..3 -> a\nuntil a = 1", "begins with 3 anyons and ends with 5"),
        ("repeat\nmeasure 1..2 -> a\nuntil b = 1", "unknown variable 'b'"),
        ("claim probability 1/2", "needs a gate, or else outcomes"),
    ],
)
def test_bad_steps(steps, error):
    with pytest.raises(InputError, match=error):
        check(Program(QUBIT + steps))


def test_limits():
    loop = {"do": "measure", "anyons": [1, 2], "into": "a"}
    for _ in range(200):
        loop = {"do": "repeat", "steps": [loop], "until": {"a": "1"}}
    for source in (
        {"format": "q8double-program", "version": 2, "steps": [loop]},
        "repeat\n" * 9,
        "exchange 1..1000 1001..2000",
        "repeat at most 1001\nmeasure 1..2 -> a\nuntil a = 1",
    ):
        with pytest.raises(LimitError):
            Program(source)


def test_a_circuit_is_not_compared_with_new_steps():
    with pytest.raises(InputError, match="against a circuit"):
        check(Program("start Delta -> Delta\ncreate Delta at 1"), circuit=[("h", 0)])


def test_the_probability_of_outcomes_is_a_claim():
    text = (
        "model Ising\nclaim probability {} if a = psi\ncreate sigma at 1\ncreate sigma at 3\nfuse 2..3 -> a"
    )
    assert check(Program(text.format("1/2"))).probability == Rational(1, 2)
    assert check(Program(text.format("1/3"))).witness == "the probability is 1/2"
    assert check(Program(text.format("0").replace("2..3", "1..2")))
    depends = check(Program("measure 2..3 -> a"), on="ising", probability="1/2", when={"a": "psi"})
    assert not depends and "but 0 from (|a> + |b>)/sqrt(2), where |a> has the state |0>" in depends.witness
