"""Compiled circuits as programs: dynamic circuits, injections, and programs that a user has edited."""

import copy
import json
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from support import equal_up_to_phase, floats
from sympy import Rational, sqrt
from test_qasm_qiskit import their_run

from q8double import IncompleteProofError, InputError, Program, check, compile_circuit, draw_braid
from q8double.compiler import lifting
from q8double.compiler.proof import prove_circuit
from q8double.compiler.register import register_of
from q8double.exact.convert.to_sympy import to_sympy
from q8double.programs.steps.exchange import Exchange
from q8double.q8.target import quaternion_target

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
BELL = [("h", 0), ("cx", 0, 1), ("measure", 0), ("measure", 1)]
TRIANGLE = [("cz", 0, 1), ("h", 1), ("cz", 1, 2), ("h", 0), ("cx", 2, 0), ("h", 1), ("cz", 0, 1)]
LONG = [gate for k in range(19) for gate in (("h", k), ("cx", k, k + 1))]


def teleportation():
    circuit = QuantumCircuit(3, 3)
    circuit.h([0, 1])
    circuit.s(0)
    circuit.cx([1, 0], [2, 1])
    circuit.h(0)
    circuit.measure([0, 1], [0, 1])
    with circuit.if_test((circuit.clbits[1], 1)):
        circuit.x(2)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.z(2)
    circuit.sdg(2)
    circuit.h(2)
    circuit.measure(2, 2)
    return circuit


def qiskit_distribution(circuit):
    zeros = np.zeros((2,) * circuit.num_qubits, dtype=complex)
    zeros.flat[0] = 1
    chances = {}
    for bits, state in their_run(circuit, range(circuit.num_qubits), circuit.clbits, [({}, zeros)]):
        key = "".join(str(int(bits.get(bit, 0))) for bit in circuit.clbits)
        chances[key] = chances.get(key, 0) + np.linalg.norm(state) ** 2
    return {key: chance for key, chance in chances.items() if chance > 1e-12}


def random_dynamic_circuit(seed, qubits, gates, names):
    draw, lines = random.Random(seed), [f"qreg q[{qubits}]; creg c[2]; h q;"]
    for _ in range(gates):
        name, wires = draw.choice(names), [f"q[{k}]" for k in draw.sample(range(qubits), qubits)]
        condition = f"if (c == {draw.randrange(4)}) " if draw.random() < 0.35 else ""
        width = {"cx": 2, "cz": 2, "swap": 2, "ccx": 3}.get(name, 1)
        target = f" -> c[{draw.randrange(2)}]" if name == "measure" else ""
        lines.append(f"{condition}{name} {', '.join(wires[:width])}{target};")
    return HEADER + "\n".join([*lines, "h q[0]; measure q[0] -> c[0]; measure q[1] -> c[1];"])


def assert_results_of_qiskit(text, compiled):
    assert compiled.proof and "composed of" in compiled.proof.notes[0]
    expected = qiskit_distribution(qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS))
    found = {key: float(to_sympy(chance)) for key, chance in compiled.distribution_by_gadgets().items()}
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in range(1, 60))])
def test_dynamic_circuits_give_the_results_of_qiskit(seed):
    names = ["h", "s", "x", "sdg", "cx", "cz", "swap", "t", "measure", "measure", "reset"] + ["ccx"] * (
        seed > 40
    )
    text = random_dynamic_circuit(seed, 3, 8, names)
    assert_results_of_qiskit(text, compile_circuit(text, injections=seed % 2 == 1))


def test_a_conditional_gate_that_exchanges_anyons_on_all_the_anyons():
    text = HEADER + "qreg q[1]; creg c[1]; creg d[1]; h q; measure q -> c; if (c == 1) h q; measure q -> d;"
    half, quarter = Rational(1, 2), Rational(1, 4)
    assert compile_circuit(text).program.distribution() == {(0, 0): half, (1, 0): quarter, (1, 1): quarter}


def test_teleportation_as_qiskit_writes_it():
    compiled = compile_circuit(qasm3.dumps(teleportation()))
    assert compiled.proof and compiled.distribution() == dict.fromkeys(
        ["000", "010", "100", "110"], Rational(1, 4)
    )


def test_a_measurement_that_is_not_made():
    text = HEADER + "qreg q[1]; creg c[1]; h q; measure q -> c; reset q; if (c == 1) measure q[0] -> c[0];"
    assert compile_circuit(text).distribution() == dict.fromkeys(["0-", "10"], Rational(1, 2))


def test_a_program_in_the_style_of_stim():
    text = """OPENQASM 3.0; include "stdgates.inc";
    def mx(qubit q0) -> bit { bit b; h q0; measure q0 -> b; h q0; return b; }
    qreg q[2]; creg rec[2]; creg dets[1];
    reset q[0]; h q[0]; cx q[0], q[1]; rec[0] = mx(q[0]); rec[1] = mx(q[1]); dets[0] = rec[0] ^ rec[1] ^ 0;"""
    compiled = compile_circuit(text)
    assert compiled.proof and compiled.program.distribution() == dict.fromkeys(
        [(0, 0, 0), (1, 1, 0)], Rational(1, 2)
    )


def test_a_compiled_injection_on_all_the_anyons():
    compiled = compile_circuit([("h", 0), ("t", 0), ("h", 0), ("measure", 0)], injections=True)
    assert compiled.proof and compiled.counts.anyons > 3
    assert compiled.distribution() == {"0": (2 + sqrt(2)) / 4, "1": (2 - sqrt(2)) / 4}
    gate = compile_circuit([("tdg", 0)], injections=True).operator(seed=1)
    assert equal_up_to_phase(floats(gate), np.diag([1, np.exp(-1j * np.pi / 4)]))
    with pytest.raises(InputError, match="injections=True"):
        compile_circuit([("t", 0)]).program  # noqa: B018


def edited(circuit, change, **options):
    data = copy.deepcopy(compile_circuit(circuit, **options).program.as_dict())
    change(data)
    return check(Program(data), circuit=circuit)


def first(data, do):
    return next(step for step in data["steps"] if step["do"] == do)


def change_a_correction(data):
    table = next(rows for name, rows in data["tables"].items() if name.startswith("correct"))
    table[0][1] += [1, 1]


def swap_a_reading(data):
    for row in next(rows for name, rows in data["tables"].items() if name.startswith("read")):
        row[1] = 1 - row[1]


def start_in_one(data):
    charges = data["start"][0]["state"][0][0]
    charges[0] = (
        charges[0].replace("_tilde", "") if "tilde" in charges[0] else charges[0].replace("_", "_tilde_")
    )


@pytest.mark.parametrize(
    "change",
    [
        change_a_correction,
        swap_a_reading,
        start_in_one,
        lambda data: first(data, "braid")["turns"].extend([2, 2]),
        lambda data: first(data, "braid")["turns"].append(3),
        lambda data: (
            data["steps"].remove(first(data, "measure"))
            or data["steps"].insert(4, {"do": "measure", "anyons": [1, 5], "into": "joint"})
        ),
        lambda data: data["steps"].append({"do": "braid", "turns": [2, 2]}),
        lambda data: data["outputs"].pop(),
        lambda data: data["tables"]["partner"].pop(0),
    ],
)
def test_a_harmful_edit_is_refuted(change):
    verdict = edited(BELL, change)
    assert verdict.outcome == "refuted" and verdict.witness


def test_remembered_effects_are_those_that_a_search_finds(monkeypatch):
    compiled = compile_circuit([*BELL, ("s", 1), ("h", 1)] * 12)
    data, steps = compiled.emitted

    def lifted():
        bundles = register_of(quaternion_target(), compiled.circuit, data).bundles
        operations, *rest = lifting.lift(
            quaternion_target(), bundles, data.tables, steps, frozenset(data.outputs)
        )
        return [(operation.action.rows, *operation[1:]) for operation in operations], rest

    remembered = lifted()
    monkeypatch.setattr(lifting.Lifter, "_remembered", lambda *_: None)
    assert lifted() == remembered


def test_an_edit_to_the_last_of_many_equal_gadgets_is_refuted():
    compiled = compile_circuit([("cz", 0, 1)] * 9)
    data, steps = compiled.emitted
    last = max(k for k, step in enumerate(steps) if isinstance(step, Exchange) and step.turns == "fix")
    assert steps[:last].count(steps[last]) > 3
    assert compiled.proof
    assert not prove_circuit(quaternion_target(), compiled.circuit, data, steps[:last] + steps[last + 1 :])


def test_wires_that_end_elsewhere_than_stated_are_refuted():
    def trade(data):
        one, other = data["wires"]
        one["end"], other["end"] = other["end"], one["end"]

    assert not edited(BELL[:2], trade)


def test_every_correction_of_a_program_with_helpers_matters():
    data = compile_circuit(TRIANGLE).program.as_dict()
    conditional = [k for k, step in enumerate(data["steps"]) if "if" in step]
    verdicts = [
        check(Program(data | {"steps": data["steps"][:k] + data["steps"][k + 1 :]}), circuit=TRIANGLE)
        for k in conditional
    ]
    # Only the last reset of a helper, which nothing uses again, may go.
    assert len(verdicts) > 3 and sum(map(bool, verdicts)) <= len(data["start"]) - 3


def test_a_wrong_ancilla_state_is_refuted():
    def conjugate(data):
        data["start"][1]["state"][1][1] += "*I"

    assert not edited([("t", 0)], conjugate, injections=True)


def strip(data):
    del data["model"]
    for step in data["steps"]:
        step.pop("note", None)


@pytest.mark.parametrize(
    ("change", "method"),
    [
        (strip, "composed of"),
        (lambda data: first(data, "braid")["turns"].extend([1, -1, 2, 2, 2, 2]), "composed of"),
        (lambda data: data["steps"].append({"do": "braid", "turns": [3, -3]}), "composed of"),
        (lambda data: data["steps"].insert(4, data["steps"].pop(5)), "composed of|as a whole"),
        (lambda data: data["steps"].append({"do": "measure", "anyons": [1, 6], "into": "x"}), "composed of"),
    ],
)
def test_a_harmless_edit_is_proved(change, method):
    verdict = edited(BELL, change)
    assert verdict and any(part in " ".join(verdict.notes) for part in method.split("|"))


def test_another_circuit_for_the_same_operation_is_proved_as_a_whole():
    program = compile_circuit([("cx", 0, 1), ("cx", 1, 0), ("cx", 0, 1)]).program
    assert "as a whole" in check(program, circuit=[("swap", 0, 1)]).notes[-1]
    assert not check(program, circuit=[("cx", 1, 0)])
    # A reset by a measurement of X has other Kraus operators, and is the same operation.
    program = compile_circuit([("x", 0), ("h", 0), ("reset", 0)]).program
    assert check(program, circuit=[("x", 0), ("reset", 0)])


def test_an_ordering_that_depends_on_an_outcome_is_followed_on_the_anyons():
    text = HEADER + "qreg q[2]; creg c[1]; measure q[0] -> c[0]; if (c == 1) sdg q[1];"
    program = compile_circuit(text.partition(" if")[0]).program
    assert "all its anyons" in check(program.exchange(4, when={"c[0]": 1}), circuit=text).notes[-1]
    assert not check(program.exchange(-4, when={"c[0]": 1}), circuit=text)


def test_a_large_edited_program_is_proved_or_has_no_verdict():
    assert edited(LONG, lambda data: first(data, "braid")["turns"].extend([1, -1]))
    with pytest.raises(IncompleteProofError, match=r"follows the circuit up to step \d+, where clifford q0"):
        edited(LONG, lambda data: first(data, "braid")["turns"].extend([1, 1]))
    with pytest.raises(IncompleteProofError, match=r"from step \d+ on"):
        edited(LONG, change_a_correction)


def test_the_commands(cli, tmp_path):
    (circuit := tmp_path / "t.qasm").write_text(HEADER + "qreg q[1]; creg c[1]; h q; t q; measure q -> c;")
    for name in ("program.json", "program.txt"):
        assert cli("compile", circuit, "--program", tmp_path / name)[0] == 0
        assert cli("check", "--program", tmp_path / name, "--circuit", circuit)[0] == 0
    assert Program.read(tmp_path / "program.json") == (program := Program.read(tmp_path / "program.txt"))
    assert json.loads((tmp_path / "program.json").read_text())["outputs"] == ["c[0]"]
    assert "<rect" in draw_braid(program).svg()
    assert cli("compile", circuit, "--program", circuit)[0] == 2
