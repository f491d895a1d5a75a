import json
from dataclasses import replace

import pytest
from support import ROOT

from q8double import audit
from q8double.exact.array import Array
from q8double.gates.standard import H, S, T
from q8double.published.audit import braid_matrices, gate_words, modular, particles
from q8double.published.audit.matrix_proofs import clifford_order
from q8double.published.matrices import repaired
from q8double.published.printed import PAPER
from q8double.render.audit import audit_page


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
        "projection formula",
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
    ],
)
def test_true_claims_hold(text):
    assert verdicts(audit(), text) == {True}


def test_every_refutation_has_a_place_a_witness_and_a_proved_correction():
    assert all(finding.place for finding in audit())
    assert all(finding.witness and finding.correction for finding in audit().refuted)


def test_the_phase_that_mends_sigma_1_is_found_channel_by_channel():
    """Sigma_x and Sigma_y have the twist i, so their full turn is -1 on Phi_z; the printed square is -i."""
    mended = {
        f.statement.split()[2]: f.correction_text()
        for f in audit().refuted
        if "the R symbol of" in f.statement
    }
    assert "exp(-I*pi/4)" in mended["SigmaSigma"] and "exp(I*pi/4)" in mended["SigmaPhi"]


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


def test_the_order_of_a_clifford_group():
    assert clifford_order({1: H, 2: S}) == 24
    assert clifford_order({1: H, 2: T}) is None
    assert clifford_order({1: Array.identity(2)}) == 1


def test_the_page_in_docs_is_current():
    page = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    assert page == audit_page(audit()), "run: q8double audit --format markdown > docs/audit.md"


def test_the_command(cli):
    code, output, _ = cli("audit", "--json")
    assert code == 0 and [(c["statement"], c["holds"]) for c in json.loads(output)["claims"]] == [
        (f.statement, f.holds) for f in audit()
    ]
    assert "witness: there are 13" in cli("audit")[1]
    assert r"\begin{longtable}" in cli("audit", "--format", "latex")[1]
