"""Encodings, and the checker and the search for corrections on programs."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, ROOT, SIGMA, double, equal_up_to_phase, floats
from sympy import I, Matrix, Rational, exp, pi, sqrt

from q8double import (
    Encoding,
    FusionSpace,
    IncompleteProofError,
    InputError,
    Ising,
    Program,
    Qubit,
    check,
    deterministic_gate,
    find_corrections,
    load,
    parse_word,
    write_certificate,
)

ISING, Q8, FIBONACCI = Ising(), double("Q8"), load(DATA / "version-1-gram.json")
THREE = Encoding(ISING, "sigma sigma sigma", "sigma")
PAIR = Encoding.ancilla(ISING, "sigma sigma", "1")


def example(name):
    return (ROOT / "examples" / f"{name}.txt").read_text(encoding="utf-8")


def test_a_refutation_names_the_outcomes_and_what_the_branch_does():
    judgement = check(Program(example("cz").replace("parity(rho_z) = 0", "parity(rho_z) = 1")))
    assert dict(judgement.outcomes)["joint"] == "rho_z" and judgement.leakage == 0
    assert equal_up_to_phase(floats(judgement.matrix) * np.sqrt(8), np.diag([1, -1, -1, -1]))
    assert judgement.hints[0] == "it is the gate followed by Z ⊗ Z"


def test_each_branch_has_the_phase_and_probability_of_its_projectors():
    """Against products of the public matrices, in floating point."""
    space = FusionSpace(ISING, ["sigma"] * 5, "sigma")
    basis = floats(space.regrouped((((1, (2, 3)), 4), 5)).change_of_basis())
    judgement = check(Program(example("ising-braid-by-measurement")))
    for branch in judgement.branches:
        a, b, c = (outcome.charge for outcome in branch.outcomes)
        flips = 2 * [a, b, c].count("psi")
        word = f"s3^{flips} P[2..3,{c}] s2^-1 P[3..4,{b}] s2 P[1..2,{a}]"
        found = basis.conj().T @ floats(space.braid(word).matrix) @ basis[:, :2]
        found = max(found[:2], found[2:], key=np.linalg.norm)
        assert np.allclose(found, complex(branch.phase * sqrt(branch.probability)) * np.diag([1, -1j]))
    assert judgement.branch_count == len(judgement.branches) == 8


def test_equal_branches_merge():
    once = "measure 1..2 -> a\nexchange 2\nmeasure 3..4 -> b\nexchange -2\nmeasure 2..3 -> c\n"
    once += "".join(f"braid s3^2 if {name} = psi\n" for name in "abc")
    heading = example("ising-braid-by-measurement").partition("claim")[0]
    repeated = check(Program(heading + once * 100))
    assert repeated.branch_count == 8**100 and len(repeated.branches) == 4096


def test_success_with_a_stated_probability():
    uncorrected = Program(example("ising-braid-by-measurement").partition("# Each psi")[0])
    assert not check(uncorrected) and check(uncorrected, probability="1/2")
    assert "with probability 1/2" in check(uncorrected, probability=Rational(1, 4)).witness
    vacua = dict.fromkeys("abc", "1")
    assert check(uncorrected, when=vacua).probability == Rational(1, 8)
    assert not check(uncorrected, when={"a": "1"}, probability="1/4")
    assert check(uncorrected, when={"a": "sigma"}).outcome == "annihilates"
    with pytest.raises(InputError, match="at most 1"):
        check(uncorrected, probability=2)


def test_a_factor_between_words_with_projectors_is_a_probability():
    space = FusionSpace(ISING, ["sigma"] * 4, "1")
    left, right = "P[1..2,1] P[2..3,1] P[1..2,1]", "P[1..2,1]"
    assert check(f"{left} = {right}", on=space).probability == Rational(1, 4)
    assert "right word succeeds" in check(f"{right} = {left}", on=space).notes[0]
    assert not check(f"{left} = {right}", on=space, strict=True)
    assert not check(f"{left} = {right}", on=space, probability="1/2")


def test_a_branch_that_ends_with_the_charge_delta_bar_does_not_leak():
    for branch in deterministic_gate("CNOT").branches[:8]:
        charges = iter(branch.outcomes[::-1])
        word = re.sub(
            "M", lambda _, charges=charges: f"P[1..3, {next(charges)}]", str(deterministic_gate().word)
        )
        judgement = check(f"CNOT = {branch.correction} {word}")
        assert (judgement.phase, judgement.probability) == (branch.phase, Rational(1, 8))


def test_words_with_measurements():
    assert check("I = M[1..2] M[1..2]", on=Encoding(ISING, "sigma sigma", ["1", "psi"])).branch_count == 2
    assert check("s1 = M s1", on="ising") and not check("I = M[1..2]", on="ising")
    uncorrected = check(f"CNOT = {deterministic_gate().word}")
    assert uncorrected.outcome == "refuted" and len(uncorrected.outcomes) == 4
    assert find_corrections(f"CNOT = {deterministic_gate().word}").probability == 1
    assert str(parse_word("M[1..6] M")) == "M[1..6] M"


def test_exact_leakage():
    qutrit = Encoding(double("S3"), "D D D D", "G", tree="((1,2),(3,4))", basis=["G G", "A G", "G A"])
    space = FusionSpace(double("S3"), "D D D D", "G", tree="((1,2),(3,4))")
    inside = [space.basis.index(label) for label in ("3a_chi1,3a_chi1", "1,3a_chi1", "3a_chi1,1")]
    kept = np.linalg.norm(floats(space.braid("s2").matrix)[np.ix_(inside, inside)]) ** 2 / 3
    for judgement in (check("s2", on=qutrit), check(Program("braid s2"), "I", on=qutrit)):
        assert judgement.outcome == "leaks" and float(judgement.leakage) == pytest.approx(1 - kept)


def test_qubits_that_end_entangled_with_an_ancilla_or_a_sector_fail():
    entangled = check(Program("braid s3"), on=THREE * PAIR)
    assert entangled.outcome == "leaks" and "entangled" in entangled.witness
    kept = Encoding(ISING, "sigma sigma", "1")
    assert check("Z = s3^2", on=THREE * PAIR) and check("Z = s3^2", on=THREE * kept).outcome == "leaks"


def test_a_claim_must_hold_in_every_sector():
    both = Encoding(ISING, ["sigma"] * 4, ["1", "psi"], basis=["1 sigma", "psi sigma"])
    assert check("S = s1", on=both).branch_count == 2
    assert (
        check("S = s3", on=both.with_total("1")) and "from the charge psi" in check("S = s3", on=both).witness
    )
    assert not check(Program("braid s3"), "S", on=both) and not check("s3", on=both)
    assert check(Program("measure 1..4 -> t\nbraid s3 if t = 1\nbraid s3^-1 if t = psi"), "S", on=both)


def test_qudits_may_end_in_other_blocks():
    moved = (THREE * PAIR).ending_in(PAIR * THREE)
    assert check(Program("exchange 3 2 1 4 3 2"), "I", on=moved) and not check(
        Program("exchange 3"), "I", on=moved
    )


@given(st.lists(st.sampled_from([1, 2, -1, -2]), max_size=6), st.integers(0, 7))
def test_a_basis_with_phases_conjugates_the_gate(word, eighth):
    phase = exp(I * pi * eighth / 4)
    encoding = Encoding(
        ISING, "sigma sigma sigma", "sigma", basis=[{"1": 1, "psi": phase}, {"1": 2, "psi": -2 * phase}]
    )
    basis = np.array([[1, 1], [complex(phase), -complex(phase)]]) / np.sqrt(2)
    plain = floats(FusionSpace(ISING, "sigma sigma sigma", "sigma").braid(word).matrix)
    assert np.allclose(floats(check(word, on=encoding).matrix), basis.conj().T @ plain @ basis)
    assert check(Program().braid(word), check(word, on=encoding).matrix, on=encoding)


def test_a_gauge_with_gram_matrices():
    space, golden = FusionSpace(FIBONACCI, "tau tau tau", "tau"), (1 + np.sqrt(5)) / 2
    assert check("Z = s1^5", on=space) and check(Program("braid s2^5"), "Z", on=space.regrouped((1, (2, 3))))
    f = np.array([[1 / golden, golden**-0.5], [golden**-0.5, -1 / golden]])
    refuted = check("H = s2^5", on=space)
    assert not refuted and equal_up_to_phase(floats(refuted.matrix), f @ np.diag([1, -1]) @ f)
    # A forced measurement teleports a charge with probability 1/d^2.
    qubit, pair = Encoding.of(space), Encoding(FIBONACCI, "tau tau", "1")
    five = Encoding(FIBONACCI, ["tau"] * 5, "tau", tree=((((1, 2), (3, 4))), 5), basis=["1 1 1", "tau 1 tau"])
    teleported = check(Program("measure 3..4 -> a"), "I", on=(qubit * pair).ending_in(five), when={"a": "1"})
    assert teleported.probability == (3 - sqrt(5)) / 2


def test_a_qubit_serves_as_a_system():
    for anyons in (SIGMA, "Sigma_y Sigma_x Sigma_z"):
        qubit = Qubit(Q8, anyons, "Delta")
        braid = qubit.space.braid("s2 s1")
        frames = [floats(qubit.frames[space.anyons]) for space in (braid.source, braid.target)]
        expected = frames[1].conj().T @ floats(braid.matrix) @ frames[0]
        assert np.allclose(floats(check("s2 s1", on=qubit).matrix), expected)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (
            "block sigma sigma sigma -> sigma\nstate |1>\nstate |1> + |psi>",
            "line 2: the state .0> is not orthogonal",
        ),
        ("block sigma sigma sigma -> sigma\nsector sigma sigma sigma -> sigma", "of another sector"),
        ("block sigma sigma sigma -> sigma\nsector sigma psi psi -> sigma", "the same number of states"),
        ("block sigma sigma sigma -> psi", "line 2: .*do not fuse to psi"),
        ("block sigma sigma sigma -> sigma\nstate |1> - |1>", "names one tree twice"),
        ("ancilla sigma sigma sigma -> sigma", "an ancilla starts in one state"),
        ("qubit sigma sigma sigma -> sigma", "line 2: .*have no frames"),
        ("block sigma sigma sigma -> sigma\ntotal psi", "do not fuse to psi"),
        (
            "block sigma sigma sigma -> sigma\nend\nblock sigma sigma -> 1\nclaim I",
            "2 states at the start and 1 at the end",
        ),
        ("block sigma sigma sigma -> sigma\nclaim s7", "line 3: there is no generator s7"),
        ("block sigma sigma sigma -> sigma\nclaim CZ", "the gate has 4 rows"),
        ("block sigma sigma sigma -> sigma\nclaim Hadamard", "line 3, column 1: unknown gate"),
    ],
)
def test_bad_encodings_and_claims(text, error):
    with pytest.raises(InputError, match=error):
        check(Program("model Ising\n" + text))


def test_a_missing_row_refutes_the_program():
    judgement = check(Program(example("ising-cz").replace("correction(psi, 1) = s6 s2", "")))
    assert not judgement and "the table correction has no row for psi" in judgement.witness


def test_a_file_whose_symbols_are_not_unitary_proves_no_gate(edited):
    def double_one_r_symbol(data):
        data["values"].append("2")
        data["R"][[row[:3] for row in data["R"]].index([1, 1, 0])][-1] = len(data["values"]) - 1

    pair = Encoding(edited(ISING, double_one_r_symbol), "sigma sigma", "1")
    assert "no phase" in check(Program("braid s1"), "I", on=pair).witness
    assert "add up to 4" in check(Program("braid s1\nmeasure 1..2 -> a"), "I", on=pair).witness


def test_corrections_are_found_and_are_shortest():
    found = find_corrections(Program(example("ising-cz").partition("fix =")[0]))
    assert found and check(Program(found.program.text()))
    assert sorted(len(turns) for _, turns in found.program.as_dict()["tables"]["correction"]) == [2, 2, 4, 4]
    # The cube's rotations by quarter turns about two axes lie at these distances.
    gates = {
        check(word, on="ising").gate for word in np.random.default_rng(0).choice([1, 2], (400, 7)).tolist()
    }
    gates |= {
        check(word, on="ising").gate for word in np.random.default_rng(0).choice([1, 2], (400, 8)).tolist()
    }
    programs = [find_corrections(Program(), gate, on="ising").program.as_dict() for gate in gates]
    assert np.bincount([sum(len(step["turns"]) for step in p["steps"]) for p in programs]).tolist() == [
        1,
        4,
        10,
        8,
        1,
    ]


@pytest.mark.parametrize(
    ("text", "gate", "reason"),
    [
        ("braid s1", "T", "no braid in block 1"),
        ("measure 1..2 -> a", "I", "no braid in block 1"),
        (example("ising-cz").partition("fix =")[0], "SWAP", "more than one map in each block"),
        (
            example("cz").partition("# One")[0].replace("measure 1..3 -> charge", ""),
            "CZ",
            "depends on a charge",
        ),
    ],
)
def test_when_there_are_no_corrections(text, gate, reason):
    options = {} if "model" in text else {"on": THREE}
    found = find_corrections(Program(text), gate, **options)
    assert not found and reason in found.witness


def test_a_search_in_an_infinite_group_has_no_verdict(monkeypatch):
    monkeypatch.setattr("q8double.search.corrections.MAX_CORRECTION_CASES", 200)
    with pytest.raises(IncompleteProofError, match="stopped at its limit"):
        find_corrections(Program(), "T", on=FusionSpace(FIBONACCI, "tau tau tau", "tau"))


def test_swapped_arguments_are_named():
    for arguments in (("H", "s1 s2 s1"), (Matrix([[1, 0], [0, 1]]), "s1"), ("H", Program())):
        with pytest.raises(InputError, match="swap the first two"):
            check(*arguments)


def test_the_command(cli, tmp_path):
    (THREE * PAIR).save(encoding := tmp_path / "encoding.txt")
    assert cli("check", "H = s1 s2 s1", "--encoding", encoding)[0] == 0
    assert (
        cli("check", "S = s2", "--model", "ising", "--anyons", "σ σ σ", "--total", "σ", "--tree", "1,(2,3)")[
            0
        ]
        == 0
    )
    (program := tmp_path / "program.txt").write_text("braid s1")
    arguments = "check", "--program", program, "--encoding", encoding
    assert cli(*arguments, "H")[0] == cli(*arguments, "T", "--find-corrections")[0] == 1
    assert cli(*arguments, "H", "--find-corrections", "--output", tmp_path / "fixed.json")[0] == 0
    code, output, _ = cli("check", "--program", tmp_path / "fixed.json", "--json")
    assert code == 0 and json.loads(output)["verdicts"][0]["branches"][0]["probability"] == "1"
    assert cli(*arguments, "--output", tmp_path / "x")[0] == 2


def test_a_measurement_that_only_some_branches_make_can_choose_the_correction():
    encoding = THREE * Encoding.ancilla(ISING, ["sigma"] * 4, "1", "|1, sigma>")
    program = Program("measure 5..6 -> a\nmeasure 4..5 -> b if a = psi\nbraid s1^2 if a = psi and b = psi")
    assert check(find_corrections(program, "I", on=encoding).program)


def test_corrections_for_a_probability_need_its_condition():
    program = Program("measure 5..6 -> a\nmeasure 1..2 -> b if a = psi\nexchange 1")
    with pytest.raises(InputError, match="which branches"):
        find_corrections(program.claim("I", THREE * PAIR * PAIR, probability="1/2"))
    assert find_corrections(program.claim("I", THREE * PAIR * PAIR, probability="1/2", when={"a": 1}))


def test_a_branch_that_the_condition_excludes_needs_no_row(tmp_path):
    text = f"{THREE * PAIR * PAIR!r}\nclaim S if a = 1 with probability 1/2\n"
    judgement = check(Program(text + "measure 5..6 -> a\nw = fix(a)\nbraid w\nfix(1) = s1"))
    write_certificate(judgement, tmp_path / "proof.py")
    assert "with probability 1/2" in subprocess.check_output(
        [sys.executable, tmp_path / "proof.py"], text=True
    )


def test_a_gate_must_hold_in_a_further_sector_too():
    """s3 gives a pair the phases R^1 and R^psi. With the total psi, the second pair's charge is flipped."""
    four = Encoding(Ising(), ["sigma"] * 4, "1")
    both = four.with_sector("psi")
    assert check("s1", "S", on=both) and check("s3", "S", on=four)
    assert not check("s3", "S", on=both)
    with pytest.raises(InputError, match="before you set blocks side by side"):
        (four * four).with_sector("psi")
