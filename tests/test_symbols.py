"""Ancillas with symbols, against the judge of numbers and the simulator at several values."""

import json
from random import Random

import numpy as np
import pytest
from simulator import Simulation
from support import ROOT
from sympy import Abs, I, Matrix, Rational, Symbol, cos, diag, exp, pi, sin, sqrt, sympify

from q8double import (
    Encoding,
    Fibonacci,
    InputError,
    Ising,
    LimitError,
    Program,
    QuantumDouble,
    check,
    find_braid,
    find_corrections,
    is_zero,
)
from q8double.common.errors import IncompleteProofError
from q8double.exact.symbolic.reading import declared, read_quotient

EXAMPLE = ROOT / "examples" / "ising-t-with-phase-error.txt"
TEXT = EXAMPLE.read_text(encoding="utf-8")
ISING = Ising()
QUBIT = Encoding(ISING, "sigma sigma sigma", "sigma", tree=(1, (2, 3)))
INJECT = Program("measure 2..5 -> m\nmeasure 5..6 -> x\nbraid s2^2 if x = psi")
t, z = Symbol("t", real=True), Symbol("z")
VALUES = [{t: pi / 3, z: 2 + I}, {t: -pi / 4, z: Rational(1, 3)}, {t: 5 * pi / 6, z: I - 1}]


def ancilla(one, psi):
    return Encoding.ancilla(ISING, "sigma sigma sigma", "sigma", {"1": one, "psi": psi})


def at(expression, values):
    return sympify(expression).subs(values)


def floats(matrix, values):
    return np.array(matrix.subs(values).evalf(), dtype=complex)


def simulation(program, encoding, values):
    """The values are put into the JSON, so that no number needs to be cyclotomic."""
    data = program.claim("I", encoding).as_dict()
    for block in data["encoding"]["blocks"]:
        for term in (term for s in block["sectors"] for state in s.get("basis", ()) for term in state):
            term[1] = str(sympify(term[1], {"t": t, "z": z}).subs(values))
    return Simulation(encoding.model, data)


def test_the_gate_is_derived_in_the_users_own_symbol():
    delta = Symbol("delta")
    on = QUBIT * ancilla(1, exp(I * delta))
    for outcome, sign in (("1", 1), ("psi", -1)):
        verdict = check(INJECT, on=on, when={"m": outcome})
        gate = diag(1, exp(sign * I * delta))
        assert (verdict.outcome, verdict.matrix, verdict.probability) == ("evaluated", gate, Rational(1, 2))
        assert "for all real delta" in verdict.statement
        assert check(INJECT, gate, on=on, when={"m": outcome}, probability="1/2").outcome == "proved"
        assert not check(INJECT, gate, on=on, when={"m": outcome}, probability=cos(delta) ** 2)
        assert not check(INJECT, "I", on=on, when={"m": outcome})


def test_a_refutation_shows_the_entry_and_each_map(cli, tmp_path):
    verdict = check(Program(TEXT.replace("pi/4 - delta", "pi/4 + delta")))
    assert "entry [1, 1] is exp(I*pi/4)*exp(-I*delta)" in verdict.witness
    (path := tmp_path / "no-claim.txt").write_text(TEXT.replace("\nclaim", "\n#"))
    code, out, _ = cli("check", "--program", path, "--json")
    even, odd = json.loads(out)["verdicts"][0]["notes"]
    assert code == 1 and "m = 1" in even and "m = psi" not in even and "m = 1" not in odd
    assert even.endswith("with probability 1/2, the map G is [[1, 0], [0, exp(I*pi/4)*exp(I*delta)]]")
    assert odd.endswith("with probability 1/2, the map G is [[1, 0], [0, exp(I*pi/4)*exp(-I*delta)]]")


def test_complex_amplitudes_give_a_quotient_for_the_probability():
    on, when = QUBIT * ancilla(1, z), {"m": "1"}
    chance = 1 / (1 + Abs(z) ** 2)
    assert check(INJECT, diag(1, z), on=on, when=when, probability=chance)
    assert check(INJECT, "|0><0| + z |1><1|", on=on, when=when, probability="1/(1 + z*conjugate(z))")
    assert not check(INJECT, diag(1, z), on=on, when=when)
    assert not check(INJECT, diag(1, z.conjugate()), on=on, when=when, probability=chance)
    assert not check(INJECT, diag(1, z), on=on, when=when, probability=1 / (1 + z**2))
    assert "depends on the state" in check(INJECT, on=on, when=when, probability=chance).witness


def test_a_map_that_is_not_unitary_is_found_as_a_paper_writes_it():
    p = Symbol("p", real=True)
    found = check(INJECT, on=QUBIT * ancilla(cos(t), sin(t) * exp(I * p)), when={"m": "1"})
    assert (found.matrix, found.probability) == (diag(cos(t), sin(t) * exp(I * p)), 1)
    found = check(INJECT, on=QUBIT * ancilla(t, z), when={"m": "psi"})
    assert (found.matrix, found.probability) == (diag(z, t), 1 / (t**2 + z * z.conjugate()))


def test_a_qubit_that_stays_entangled_or_leaves_its_code_leaks():
    assert check(Program("measure 2..5 -> m"), on=QUBIT * ancilla(1, z), when={"m": "1"}).outcome == "leaks"
    four = Encoding(ISING, "sigma sigma sigma sigma", "1")
    assert check("I = s4^2", on=four * ancilla(1, z)).outcome == "leaks"
    assert check("I = s4^4", on=four * ancilla(1, z))


def test_a_state_and_a_chance_of_outcomes():
    on = ancilla(cos(t), sin(t))
    coin = Program("measure 2..3 -> a")
    assert check(coin, on=on, when={"a": "1"}, probability=(1 + sin(2 * t)) / 2)
    assert (
        check(coin, on=on, when={"a": "1"}, probability=(1 - sin(2 * t)) / 2).probability
        == (1 + sin(2 * t)) / 2
    )
    read = ancilla(1, z).ending_in(Encoding(ISING, "sigma sigma sigma", "sigma"))
    assert check(Program("braid s1^2"), "|0> - z |1>", on=read)
    assert not check(Program("braid s1^2"), "|0> + z |1>", on=read)


def test_ancillas_that_share_a_symbol_interfere():
    """Two equal states have no antisymmetric part, though their trees have."""
    first = Encoding.ancilla(ISING, "sigma sigma sigma", "sigma", {"1": 1, "psi": z}, tree=(1, (2, 3)))
    bell = Program("measure 2..5 -> zz\nexchange 2 1 4 5\nmeasure 2..5 -> xx")
    outcomes = [{"zz": "psi", "xx": xx} for xx in ("1", "psi")]
    for second, due in ((z, ["annihilates", "proved"]), (t, ["proved", "proved"])):
        on = first * ancilla(1, second)
        verdicts = [check(bell, "I", on=on, when=when) for when in outcomes]
        assert sorted(verdict.outcome for verdict in verdicts) == due
        for when, verdict in zip(outcomes, verdicts, strict=True):
            effect, _ = simulation(bell, on, VALUES[0]).effect(np.eye(1), when)
            assert np.allclose(effect, complex(at(verdict.probability or 0, VALUES[0])) * np.eye(2))


def test_a_qubit_is_teleported_by_a_loop_beside_an_ancilla():
    text = (ROOT / "examples" / "forced-measurement.txt").read_text(encoding="utf-8")
    program, spare = Program(text), Encoding.ancilla(Fibonacci(), "tau tau tau", "tau", {"1": 1, "tau": z})
    on = Encoding.from_layout(spare.model, program.data.layout) * spare
    verdict = check(Program(program.claim("I", on).text()))
    assert verdict and is_zero(verdict.rounds[0] - (7 + sqrt(5)) / 4)


def test_a_loop_has_a_symbolic_mean_and_may_never_end():
    on = ancilla(cos(t), sin(t))
    body = "repeat\nmeasure 1..2 -> a\nbraid s2^2\nuntil a = 1"
    assert check(Program(body), "I", on=on).rounds == (Rational(3, 2) - cos(2 * t) / 2,)
    endless = check(Program(body.replace("s2^2", "s1")), "I", on=on)
    assert not endless and endless.probability == (1 + cos(2 * t)) / 2


def test_sectors_may_have_states_of_their_own():
    def sectors(other):
        four = Encoding.ancilla(ISING, "sigma sigma sigma sigma", "1", {"1 sigma": 1, "psi sigma": z})
        return four.with_sector("psi", [{"1 sigma": 2, "psi sigma": other}])

    claim = {"when": {"a": "1"}, "probability": 1 / (1 + Abs(z) ** 2)}
    assert check(Program("measure 1..2 -> a"), on=sectors(2 * z * exp(I * t)), **claim)
    assert "depends on" in check(Program("measure 1..2 -> a"), on=sectors(z), **claim).witness


def random_steps(random, strands):
    program = Program()
    for name in "ab":
        program = program.exchange(
            *(random.choice([1, -1]) * random.randint(1, strands - 1) for _ in range(3))
        )
        first = random.randint(1, strands - 1)
        program = program.measure(first, min(first + random.choice([1, 3]), strands), name)
    return program


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_random_programs_agree_with_the_judge_of_numbers(seed):
    random = Random(seed)
    amplitudes = random.choice([(cos(t), z * sin(t)), (1 + z, exp(I * t)), (z, z.conjugate() + cos(2 * t))])
    program = Program().exchange(*random.choices([1, 2, 4, 5], k=2)) + INJECT
    program += Program().exchange(*random.choices([1, 2, 2, 4, 5, 3], k=2))
    verdict = check(program, on=QUBIT * ancilla(*amplitudes), when={"m": "1", "x": "psi"})
    for values in VALUES[:2]:
        on = QUBIT * ancilla(*(at(x, values) for x in amplitudes))
        assert check(program, on=on, when={"m": "1", "x": "psi"}).outcome == verdict.outcome
        if verdict:
            gate, chance = verdict.matrix.subs(values), verdict.probability.subs(values)
            found = check(program, on=on, when={"m": "1", "x": "psi"}).matrix
            assert is_zero(found.H * found - chance * gate.H * gate)
            assert is_zero(found * (gate.H * gate).trace() - gate * (gate.H * found).trace())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["Fibonacci", "A4"])
def test_random_programs_prepare_what_the_simulator_finds(name, seed):
    """One tree of the first has a length with no cyclotomic root, and the second has multiplicities."""
    if name == "Fibonacci":
        model, anyon, trees = Fibonacci(), "tau", ["1", "tau"]
    else:
        model = QuantumDouble("A4")
        anyon = next(a for a in model if a.dimension == 3).name
        trees = [(model.anyons[0].name,), f"{anyon}; 0, 1"]
    state = dict(zip(trees, [1 + z, exp(I * t) + z], strict=True))
    on = Encoding.ancilla(model, [anyon] * 3, anyon, state).ending_in(Encoding(model, [anyon] * 3, anyon))
    program, when = random_steps(Random(seed), 3), {"a": anyon, "b": anyon}
    verdict = check(program, on=on, when=when)
    assert verdict.outcome == "evaluated"
    for values in VALUES:
        opinion = simulation(program, on, values).claim(floats(verdict.matrix, values), None, when)
        assert opinion.holds and np.isclose(opinion.probability, complex(verdict.probability.subs(values)))


def test_what_is_derived_on_fibonacci_can_be_claimed():
    model = Fibonacci()
    start = Encoding.ancilla(model, "tau tau tau", "tau", {"1": 1, "tau": z})
    coin, when = Program("measure 2..3 -> a"), {"a": "1"}
    chance = check(coin, on=start, when=when, probability=0).probability
    phi = (1 + sqrt(5)) / 2
    assert check(coin, on=start, when=when, probability=Abs(1 / phi + z / sqrt(phi)) ** 2 / (1 + Abs(z) ** 2))
    assert not check(coin, on=start, when=when, probability=Abs(1 / phi + z / phi) ** 2 / (1 + Abs(z) ** 2))
    assert check(Program(coin.claim(None, start, when=when, probability=chance).text()))


def test_the_forms_convert_without_loss(tmp_path):
    on = QUBIT * ancilla(cos(t / 2) - I, -z.conjugate() * exp(I * t) / 3)
    built = INJECT.claim(Matrix([[1, 0], [0, z]]), on, probability=1 / (2 + cos(t)), when={"m": "1"})
    for program in (Program(TEXT), built):
        assert Program(program.text()) == Program(program.as_dict()) == program
        assert program.as_dict()["version"] == 2
    assert built.as_dict()["encoding"]["symbols"] == {"t": "real", "z": "complex"}
    on.save(tmp_path / "blocks.txt")
    assert Encoding.read(tmp_path / "blocks.txt").layout == on.layout


@pytest.mark.parametrize(
    ("left", "right", "are_equal"),
    [
        ("cos(t)^2 + sin(t)^2", "1", True),
        ("exp(i t/2)^2", "cos(t) + i sin(t)", True),
        ("tan(t + pi/2)", "-cos(t)/sin(t)", True),
        ("re(z)^2 + im(z)^2", "Abs(z)^2", True),
        ("sqrt(1 + sqrt(2))*sqrt(2 + 2 sqrt(2)) z", "(2 + sqrt(2)) z", True),
        ("conjugate(t)", "t", True),
        ("conjugate(z)", "z", False),
        ("sin(t)", "t", False),
        ("sqrt(1 + sqrt(2)) z", "(1 + sqrt(2)) z", False),
    ],
)
def test_equality_is_decided(left, right, are_equal):
    symbols = {"t": declared("t", "real"), "z": declared("z", "complex")}
    assert (read_quotient(left, symbols) == read_quotient(right, symbols)) == are_equal


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("symbols delta\n", "", "'delta' is not part of an exact number"),
        ("- delta", "- detla", "'detla' is not part of an exact number"),
        ("symbols delta", "symbols delta, x", "no ancilla's state holds it"),
        ("symbols delta", "symbols delta, delta", "declared twice"),
        ("symbols delta", "symbols delta, i", "cannot be the name"),
        ("symbols delta", "symbols complex delta", "delta is complex"),
        ("delta)) |psi>", "delta^2)) |psi>", "an angle is a sum"),
        ("delta)) |psi>", "pi*delta)) |psi>", "an angle is a sum"),
        ("delta)) |psi>", "delta + 1)) |psi>", "an angle is a sum"),
        ("delta)) |psi>", "I*delta)) |psi>", "an angle is a sum"),
        ("state |1>", "state sqrt(delta) |1>", "only a positive number has a root"),
        ("state |1>", "state Abs(delta) |1>", "cannot compute exactly"),
        ("state |1>", "state 1/delta |1>", "symbols in a divisor"),
        ("state |1>", "state (1 + delta)^1000000 |1>", "limit of 64"),
        ("state |1>", "state (delta^60)^60 |1>", "past the limits"),
        ("ancilla sigma", "block sigma", "only the state of an ancilla"),
        ("claim [[1, 0], [0,", "claim H [[1, 0], [0,", "'H' is not part"),
        ("]] with", "]] [[0, 1], [1, 0]] with", "one matrix"),
        ("claim [[1, 0], [0,", "claim [[1, 0], [0, 0], [0,", "is 3 x 2"),
        ("measure 2..5", "measure code 2 -> c\nmeasure 2..5", "cannot ask about an ancilla"),
    ],
)
def test_bad_text_is_refused(old, new, message):
    assert old in TEXT
    with pytest.raises(InputError, match=message):
        check(Program(TEXT.replace(old, new, 1)))


def test_what_needs_numbers_is_refused():
    on = QUBIT * ancilla(1, exp(I * t))
    for attempt in (
        lambda: check("I = s1", on=on, within="0.1"),
        lambda: check("I = s1", on=on, strict=True),
        lambda: check("s1 = s2", on=on),
        lambda: find_corrections(INJECT, "T", on=on),
        lambda: find_corrections(INJECT.claim(diag(1, exp(I * t)), on)),
        lambda: find_braid("H", on=on),
        lambda: check(INJECT, diag(1, z), on=on),
        lambda: Program().start("sigma sigma sigma", "sigma", {"1": z}),
    ):
        with pytest.raises(InputError, match=r"symbols"):
            attempt()
    with pytest.raises(InputError, match="real in one place"):
        ancilla(1, z) * ancilla(1, exp(I * z))
    with pytest.raises(InputError, match="plain, real or positive"):
        ancilla(1, Symbol("y", imaginary=True))
    with pytest.raises(LimitError, match="64 monomials"):
        check("I = s1", on=ancilla(1, (1 + z) ** 10) * ancilla(1, (1 + t) ** 10))
    with pytest.raises(LimitError, match="squared length"):
        check("I = s1", on=ancilla(1, (1 + z) ** 20))


def test_branches_that_fail_for_most_values_give_no_verdict():
    """At t = 0 every branch is the gate, so the probability 1/2 does not hold for all values."""
    with pytest.raises(IncompleteProofError, match="say with a condition"):
        check(INJECT, diag(1, exp(I * t)), on=QUBIT * ancilla(1, exp(I * t)), probability="1/2")
