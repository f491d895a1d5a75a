"""Edited programs and circuits, checked within a distance, against a floating-point run of all the anyons."""

from copy import deepcopy
from functools import cache
from random import Random

import pytest
from final_states import trace_distances
from flint import acb, acb_mat, arb

from q8double import IncompleteProofError, InputError, Program, check, compile_circuit
from q8double.exact.real_matrix import distance_bound

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[1]; creg d[1];'
TURNS = HEAD + "rx(0.9) q[0]; ry(0.4) q[1]; cx q[0],q[1]; ry(-2) q[1]; measure q[0] -> c[0];"
# Few ancillas keep the floating-point run small, so these compile exactly, and get other angles later.
FIRST_GATES = "rx(pi/4) q[0]; measure q[0] -> c[0];"
NEARLY_EXACT = {
    "Ising": HEAD + FIRST_GATES + "if (c == 1) ry(pi/2) q[1]; cx q[1],q[0]; ry(pi/2) q[0];",
    "D(Q8)": HEAD.replace("q[2]", "q[1]") + FIRST_GATES + "ry(pi/2) q[0];",
}
DYNAMIC = HEAD + (
    "rx(1.1) q[0]; measure q[0] -> c[0]; if (c == 1) ry(0.8) q[1]; if (c == 0) cz q[1],q[0];"
    "if (c == 1) reset q[0]; h q[0]; measure q[0] -> c[0]; if (c == 1) rx(0.3) q[1]; measure q[1] -> d[0];"
)


@cache
def compiled(text, model, within="0.01"):
    return compile_circuit(text, model=model, within=within, injections=True).program.as_dict()


def verdict_on(data, text, within):
    try:
        return check(Program(data), circuit=text, within=within)
    except IncompleteProofError:
        return None


def checked(data, text, within="0.01"):
    """The outcome, once its bound has been compared with the distances in floating point."""
    if (verdict := verdict_on(data, text, within)) is None:
        return "no verdict"
    distances = trace_distances(data, text)
    if verdict:
        assert max(distances) <= verdict.bound + 1e-8
    else:
        shown = float(verdict.witness.split()[-1])
        assert float(within) < shown <= distances["input in which" in verdict.witness] + 1e-8
    return verdict.outcome


def edited(data, random):
    data = deepcopy(data)
    steps = data["steps"]
    k, braid = (
        random.randrange(len(steps)),
        random.choice([s for s in steps if isinstance(s.get("turns"), list)]),
    )
    turns, bit = braid["turns"], random.choice(data["outputs"] or ["none"])
    place = random.randrange(len(turns))
    match random.randrange(11):
        case 0:
            turns[place] *= -1
        case 1:
            del turns[place]
        case 2:
            turns[place:place] = [random.randint(1, max(map(abs, turns)))] * random.choice([1, 2, 4, 10, 16])
        case 3:
            del steps[k]
        case 4:
            steps.insert(random.randrange(len(steps)), deepcopy(steps[k]))
        case 5:
            steps.insert(max(k + random.randint(-3, 3), 0), steps.pop(k))
        case 6:
            steps[k].pop("if", None) or steps[k].update({"if": {bit: random.randrange(2)}})
        case 7:
            random.choice([step for step in steps if "into" in step] or [{}])["into"] = bit
        case 8:
            row = random.choice(random.choice([*data["tables"].values()] or [[[[], 0]]]))
            row[1] = [-turn for turn in row[1]] if isinstance(row[1], list) else random.randrange(3)
        case 9:
            first, last = data["wires"][0], data["wires"][-1]
            first["end"], last["end"] = last["end"], first["end"]
        case 10:
            anyon = random.randint(1, 2 * len(data["start"]))
            steps.insert(
                k, {"do": "measure", "anyons": [anyon, anyon + random.randint(1, 3)], "into": "extra"}
            )
    return data


def nearly(model):
    """A program, and a circuit that is near it."""
    text = NEARLY_EXACT[model]
    return compiled(text, model), text.replace("pi/4", "0.788").replace("pi/2", "1.568")


@pytest.mark.slow
@pytest.mark.parametrize("model", ["Fibonacci", "Ising", pytest.param("D(Q8)", marks=pytest.mark.slow)])
def test_both_bounds_hold_after_random_edits(model):
    data, text = (compiled(DYNAMIC, model), DYNAMIC) if model == "Fibonacci" else nearly(model)
    outcomes = set()
    for seed in range(16):
        try:
            outcomes.add(checked(edited(data, Random(seed)), text))
        except InputError:
            outcomes.add("refused")
    assert {"proved", "refuted"} <= outcomes


@pytest.mark.parametrize("model", ["Fibonacci", "Ising", pytest.param("D(Q8)", marks=pytest.mark.slow)])
def test_a_changed_exchange_a_changed_angle_and_a_dropped_gate_are_refuted(model):
    data, text = (compiled(TURNS, model), TURNS) if model == "Fibonacci" else nearly(model)
    assert checked(data, text) == "proved"
    assert checked(data, text.replace("rx(0.", "rx(0.1+0.")) == "refuted"
    assert checked(data, text.replace("measure", "h q[0]; measure")) == "refuted"
    changed = deepcopy(data)
    next(step for step in changed["steps"] if "turns" in step)["turns"][0] *= -1
    assert checked(changed, text) == "refuted"


def test_a_braid_of_two_qubits_that_leaks_is_refuted():
    data = deepcopy(compiled(TURNS, "Fibonacci"))
    turns = next(step for step in data["steps"] if step.get("note", "").startswith("cz"))["turns"]
    for place in range(0, len(turns), len(turns) // 5):
        turns[place] *= -1
        assert checked(data, TURNS) == "refuted"
        turns[place] *= -1


@pytest.mark.parametrize("model", ["Fibonacci", "Ising"])
@pytest.mark.parametrize(
    "same",
    [
        TURNS.replace("measure", "z q[0]; measure"),
        TURNS.replace("cx q[0],q[1];", "rz(0.7) q[0]; cx q[0],q[1]; rz(-0.7) q[0];"),
    ],
)
def test_errors_that_cancel_or_that_a_measurement_hides_are_not_refuted(model, same):
    with pytest.raises(IncompleteProofError, match="may still be within"):
        check(Program(compiled(TURNS, model)), circuit=same, within="0.01")


def test_what_leaks_and_comes_back_is_not_refuted():
    """The braid on the first qubit, which commutes with them, parts two exchanges that undo each other."""
    text = HEAD.replace("q[2]", "q[3]") + "rx(0.9) q[0];"
    data = deepcopy(compiled(text, "Fibonacci"))
    data["steps"].insert(-1, {"do": "braid", "turns": [8]})
    data["steps"].append({"do": "braid", "turns": [-8]})
    assert max(trace_distances(data, text)) < 0.01 and checked(data, text) != "refuted"


def joined(steps):
    """Neighbouring braids under one condition become one line."""
    lines = []
    for step in steps:
        if isinstance(step.get("turns"), list):
            turns = [k + step.get("shift", 0) * (1 if k > 0 else -1) for k in step["turns"]]
            if lines and isinstance(lines[-1].get("turns"), list) and lines[-1].get("if") == step.get("if"):
                turns = lines.pop()["turns"] + turns
            step = step | {"turns": turns, "shift": 0}
        lines.append(step)
    return lines


@pytest.mark.parametrize("model", ["Fibonacci", "Ising"])
def test_joined_lines_are_proved(model):
    data, text = (compiled(DYNAMIC, model), DYNAMIC) if model == "Fibonacci" else nearly(model)
    assert checked(data | {"steps": joined(data["steps"])}, text) == "proved"


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        ("rx(1) q[0];", "ry(2) q[1];", "proved"),
        ("rx(1) q[0];", "measure q[1] -> d[0];", "proved"),
        ("if (c == 1) rx(1) q[0];", "ry(2) q[1];", "proved"),
        ("rx(1) q[0];", "cz q[0],q[1];", "refuted"),
        ("rx(1) q[1];", "measure q[1] -> d[0];", "refuted"),
        ("if (c == 1) rx(1) q[0];", "measure q[1] -> c[0];", "refuted"),
    ],
)
def test_braids_may_change_places_only_if_they_commute(first, second, outcome):
    start = HEAD + "h q[0]; measure q[0] -> c[0];"
    assert checked(compiled(start + first + second, "Fibonacci"), start + second + first) == outcome
    assert checked(compiled(start + second + first, "Fibonacci"), start + first + second) == outcome


def test_a_first_reset_that_is_left_out_refutes_nothing_and_is_not_blamed():
    text = HEAD + "reset q[0]; rx(0.9) q[0]; measure q[0] -> c[0];"
    program = Program(compiled(text, "Ising"))
    with pytest.raises(IncompleteProofError, match=r"the largest is .*, for unitary"):
        check(program, circuit=text.replace("measure", "rz(1) q[0]; measure"), within="0.01")
    assert "is left out" in str(check(program, circuit=text.replace("0.9", "1"), within="0.01"))


def test_a_tiny_distance_is_refuted_sharply():
    text = HEAD + "rx(0.9) q[0];"
    data, turned = compiled(text, "Fibonacci", "1e-35"), text.replace("0.9", "0.9+2e-30")
    assert float(verdict_on(data, turned, "0.99e-30").witness.split()[-1]) == pytest.approx(1e-30, 1e-4, 0)
    assert verdict_on(data, turned, "1.01e-30")


def test_a_ball_that_is_no_number_is_at_the_largest_distance():
    assert distance_bound(acb_mat([[1, 0], [0, 1]]), acb_mat([[1, 0], [0, acb(arb("nan"))]])) == 2
