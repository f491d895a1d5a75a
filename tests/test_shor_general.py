"""`shor --circuit general`: compiled and proved on each target, or counted."""

import json
from fractions import Fraction

import pytest
from sympy import Rational, nextprime

from q8double import InputError, plot_shor, run_shor
from q8double.common.errors import IncompleteProofError, LimitError
from q8double.shor import counting, general
from q8double.shor.arithmetic import Multiplier
from q8double.shor.counting import count_gates, count_program
from q8double.shor.flips import as_flip, as_gates
from q8double.shor.order_finding import as_circuit, depth_for, order_finding_circuit, round_count
from q8double.targets.compiling import compile_circuit

MODELS = ("D(Q8)", "Ising", "Fibonacci")
WITHIN = Fraction(1, 1000)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def run_general(n, a=None, model="Ising", **options):
    return run_shor(n, a, circuit="general", model=model, **options)


def assert_factored(result, period, factors):
    assert (result.method, result.period, result.factors) == ("anyons", period, factors)
    arithmetic, program = result.proofs
    assert arithmetic and program and 0 < result.bound <= Rational(1, 1000) and not result.estimated


def test_fifteen_from_the_command_line(cli):
    code, output, errors = cli("shor", "--circuit", "general", "--a", 7, "--model", "ising", "--json")
    data = json.loads(output)
    assert (code, errors, data["model"], data["period"], data["factors"]) == (0, "", "Ising", 4, [3, 5])
    assert [proof["holds"] for proof in data["proofs"]] == [True, True]
    assert data["runs"][0]["probabilities"][::64] == pytest.approx([1 / 4] * 4)
    assert data["counts"]["anyons"] == 3 * 16 and data["counts"]["injections"] > data["gates"]["toffoli"]


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("n", "a", "period", "factors"),
    [
        *((15, a, 4, (3, 5)) for a in (2, 7, 8, 13)),
        *((15, a, 2, (3, 5)) for a in (4, 11)),
        (15, 14, 2, ()),
        (21, 2, 6, (3, 7)),
        (21, 4, 3, ()),
        (35, 2, 12, (5, 7)),
    ],
)
def test_it_factors_on_every_target(model, n, a, period, factors):
    assert_factored(run_general(n, a, model), period, factors)


def test_the_cutoff_and_the_compiler_share_the_distance():
    result = run_general(15, 2, within="0.2")
    left_out = sum((8 - d) * 3.1415 / 2 ** (d + 1) for d in (6, 7))
    assert result.factors == (3, 5) and result.gates.rotations == 28 - 3 and result.bound + left_out <= 0.2
    assert "less than π/2^5" in repr(result) and "floating point" in repr(result)
    assert plot_shor(result).axes[0].get_legend().get_texts()[0].get_text() == "the general circuit"


def test_a_wrong_circuit_gives_no_factors(monkeypatch):
    monkeypatch.setattr(
        general, "order_finding_circuit", lambda n, a, depth: order_finding_circuit(n, 2, depth)
    )
    with pytest.raises(IncompleteProofError, match="should multiply by 7"):
        run_general(15, 7)


@pytest.mark.parametrize(("n", "a", "depth"), [(15, 11, 7), (21, 2, 4), (35, 3, 0), (129, 128, 9)])
def test_the_gate_counts_are_those_of_the_circuit(n, a, depth):
    circuit = order_finding_circuit(n, a, depth)
    widths = [len(as_flip(operation) or ()) for operation in circuit.operations]
    conditional = sum(operation.condition is not None for operation in circuit.operations)
    rounds = circuit.bit_count
    built = (len(circuit.wire_names), rounds, *map(widths.count, (1, 2, 3)), conditional - rounds)
    assert count_gates(n, a, depth) == built


def test_a_part_of_the_rounds_gives_nearly_the_gate_counts(monkeypatch):
    n = nextprime(3**30) * nextprime(5**20)
    exact = count_gates(n, 2, 10)
    monkeypatch.setattr(counting, "_BITS_READ_WHOLLY", 64)
    gates, _, estimated = count_program(n, 2, 10, "Ising", WITHIN)
    assert {"x", "cnot", "measurements"} <= set(estimated) and gates.toffoli == exact.toffoli
    assert gates != exact and gates == pytest.approx(exact, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "n", "a"),
    [
        *((model, 7, 3) for model in MODELS),
        ("Ising", 21, 2),
        *(slow(model, n, a) for model in MODELS for n, a in ((15, 7), (35, 2), (129, 2), (253, 5))),
        slow("Ising", 1007, 529),
    ],
)
def test_the_count_agrees_with_the_built_program(model, n, a):
    depth = depth_for(round_count(n), WITHIN / 2)
    _, counts, estimated = count_program(n, a, depth, model, WITHIN)
    built = compile_circuit(order_finding_circuit(n, a, depth), model=model, within=WITHIN).counts
    for name, value in built._asdict().items():
        tolerance = 0 if name not in estimated else 0.3 if name == "exchanges" else 0.1
        assert abs(getattr(counts, name) - value) <= tolerance * value, name
    assert "anyons" not in estimated and ("measurements" in estimated) == (model == "D(Q8)")


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_the_count_agrees_with_a_wide_multiplication(model):
    """The whole circuit is too long to build, but its 64 rounds are alike."""
    n = nextprime(3**10) * nextprime(7**6 // 2)
    multiplier = Multiplier(n)
    circuit = as_circuit(multiplier.wire_names, as_gates(multiplier.multiply(5**13), multiplier.y), 0)
    built = compile_circuit(circuit, model=model, within=WITHIN / 64).counts
    counts = count_program(n, 2, 16, model, WITHIN).counts
    assert n.bit_length() == 32 and counts.anyons == built.anyons
    assert counts.exchanges == pytest.approx(64 * built.exchanges, rel=0.15)


@pytest.mark.slow
def test_leading_ones_do_not_make_a_long_modulus_look_cheap():
    """Only a tenth of the bits differ, but modulo 2^k - 1 the exchanges are far fewer."""
    usual = 3**807
    with_ones = usual | (2**128 - 1) << usual.bit_length() - 128
    first, second = (count_program(n, 2, 2, "Ising", WITHIN).counts.exchanges for n in (usual, with_ones))
    assert second == pytest.approx(first, rel=0.1)


@pytest.mark.slow
def test_2048_bits_are_counted_and_not_built(monkeypatch):
    monkeypatch.delattr(general, "order_finding_circuit")
    n = 2**2048 - 3**1000
    result = run_general(n)
    assert (result.method, result.factors, result.proofs) == ("count", (), ())
    assert (result.gates.toffoli, result.counts.anyons) == (24 * 2048**3 - 6 * 2048**2, 3 * (3 * 2048 + 4))
    text = repr(result)
    assert "N of 2,048 bits" in text and "This is a count" in text and "exchanges: about" in text
    assert (
        f"Toffoli: {result.gates.toffoli:,};" in text and json.loads(json.dumps(result.as_dict()))["n"] == n
    )


@pytest.mark.parametrize(
    ("n", "reason"),
    [
        (13, "13 is prime"),
        (2**521 - 1, "probably prime"),
        ((2**89 - 1) ** 2, "perfect power"),
        (2**99 + 2, "even"),
    ],
    ids=["prime", "large prime", "power", "even"],
)
def test_what_needs_no_circuit(n, reason):
    result = run_general(n)
    assert result.method == "classical" and reason in repr(result) and result.counts is None


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--model ising", "--model goes with --circuit general"),
        ("--within 0.01", "--within goes with --circuit general"),
        ("--circuit any", "invalid choice"),
        ("--circuit general --model su2:3", "the targets are"),
        ("--circuit general --n 14 --model su2:3", "the targets are"),
        ("--circuit general --within 0", "at least 1e-20"),
        ("--circuit general --within 1", "below 1"),
        ("--circuit general --within tiny", "within: expected a number"),
        ("--circuit general --noise 0.5", "belong to the reduced circuit"),
        ("--circuit general --published", "belong to the reduced circuit"),
        ("--circuit general --controlled-phase measured", "belong to the reduced circuit"),
        ("--circuit general --a 15", "from 2 to 14"),
    ],
)
def test_bad_options_are_refused(cli, options, reason):
    code, output, errors = cli("shor", *options.split())
    assert (code, output) == (2, "") and reason in errors


def test_the_limits_are_stated_briefly():
    with pytest.raises(LimitError, match=r"from 2 to 2\^2048 - 1$"):
        run_general(2**2048 + 1)
    with pytest.raises(InputError, match=r"from 2 to N - 1$"):
        run_general(2**2000 + 1, 1)
    with pytest.raises(InputError, match="unknown circuit"):
        run_shor(circuit="General ")


def test_an_option_without_effect_gets_a_note(cli):
    assert "--model has no effect" in cli("shor", "--circuit", "general", "--n", 14, "--model", "ising")[2]
    assert (
        "--seed has no" in cli("shor", "--circuit", "general", "--n", 129, "--model", "ising", "--seed", 1)[2]
    )
