from dataclasses import replace

import pytest
from support import PHI, SIGMA

from q8double import FusionSpace, IncompleteProofError, Ising, audit
from q8double.braids.words import Word
from q8double.circuits.gates import H, S, T
from q8double.exact.array import Array
from q8double.exact.number import root_of_unity
from q8double.q8.paper.audit import (
    anyons,
    braid_matrices,
    factoring,
    formulas,
    gate_words,
    modular,
    particles,
)
from q8double.q8.paper.audit.causes import with_symbols
from q8double.q8.paper.audit.matrix_proofs import clifford_order, prove_ising_of_six, prove_only_third_leaks
from q8double.q8.paper.circuit import order_two_circuit
from q8double.q8.paper.matrices import generators, repaired
from q8double.q8.paper.printed import PAPER
from q8double.q8.protocols import ENTANGLER
from q8double.q8.qubits import ordering_of


def verdicts(findings, text):
    found = {finding.holds for finding in findings if text in finding.statement}
    assert found, text
    return found


@pytest.mark.parametrize(
    "text",
    [
        "dyons is 14",
        "Phi_x ⊗ Sigma_y = Phi_z",
        "Sigma_x ⊗ Sigma_y = Sigma_z",
        "rho_bar_x ⊗ Delta_bar",
        "The printed S is unitary",
        "Row 1 of S",
        "2 × 2 matrices of SigmaSigma are unitary",
        "2 × 2 matrices of SigmaPhi are unitary",
        "8 × 8 sigma_3",
        "represent the braid group",
        "eight Ising anyons",
        "printed for CZ",
        "s3 s1 on real anyons",
        "entangles some pair",
        "projection formula gives",
        "formula for T",
    ],
)
def test_known_errors_are_found(text):
    assert verdicts(audit(), text) == {False}


@pytest.mark.parametrize(
    "text",
    [
        "Cayley table",
        "centraliser is",
        "particle species",
        "Sigma_x ⊗ Sigma_y = Phi_z",
        "Row Delta of S",
        "2 × 2 matrices of PhiPhi",
        "one qubit braid projectively",
        "only sigma_3 leaks",
        "not universal",
        "H = s1 s2 s1 on real anyons",
        "factors 3 and 5",
        "sigma and the R-matrix is the R symbol",
        "F is right on the Sigma qubit",
        "no longer give those gates",
    ],
)
def test_true_claims_hold(text):
    assert verdicts(audit(), text) == {True}


def test_every_refutation_has_a_place_a_witness_and_a_proved_correction():
    assert all(finding.place for finding in audit())
    assert all(finding.witness and finding.correction for finding in audit().refuted)


def test_verdicts_follow_the_printed_data():
    wrong = replace(
        PAPER,
        cayley=(*PAPER.cayley[:7], PAPER.cayley[6]),
        centralisers={"i": ("i j", "Z4", "")},
        counts={"dyons": 13, "pure fluxons": 5},
        s_rows={**PAPER.s_rows, "Delta": PAPER.s_rows["Delta_bar"]},
    )
    findings = [*particles.findings(wrong), *modular.findings(wrong)]
    assert all(
        verdicts(findings, text) == {False}
        for text in ("Cayley", "class of i", "fluxons is 5", "Row Delta of")
    )
    assert verdicts(findings, "dyons is 13") == {True}
    mended = list(braid_matrices.findings(repaired(PAPER)))
    assert verdicts(mended, "unitary") == {True} and verdicts(mended, "represent the braid group") == {False}
    words = list(gate_words.findings(replace(PAPER, gate_words=(("X", "s1 s1", "nowhere"),))))
    assert verdicts(words, "X = s1 s1") == {False}


def test_six_ising_anyons_are_recognised_and_corrupted_ones_are_not():
    space = FusionSpace(Ising(), ["sigma"] * 8, "1")
    ising = {k: space.exchange(k).exact for k in range(1, 6)}
    assert prove_ising_of_six("", ising)
    for wrong in ({3: ising[3].adjoint()}, {5: ising[1]}, {k: Array.identity(8) for k in ising}):
        assert not prove_ising_of_six("", ising | wrong)


def test_a_second_leaking_generator_or_none_is_refuted():
    matrices = generators(repaired(PAPER), "PhiPhi", 2)
    assert prove_only_third_leaks("", matrices)
    assert "[2, 3]" in prove_only_third_leaks("", matrices | {2: matrices[3]}).witness
    assert not prove_only_third_leaks("", matrices | {3: matrices[2]})


def test_the_test_for_entanglement_accepts_a_word_that_entangles():
    pair = ordering_of(f"{SIGMA} {PHI}".split())
    assert gate_words._entangles(pair, Word.in_time_order(ENTANGLER))
    assert not gate_words._entangles(pair, Word((1, 2, 1, 4, 5, 4)))


def test_the_repaired_formulas_fail_on_corrupted_coefficients(monkeypatch):
    right = formulas._coefficients

    def stretched(a, b, c):
        """By component, since the quotient formula leaves a common factor free."""
        x = right(a, b, c)
        return x * Array.of(list(range(2, 2 + x.shape[2])))

    monkeypatch.setattr(formulas, "_coefficients", stretched)
    mended = with_symbols(
        {
            "column of the last Lambda": "m_p",
            "outcome in the first bracket": "m_k",
            "index summed in F": "m_l",
        },
        PAPER,
    )
    found = list(formulas.findings(mended))
    for text in ("square root of", "projection formula gives", "quotient formula", "F symbol", "R symbol"):
        assert verdicts(found, text) == {False}
    assert {f.kind for f in found} == {"claim"}, (
        "a remark must not excuse a failure that it does not describe"
    )


def test_a_wrong_circuit_fails_the_claim_about_the_compiled_one(monkeypatch):
    monkeypatch.setattr(factoring, "order_two_circuit", lambda a: [("x", 1), *order_two_circuit(a)])
    assert verdicts(factoring.findings(PAPER), "compiled exactly") == {False}


@pytest.fixture
def small_survey(monkeypatch):
    """It has the four-level spaces and the best qubits, at a small share of the cost."""
    counted = anyons.survey(anyons.quaternion_double(), SIGMA)
    monkeypatch.setattr(anyons, "survey", lambda model: counted)
    return counted


def test_other_anyons_fail_the_claims_about_the_qubits(monkeypatch, small_survey):
    assert verdicts(anyons._encodings(), "maximise") == {True}
    monkeypatch.setattr(anyons, "phi_anyons", lambda: ("Phi_x", "Phi_x", "Delta"))
    assert verdicts(anyons._encodings(), "maximise") == {False}


def test_an_uncounted_image_in_the_survey_gives_no_verdict(monkeypatch, small_survey):
    uncounted = small_survey.encodings[0]._replace(restoring=None, overall=None)
    longer = replace(small_survey, encodings=(*small_survey.encodings, uncounted))
    monkeypatch.setattr(anyons, "survey", lambda model: longer)
    with pytest.raises(IncompleteProofError, match="could not be counted"):
        list(anyons._encodings())


@pytest.mark.parametrize("claims", [anyons._encodings, anyons._six_anyons])
def test_an_image_past_the_counting_limit_gives_no_verdict(claims, monkeypatch, small_survey):
    monkeypatch.setattr(anyons, "_COUNTING_LIMIT", 2)
    with pytest.raises(IncompleteProofError, match="could not be counted"):
        list(claims())


def test_matrices_that_cannot_be_counted_give_no_verdict():
    with pytest.raises(IncompleteProofError, match="could not be counted"):
        braid_matrices._not_universal("", {1: H, 2: T})
    with pytest.raises(IncompleteProofError, match="could not be counted"):
        braid_matrices._generate_cliffords({1: H, 2: T}, 24)


def test_a_group_of_order_24_is_not_taken_for_the_clifford_group():
    turn = Array.diagonal([1, root_of_unity(1, 24)])
    assert braid_matrices._generate_cliffords({1: H, 2: S}, 24)
    assert not braid_matrices._generate_cliffords({1: turn, 2: turn}, 24)


def test_a_failed_refutation_is_no_proof(monkeypatch):
    monkeypatch.setattr(modular, "projective_order", lambda matrices, limit: None)
    with pytest.raises(IncompleteProofError, match="SL"):
        list(modular.findings(PAPER))
    monkeypatch.setattr(anyons, "ratio", lambda left, right: 1)
    with pytest.raises(IncompleteProofError, match="eight Ising anyons"):
        anyons._ising_for_six()


def test_the_order_of_a_clifford_group():
    assert clifford_order({1: H, 2: S}) == 24
    assert clifford_order({1: H, 2: T}) is None
    assert clifford_order({1: Array.identity(2)}) == 1
