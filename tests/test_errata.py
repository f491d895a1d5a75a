"""The tracing of refuted claims to their causes, and the forms in which it is shown."""

import json
import pickle
import re
from dataclasses import replace
from functools import partial, reduce

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT

from q8double import IncompleteProofError, audit, table
from q8double.exact.array import Array
from q8double.q8.paper.audit import braid_matrices, factoring, formulas, gate_words, modular, particles
from q8double.q8.paper.audit.causes import CAUSES, with_rules_and_their_phases, with_symbols
from q8double.q8.paper.audit.errata import explain
from q8double.q8.paper.audit.findings import FACTORING, FORMULAS, MATRICES, MODULAR, PARTICLES, WORDS
from q8double.q8.paper.audit.witnesses import compared
from q8double.q8.paper.matrices import FAMILIES, generators
from q8double.q8.paper.printed import PAPER
from q8double.render.audit import audit_page, audit_text


@pytest.fixture(scope="module")
def topics():
    """The findings that depend on the printed data, before they are traced."""
    return {
        PARTICLES: list(particles.findings(PAPER)),
        MODULAR: list(modular.findings(PAPER)),
        FORMULAS: list(formulas.findings(PAPER)),
        MATRICES: list(braid_matrices.findings(PAPER)),
        WORDS: list(gate_words._on_printed_matrices(PAPER)),
        FACTORING: list(factoring.findings(PAPER)),
    }


def causes_of(text):
    return [finding.errata for finding in audit() if text in finding.statement]


def with_repairs(causes):
    return reduce(lambda paper, cause: cause.repair(paper), causes, PAPER)


def claims_behind(number, topics):
    statements = {finding.statement for finding in audit() if number in finding.errata}
    return {topic: [f for f in findings if f.statement in statements] for topic, findings in topics.items()}


def test_the_errata_come_worst_first():
    assert [e.severity for e in audit().errata] == ["serious"] * 2 + ["misprint"] * 10 + ["notation"] * 5
    assert audit().summary() in " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def test_every_refuted_claim_has_errata_or_is_an_uncounted_remark():
    for finding in audit():
        assert bool(finding.errata) == (not finding and finding.kind == "claim"), finding
        assert bool(finding.remark) == (finding.kind != "claim"), finding
    assert {n for finding in audit() for n in finding.errata} == {e.number for e in audit().errata}
    assert all("REFUTED" not in repr(finding) for finding in audit().remarks)


def test_consequences_have_the_causes_that_their_letters_suggest():
    """CZ uses no sigma_2 or sigma_4, and sigma_1 has no misprint."""
    assert causes_of("P s3 s1 for") == [(3,), (3, 4), (3, 5)]
    assert causes_of("s3^-1 s5 for") == [(3, 11)] * 3
    assert causes_of("is the R symbol of") == [(), (2,), (2,)]
    assert causes_of("represent the braid group") == [(1,)] * 3
    assert causes_of("S is unitary") == [(6, 7, 8, 9)]
    assert audit().errata[2].consequences[0] == ("The 8 × 8 sigma_3 is unitary", FAMILIES, ())


@pytest.mark.parametrize(
    "text",
    [
        "permutations of one",
        "complete set",
        "spanned by the Pauli",
        "ceil(log2",
        "Any a",
        "R-matrix is the R",
    ],
)
def test_wording_and_conventions_are_not_counted(text):
    assert {f.kind for f in audit() if text in f.statement} in ({"wording"}, {"convention"})


@pytest.mark.parametrize("number", range(1, len(CAUSES) + 1))
def test_a_missing_repair_is_noticed(number, topics):
    others = [cause for k, cause in enumerate(CAUSES, 1) if k != number]
    with pytest.raises(IncompleteProofError, match="no repair accounts for"):
        explain(claims_behind(number, topics), others, PAPER)


@pytest.mark.parametrize(
    ("number", "repair"),
    [
        (1, lambda paper: replace(paper, sigma_3_phases=("E(1/4)",) * 8)),
        (2, lambda paper: replace(CAUSES[1].repair(paper), family_phases={"SigmaSigma": "E(1/4)"})),
        (4, lambda paper: replace(paper, variables={**paper.variables, "SigmaSigma": "1 1 i 1 i"})),
        (9, lambda paper: replace(paper, s_rows={**paper.s_rows, "1": paper.s_rows["1_bar"]})),
        (12, lambda paper: replace(paper, counts={**paper.counts, "dyons": 12})),
        (13, partial(with_symbols, {"column of the last Lambda": "m_p"})),
    ],
)
def test_a_wrong_repair_is_noticed(number, repair, topics):
    causes = [replace(cause, repair=repair) if k == number else cause for k, cause in enumerate(CAUSES, 1)]
    with pytest.raises(IncompleteProofError, match="no repair accounts for"):
        explain(claims_behind(number, topics), causes, PAPER)


def test_a_cause_that_explains_nothing_is_noticed(topics):
    dyons = CAUSES[11]
    with pytest.raises(IncompleteProofError, match="no claim needs the repair of 'twice'"):
        explain(claims_behind(12, topics), [dyons, replace(dyons, title="twice")], PAPER)


def test_the_repairs_together_leave_only_the_first_erratum(topics):
    mended = with_repairs(CAUSES[1:])
    failing = [f.statement for fs in topics.values() for f in fs if f.prove and not f.prove(mended)]
    assert failing == [f.statement for f in audit() if f.errata == (1,)]


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.permutations(CAUSES))
def test_the_repairs_are_independent_of_their_order(causes):
    assert with_repairs(causes) == with_repairs(CAUSES)


def test_the_phase_that_mends_sigma_1_comes_from_the_fusion_rules():
    """Sigma_x and Sigma_y have the twist i. Their full turn is -1 on Phi_z, and would be -i on Sigma_z."""
    assert CAUSES[1].repair(PAPER).family_phases == {"SigmaSigma": "E(-1/4)", "SigmaPhi": "E(1/4)"}
    assert with_rules_and_their_phases({}, PAPER).family_phases == {}


def test_no_phase_mends_the_braid_relation_of_sigma_3():
    for family in FAMILIES:
        s = generators(with_repairs(CAUSES[1:]), family, 2)
        assert (s[2] @ s[3] @ s[2]).entry(0, 0) and not (s[3] @ s[2] @ s[3]).entry(0, 0)


def test_witnesses_count_from_one():
    found = Array.of([[1, 0], [5, 1]])
    assert compared(found, Array.identity(2), "A", "B")[1] == "A has 5 in row 2, column 1, where B has 0"
    assert "row 3, column 3" in next(f.witness for f in audit() if "printed for CZ" in f.statement)
    assert [f.witness for f in audit().refuted if re.search(r"entry \[|(row|column) 0|\*", f.witness)] == []


def test_every_form_leads_with_the_errata():
    forms = [audit_text(audit()), audit_page(audit()), table("audit").latex(), table("audit").csv()]
    for form in forms:
        marks = ["do not represent", "outcomes swapped", "modular group", "Wording", "What holds:"]
        places = [form.index(mark) for mark in marks]
        assert places == sorted(places) and "U+" not in form
    for form in (repr(audit()), audit()._repr_html_()):
        assert form.index("17 errata") < form.index("do not represent") < form.index("outcomes swapped")
    assert len(table("audit", hide_trivial=True).csv().splitlines()) == 1 + len(audit().errata)


def test_the_audit_can_be_pickled():
    assert pickle.loads(pickle.dumps(audit())).as_dict() == audit().as_dict()


def test_the_page_in_docs_is_current():
    page = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    assert page == audit_page(audit()), "run: q8double audit --output docs/audit.md"


def test_the_json_has_errata_beside_its_released_keys(cli):
    code, output, _ = cli("audit", "--json")
    data = json.loads(output)
    assert code == 0 and set(data) == {"paper", "errata", "claims", "not_judged"}
    assert [(c["statement"], c["holds"]) for c in data["claims"]] == [(f.statement, f.holds) for f in audit()]
    assert all({"topic", "place", "reading", "correction", "witness"} < set(c) for c in data["claims"])
    assert (data["errata"][8]["printed"], data["errata"][8]["right"]) == ("1/8.", "1/4.")


@pytest.mark.parametrize(
    ("name", "options", "opening"),
    [
        ("a.txt", [], "Errata"),
        ("a.MD", [], "# Errata"),
        ("a.tex", [], "% Needs"),
        ("a.tex", ["--standalone"], r"\documentclass"),
        ("a.csv", [], "claim,verdict"),
        ("a.json", [], "{"),
        ("a.md", ["--json"], "{"),
        ("a.tex", ["--format", "markdown"], "# Errata"),
    ],
)
def test_the_output_follows_the_options_and_then_the_suffix(name, options, opening, cli, tmp_path):
    assert cli("audit", "--output", str(tmp_path / name), *options)[:2] == (0, "")
    assert (tmp_path / name).read_bytes().decode("utf-8").startswith(opening)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_without_a_verdict_the_old_file_stays(cli, tmp_path, monkeypatch):
    def no_verdict():
        raise IncompleteProofError("too large to count")

    monkeypatch.setattr("q8double.cli.audit.audit", no_verdict)
    (tmp_path / "a.md").write_text("old")
    assert cli("audit", "--output", str(tmp_path / "a.md"))[0] == 3
    assert (tmp_path / "a.md").read_text() == "old"
    code, _, error = cli("audit", "--output", str(tmp_path / "absent" / "a.md"))
    assert code == 2 and "does not exist" in error
