import json
import os
import pickle
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, double, floats
from sympy import I, ImmutableMatrix, Rational

from q8double import (
    FusionSpace,
    InputError,
    Ising,
    LimitError,
    QuantumDouble,
    check,
    export,
    load,
    same_modular_data,
    table,
    verify,
)
from q8double.exact import gram_schmidt as orthogonal

SAGEMATH = json.loads((DATA / "sagemath.json").read_text())["groups"]


def fingerprint(s, twists):
    """Modular data, whatever the order of the anyons."""
    rounded = np.vectorize(lambda z: f"{round(z.real + 1e-6, 4) + 0.0} {round(z.imag + 1e-6, 4) + 0.0}")
    s, twists = rounded(s).tolist(), rounded(twists).tolist()
    return sorted((t, sorted(zip(row, twists, strict=True))) for t, row in zip(twists, s, strict=True))


@pytest.mark.parametrize("by_name", [True, False])
@pytest.mark.parametrize("name", SAGEMATH)
def test_modular_data_and_counts_agree_with_sagemath(name, by_name):
    theirs = SAGEMATH[name]
    model, values = (
        double(name if by_name else ",".join(theirs["generators"])),
        np.array(theirs["values"]) @ [1, 1j],
    )
    assert fingerprint(floats(model.S), floats(model.T).diagonal()) == fingerprint(
        values[theirs["S"]], values[theirs["twists"]]
    )
    work = model.workload()
    assert (work.vertices, work.f_matrices, work.f_entries) == tuple(
        theirs[k] for k in ("fusion_vertices", "f_matrices", "f_entries")
    )
    assert (
        max(n for a in model for b in model for n in model.fuse(a, b).values()) == theirs["max_multiplicity"]
    )


@pytest.mark.parametrize(
    ("name", "rank"),
    [("S5", 39), ("2O", 56), ("2I", 74), ("PSL(2,7)", 32), ("Z7", 49), ("D5", 16), ("Z1", 1)],
)
def test_larger_groups_have_modular_data(name, rank):
    model = double(name)
    assert len(model) == rank and sum(a.dimension**2 for a in model) == model.group.order**2
    assert verify(model, modular_only=True)


def test_the_anyons_of_q8():
    D = double("Q8")
    assert D.anyons[0].name == "1" and Counter(a.dimension for a in D) == {1: 8, 2: 14}
    twists = {"Delta_bar": -1, "Phi_tilde": -1, "Sigma": I, "Sigma_tilde": -I}
    assert all(a.twist == twists.get(a.name[:-2] if a.name[-1] in "xyz" else a.name, 1) for a in D)
    assert D.fuse("Phi_x", "Sigma_y") == {D["Sigma_z"]: 1, D["Sigma_tilde_z"]: 1}
    assert (D.fuse("Sigma_x", "Sigma_y")["Phi_z"], D.fuse("Sigma_x", "Sigma_y")["Sigma_z"]) == (1, 0)
    assert (
        D.representation("rho_x", D.algebra.gauge("i"))
        == -D.representation("rho_x", D.algebra.gauge("j"))
        == sympy.eye(1)
    )
    assert D.S[D["Sigma_x"].index, D["Sigma_x"].index] == -Rational(1, 2)
    assert D.workload().pentagon_equations == 2_154_496


def test_names_serve_as_keys_and_indices():
    D = double("Q8")
    outcomes = D.fuse("Phi_x", "Sigma_y")
    assert (outcomes.get("Σ_z"), outcomes.get("Delta"), outcomes[D["Delta"]]) == (1, None, 0)
    assert "Φ_x" in D and "tau" not in D and sorted(outcomes, reverse=True)[0].name == "Sigma_tilde_z"
    assert D.S["Sigma_x", D["Sigma_tilde_x"]] == Rational(1, 2) and D.S["Delta", :].shape == (1, 22)
    assert repr(D.F_symbols()).count("\n") < 35 < len(D.F_symbols())


def test_the_letters_of_s3():
    D = double("S3")
    assert [D[letter].dimension for letter in "ABCDEFGH"] == [1, 1, 2, 3, 3, 2, 2, 2]
    assert set(D.fuse("D", "D")) == {D[letter] for letter in "ACFGH"}
    assert set(D.fuse("F", "G")) == {D["C"], D["H"]} and D["E"].twist == -1


@pytest.mark.parametrize(
    "spelling", ["Φ̃_x", r"\tilde{\Phi}_x", r"$\tilde\Phi_{i}$", "Phi_tilde_i", "Phi~_x", "Φ̃ₓ", "4a_chi1"]
)
def test_spellings_of_one_anyon(spelling):
    assert double("Q8")[spelling].name == "Phi_tilde_x"


def test_errors_list_what_is_allowed():
    D = double("Q8")
    with pytest.raises(InputError, match=r"did you mean Sigma_x\?.*allowed: 1, 1_bar"):
        D["Sigam_x"]
    for forbidden in (D.R, D.clebsch_gordan, D.gram):
        with pytest.raises(InputError, match="allowed: Phi_z, Phi_tilde_z"):
            forbidden("Phi_x", "Phi_y", "Delta")
    with pytest.raises(InputError, match="allowed: Delta, Delta_bar"):
        D.F("Sigma_x", "Sigma_y", "Sigma_z", "1")
    with pytest.raises(InputError, match="another model"):
        D.fuse(Ising()["sigma"], "1")
    with pytest.raises(LimitError, match="only modular data"):
        QuantumDouble("A6").R("1", "1", "1")


def splitting_maps(model, a, b, c):
    return [floats(model.clebsch_gordan(a, b, c, mu)) for mu in range(model.fuse(a, b)[c])]


def assert_f_recouples(model, a, b, c, d):
    """The defining equation, in floating point, on every vector of d."""
    first, last = np.eye(int(a.dimension)), np.eye(int(c.dimension))
    left = [
        np.kron(x, last) @ y
        for e in model.fuse(a, b)
        for x in splitting_maps(model, a, b, e)
        for y in splitting_maps(model, e, c, d)
    ]
    right = [
        np.kron(first, x) @ y
        for f in model.fuse(b, c)
        for x in splitting_maps(model, b, c, f)
        for y in splitting_maps(model, a, f, d)
    ]
    assert np.allclose(left, np.tensordot(floats(model.F(a, b, c, d)), right, axes=1))


@given(st.sampled_from(["Q8", "S3", "A4", "2T"]), st.data())
def test_f_and_r_satisfy_their_definitions(name, data):
    model = double(name)
    a, b, c = (data.draw(st.sampled_from(model.anyons)) for _ in range(3))
    e = data.draw(st.sampled_from(list(model.fuse(a, b))))
    assert_f_recouples(model, a, b, c, data.draw(st.sampled_from(list(model.fuse(e, c)))))
    r = floats(model.representation([a, b], model.algebra.R))
    exchange = r.reshape(int(a.dimension), int(b.dimension), -1).swapaxes(0, 1).reshape(r.shape)
    expected = np.tensordot(floats(model.R(a, b, e)), splitting_maps(model, b, a, e), axes=1)
    assert np.allclose(exchange @ np.array(splitting_maps(model, a, b, e)), expected)


def test_one_f_matrix_of_a5_comes_without_the_rest():
    model = QuantumDouble("A5")
    assert_f_recouples(model, *model.several("1a_chi4 5a_chi1 1a_chi3 5a_chi2"))
    matrix = floats(model.F(*["3a_chi1"] * 4))
    assert len(matrix) > 40 and np.allclose(matrix @ matrix.conj().T, np.eye(len(matrix)))
    assert "symbols" not in vars(model.category)


def test_single_matrices_are_those_of_the_whole_table():
    lazy, symbols = QuantumDouble("A4"), double("A4").F_symbols()
    block = ("1a_chi3",) * 4
    assert [x for x in lazy.F(*block) if x != 0] == [x for key, x in symbols.items() if key[:4] == block]


def test_duals_indicators_and_monodromy():
    assert [double("Q8").frobenius_schur("Delta"), double("D4").frobenius_schur("1a_chi4")] == [-1, 1]
    z3 = double("Z3")
    assert z3.dual("1a_chi1").name == "1a_chi2" and z3.frobenius_schur("1a_chi1") == 0
    assert list(double("Z2").monodromy("1a_chi1", "2a_chi0").values()) == [-1]
    assert (double("A4").central_charge, Ising().central_charge) == (0, Rational(1, 2))
    assert double("A4").fusion_graph("1a_chi3").edges["1a_chi3", "1a_chi3"]["weight"] == 2


def test_same_modular_data(edited):
    assert not same_modular_data(double("Q8"), double("D4"))
    assert not same_modular_data(double("Z4"), double("Z2xZ2"))
    assert same_modular_data(double("Z2xZ6"), double("Z3xV4"))
    assert "Delta -> Delta" in same_modular_data(double("Q8"), double("Dic2")).notes[0]

    def change_s_only(data):
        data["S"][6][7] = data["S"][7][6] = data["S"][0][0]

    assert "exhaustive" in same_modular_data(double("S3"), edited(double("S3"), change_s_only)).witness


def test_a_gauge_without_normalisers_stays_exact_and_says_so(monkeypatch, tmp_path):
    def rational_only(gram, norms, field):
        roots = ((k, orthogonal._length(norm, field)) for k, norm in norms.items())
        return ((k, root) for k, root in roots if root and root.is_rational)

    monkeypatch.setattr(orthogonal, "_normalisers", rational_only)
    monkeypatch.setattr(
        "q8double.models.double.clebsch_gordan.orthogonal_columns", orthogonal.orthogonal_columns.__wrapped__
    )
    monkeypatch.setattr(
        "q8double.groups.irreps.orthogonal_columns", orthogonal.orthogonal_columns.__wrapped__
    )
    model = QuantumDouble("S3")
    export(model, tmp_path / "gram.json")
    for version in (model, load(tmp_path / "gram.json")):
        assert not version.is_unitary and version.gram("C", "C", "A") == ImmutableMatrix([Rational(1, 2)])
        assert (report := verify(version)) and "keep the Gram matrices" in repr(report)
        assert "not unitary" in table("R", version).text()
        space = FusionSpace(version, "D D D", "D")
        assert check("s1 s2 s1 = s2 s1 s2", on=space, strict=True)
        assert check("s2^6", sympy.eye(space.dimension), on=space).probability == 1
        assert not check("s2", sympy.eye(space.dimension), on=space)
    monkeypatch.setattr("q8double.groups.irreps._SUBGROUPS_TRIED", 1)
    weighted = QuantumDouble("2T")
    assert not weighted.category.products.module(weighted["1a_chi3"].index).is_unitary
    assert_f_recouples(weighted, *weighted.several("1a_chi3 1a_chi4 2a_chi5 2a_chi3"))


def test_matrices_are_ordinary_sympy_matrices():
    s = double("Z2").S
    plain = ImmutableMatrix(s.tolist())
    assert isinstance(s, ImmutableMatrix) and s == plain and hash(s) == hash(plain) and s * s == sympy.eye(4)
    assert pickle.loads(pickle.dumps(s)) == s and s.row_labels[0] == "1" and (2 * s).row_labels == ()
    assert "22 x 22" in repr(double("Q8").S) and r"\tilde{\Sigma}_z" in double("Q8").S._repr_latex_()


@pytest.mark.slow
def test_results_do_not_depend_on_the_hash_seed(tmp_path):
    for seed in "12":
        command = [sys.executable, "-m", "q8double", "export", "--group", "A4", "--output", tmp_path / seed]
        subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": seed})
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
