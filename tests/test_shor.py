import json
from functools import cache
from math import gcd

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector
from support import floats
from sympy import Rational

from q8double import InputError, published_matrices, run_shor
from q8double.q8.paper.circuit import measured_fourier_circuit, order_two_circuit
from q8double.shor import theorems
from q8double.shor.on_anyons import whole_program

HALVES = (Rational(1, 2), 0, Rational(1, 2), 0)
default_run = cache(run_shor)


def test_fifteen_on_twelve_anyons():
    result = default_run()
    assert (result.method, result.exact, result.period, result.factors) == ("anyons", HALVES, 2, (3, 5))
    assert (result.counts.anyons, result.counts.injections) == (12, 1) and "order 2" in repr(result)


def test_the_noise_study_agrees_with_an_independent_simulation():
    """P(0) and its standard error at 1,000 draws, from a floating-point simulation on plain qubits."""
    expected = {0: (0.5, 0), 0.1: (0.490, 0.0002), 0.5: (0.333, 0.003), 1: (0.254, 0.004)}
    for noise, probabilities, errors in default_run().runs:
        mean, error = expected[noise]
        assert probabilities == pytest.approx([mean, 0.5 - mean] * 2, abs=4 * error + 0.0005)
        assert errors == pytest.approx([error] * 4, rel=0.3)


def test_draws_are_seeded():
    assert run_shor(noise=[0.5]).runs == default_run().runs[2:3] != run_shor(noise=[0.5], seed=1).runs


@pytest.mark.parametrize("family", ["PhiPhi", "SigmaSigma", "SigmaPhi"])
def test_the_published_matrices(family):
    result = run_shor(published=family, noise=[0])
    assert (result.exact, result.post_selection, result.factors) == (HALVES, Rational(1, 64), (3, 5))
    s = {k: floats(matrix) for k, matrix in published_matrices(family, 2).items()}
    word = Operator(np.linalg.inv(s[5] @ s[4] @ s[3]) @ s[3] @ s[4] @ s[3] @ s[1])
    circuit = QuantumCircuit(5)
    circuit.h(0)
    circuit.append(word, [1, 0, 3])
    circuit.append(word, [2, 0, 4])
    assert float(result.leakage) == pytest.approx(1 - Statevector(circuit).probabilities([3, 4])[0])


@pytest.mark.parametrize(
    ("n", "a", "method", "factors", "reason"),
    [
        (21, 8, "anyons", (3, 7), "order 2"),
        (35, 29, "anyons", (5, 7), "order 2"),
        (15, 14, "anyons", (), "unlucky"),
        (15, 7, "qubits", (3, 5), "period 4"),
        (21, 2, "qubits", (3, 7), "plain qubits"),
        (21, 4, "qubits", (), "period 3 is odd"),
        (21, 5, "qubits", (), "= -1 modulo 21"),
        (255, 254, "qubits", (), "more than 8 qubits"),
        (22, 3, "classical", (2, 11), "even"),
        (13, 2, "classical", (), "prime"),
        (2, None, "classical", (), "prime"),
        (27, 2, "classical", (3, 9), "3^3 is a prime power"),
        (15, 6, "classical", (3, 5), "share the factor 3"),
    ],
)
def test_every_case_gets_its_explanation(n, a, method, factors, reason):
    result = run_shor(n, a, noise=[0])
    assert (result.method, result.factors) == (method, factors) and reason in repr(result)


@given(st.sampled_from([21, 33, 35, 39, 55, 77]), st.integers(2, 20))
def test_the_textbook_period_is_the_order(n, a):
    if gcd(a, n) == 1 and a * a % n != 1:
        result = run_shor(n, a)
        assert result.period == sympy.n_order(a, n) and sum(result.runs[0].probabilities) == pytest.approx(1)


@pytest.mark.parametrize(
    "options",
    [
        {"n": 1},
        {"a": 15},
        {"a": 1},
        {"samples": 1},
        {"samples": 10**9},
        {"seed": -1},
        {"noise": [-1]},
        {"noise": [float("nan")]},
        {"n": 10403},
        {"a": 7, "noise": [0.1]},
        {"published": "Phi"},
        {"controlled_phase": "measured", "noise": [0.1]},
        {"controlled_phase": "injected", "published": "PhiPhi"},
        {"controlled_phase": "injected", "a": 7},
    ],
    ids=str,
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        run_shor(**options)


def test_the_command(cli, tmp_path):
    code, output, errors = cli(
        "shor", "--json", "--noise", 0, 0.1, "--samples", 50, "--plot", tmp_path / "shor.png"
    )
    data = json.loads(output)
    assert (code, errors, data["factors"]) == (0, "", [3, 5])
    assert data["runs"][0] == {"noise": 0, "probabilities": [0.5, 0, 0.5, 0], "stderr": [0] * 4}
    assert (tmp_path / "shor.png").read_bytes().startswith(b"\x89PNG")


def test_the_theorem_about_fifteen_refutes_a_wrong_circuit(monkeypatch):
    assert theorems._shor()
    monkeypatch.setattr(
        "q8double.shor.on_anyons.order_two_circuit", lambda a: [("x", 1), *order_two_circuit(a)]
    )
    assert not (verdict := theorems._shor()) and "it gives" in verdict.witness


@pytest.mark.parametrize(("way", "anyons", "injections"), [("injected", 27, 1), ("measured", 15, 0)])
@pytest.mark.slow
def test_fifteen_with_nothing_applied_from_outside(way, anyons, injections, cli):
    code, output, _ = cli("shor", "--controlled-phase", way, "--json")
    data = json.loads(output)
    assert (code, data["exact"], data["factors"]) == (0, ["1/2", "0", "1/2", "0"], [3, 5])
    assert (data["counts"]["anyons"], data["counts"]["injections"]) == (anyons, injections)


def test_the_measured_fourier_transform_on_all_its_anyons():
    assert whole_program(11, "measured").distribution() == dict.fromkeys(["00", "01"], Rational(1, 2))


@pytest.mark.parametrize("way", ["injected", "measured"])
def test_the_theorems_about_whole_programs_refute_a_wrong_circuit(way, monkeypatch):
    flipped = measured_fourier_circuit(11).replace("h q[0];", "x q[1];\nh q[0];", 1)
    monkeypatch.setattr("q8double.shor.on_anyons.measured_fourier_circuit", lambda a: flipped)
    monkeypatch.setattr(
        "q8double.shor.on_anyons.order_two_circuit", lambda a: [("x", 1), *order_two_circuit(a)]
    )
    assert "it gives" in theorems._whole_shor(way, "").witness
