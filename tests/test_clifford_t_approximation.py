"""Clifford+T products near a run of gates on one qubit."""

import math
import os
import random
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest
from flint import ctx

from q8double.circuits.approximation import clifford_t_parts, rotation_count
from q8double.circuits.cliffords import is_clifford
from q8double.circuits.gates import IDENTITY, T
from q8double.circuits.primitives import lowered
from q8double.circuits.reading import read_circuit
from q8double.circuits.unitaries import product_unitary
from q8double.common.errors import LimitError
from q8double.exact.real_matrix import distance_bound


def run_of(gates):
    (run,) = lowered(read_circuit([(gate, 0) for gate in gates.split()], approximately=True))
    return run


def t_gates(run, within):
    """Of the approximation, after its form and distance are checked."""
    parts = clifford_t_parts(run, within)
    assert all(part.matrix == T if part.kind == "inject" else is_clifford(part.matrix) for part in parts)
    with ctx.workprec(400):
        found = product_unitary([part.matrix for part in parts] or [IDENTITY])
        assert distance_bound(found.balls(), run.unitary.balls()) <= within
    return sum(part.kind == "inject" for part in parts)


@pytest.mark.parametrize("within", ["0.5", "0.1", "1e-3", "1e-7", "1e-16", "1e-30", "1e-45"])
def test_a_rotation_is_short(within):
    draws = random.Random(within)
    for angle in ["pi/8", "pi/3", "-pi/128", *(draws.uniform(-7, 7) for _ in range(5))]:
        run = run_of(f"{draws.choice(['rx', 'ry', 'rz'])}({angle})")
        assert t_gates(run, Fraction(within)) <= 3 * math.log2(1 / float(within)) + 10


@pytest.mark.parametrize("angle", ["3e-7", "pi/2+2e-6", "acos(0.6)", "2*atan(sqrt(2))"])
def test_angles_in_the_gaps_of_the_lattice_take_a_third_more(angle):
    """Ross and Selinger, Conjecture 8.10: if tan(angle/2) lies in Q(sqrt 2), the factor is 4, not 3."""
    assert t_gates(run_of(f"rz({angle})"), Fraction(1, 10**7)) <= 4 * math.log2(10**7) + 10


def test_the_product_is_near_the_rotation_by_mpmath():
    with mpmath.workdps(60):
        product = mpmath.eye(2)
        for part in clifford_t_parts(run_of("rz(0.3)"), Fraction(1, 10**30)):
            entries = [
                [
                    sum(c * mpmath.expjpi(mpmath.mpf(2 * e) / x.conductor) for e, c in x.terms)
                    / x.denominator
                    for x in row
                ]
                for row in part.matrix.tolist()
            ]
            product = mpmath.matrix(entries) * product
        product /= product[0, 0]
        assert mpmath.mnorm(product - mpmath.diag([1, mpmath.expj(mpmath.mpf(3) / 10)])) < 4e-30


@pytest.mark.parametrize(
    ("gates", "count"),
    [
        ("rz(0.3) rz(-0.3)", 0),
        ("rz(0.3) x rz(0.3) h t h t h t h t h t rx(pi/7) rx(3*pi/28)", 0),
        ("h s rz(0.3) t rz(0.1) sx", 1),
        ("u3(0.3,pi/2,pi)", 1),
        ("u3(pi,0.3,0.4)", 1),
        ("h t h t h rz(0.3) h t h t", 1),
        ("rx(0.3) ry(0.4)", 2),
        ("u2(0.3,0.4)", 2),
        ("u3(0.3,0.4,0.5)", 3),
        ("rx(0.3) t ry(0.4) h " * 50, 3),
    ],
)
def test_rotations_are_counted(gates, count):
    run = run_of(gates)
    assert rotation_count(run) == count
    written = gates.split().count("t") + 1
    assert t_gates(run, Fraction(1, 10**20)) <= count * (3 * math.log2(3e20) + 10) + written * (count < 3)


def test_random_runs_are_within_the_distance():
    draws = random.Random(0)
    gates = ["h", "t", "s", "x", "rz(0.3)", "rz(-0.3)", "rx(1.5707)", "ry(1e-5)", "ry(3.1416)", "rx(pi/8)"]
    for _ in range(60):
        run = run_of(" ".join([*draws.choices(gates, k=draws.randrange(7)), draws.choice(gates[4:9])]))
        assert t_gates(run, Fraction(1, 10 ** draws.randrange(8))) < 250


def test_the_parts_keep_the_wire_and_the_condition():
    circuit = read_circuit("qubit[2] q; bit c; c = measure q[0]; if (c) rx(0.3) q[1];", approximately=True)
    *_, run = lowered(circuit)
    parts = clifford_t_parts(run, Fraction(1, 100))
    assert {(part.wires, part.condition) for part in parts} == {((1,), (1,))}


def test_another_process_finds_the_same_gates():
    script = (
        "from fractions import Fraction; from q8double.circuits import approximation, primitives, reading;"
        "run, = primitives.lowered(reading.read_circuit([('u3(1,2,3)', 0)], approximately=True));"
        "print([p.matrix.tolist() for p in approximation.clifford_t_parts(run, Fraction(1, 10**9))])"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": "7"}
    )
    parts = clifford_t_parts(run_of("u3(1,2,3)"), Fraction(1, 10**9))
    assert printed.decode().strip() == str([part.matrix.tolist() for part in parts])


def test_the_limit_on_the_distance():
    with pytest.raises(LimitError, match="1e-50"):
        clifford_t_parts(run_of("rz(0.3)"), Fraction(1, 10**51))
