"""The proof of a program against a circuit, and its parts, against a floating-point run of all the anyons."""

import random
from collections import defaultdict
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
import simulator
from qiskit import qasm2
from test_channels import choi
from test_compiled_programs import HEADER
from test_qasm_qiskit import mixed, same, their_run

from q8double import InputError, Program, check, compile_circuit
from q8double.braids.blocks import block_trees
from q8double.braids.lengths import tree_length
from q8double.compiler.gadgets import Bundle, Stretch, as_gadget
from q8double.compiler.injections import Injection
from q8double.compiler.lifting import lift
from q8double.compiler.on_qubits import program_paths
from q8double.compiler.proof import prove_circuit
from q8double.compiler.register import register_of
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import to_sympy
from q8double.q8.qubits import (
    QUBIT_CHARGES,
    names_of,
    ordering_of,
    phi_anyons,
    sigma_anyons,
)
from q8double.q8.target import quaternion_target

TARGET = quaternion_target()
MODEL, CHARGES = TARGET.model, ordering_of(QUBIT_CHARGES)
SIGMA = "start Sigma_x Sigma_y Sigma_z -> Delta = |Phi_z>\n"
READ = "read(Phi_z) = 0\nread(Phi_tilde_z) = 1\n"


def qasm(body, qubits=1, bits=1):
    return f"{HEADER}qreg q[{qubits}]; {f'creg c[{bits}];' if bits else ''} {body}"


def qubit_block(anyons, charges):
    """The frames define what |0> and |1> are, so the simulator is given them."""

    def ket(state):
        return [[names_of([c for c, _ in tree]), str(to_sympy(x))] for tree, x in state.labelled.items()]

    frames = [TARGET.frame_of(anyons, charge) for charge in charges]
    sectors = [{"anyons": names_of(anyons), "basis": list(map(ket, frame.states))} for frame in frames]
    return {"kind": "block", "sectors": sectors}


def simulated(program, wires):
    """For each result, the Choi matrix from the joint charges and wires to the wires, and the charges' count.

    It is None if a branch is stuck or leaks. Coherences between total charges, which no state has, are 0.
    """
    data, trees = program.as_dict(), simulator.trees_of(MODEL)
    places = [(wire["start"] // 3, wire["end"] // 3) for wire in data.get("wires", [])]
    starts, ends = zip(*places, strict=True) if places else [range(wires)] * 2
    blocks = [
        qubit_block(ordering_of(block["anyons"]), ordering_of([program.data.start[slot].total]))
        if slot in starts
        else {"kind": "block", "sectors": [{"anyons": block["anyons"], "basis": [block["state"]]}]}
        for slot, block in enumerate(data["start"])
    ]
    run = simulator.Simulation(MODEL, data | {"encoding": {"blocks": blocks}})
    sums, readouts = defaultdict(int), {}
    for branch in run.branches:
        bundles = [branch.row[k : k + 3] for k in range(0, len(branch.row), 3)]
        is_set = all(name in branch.variables for name in data["outputs"])
        if branch.is_stuck or not is_set or not all(TARGET.is_qubit(bundles[slot]) for slot in ends):
            return None
        if branch.row not in readouts:
            final = [
                qubit_block(own, CHARGES)
                if slot in ends
                else {"kind": "ancilla", "sectors": [{"anyons": own}]}
                for slot, own in enumerate(bundles)
            ]
            readouts[branch.row] = simulator.embedding(trees, {"blocks": final}, branch.row, True).matrix
        inside = readouts[branch.row].conj().T @ branch.matrix
        if not np.isclose(np.linalg.norm(inside), np.linalg.norm(branch.matrix)):
            return None
        # The axes are the final rest, the wires at the end, the joint charges, and the wires at the start.
        maps = inside.reshape(-1, *(2,) * wires, run.rest, *(2,) * wires)
        outs, ins = ([sorted(slots).index(slot) for slot in slots] for slots in (ends, starts))
        maps = maps.transpose(0, wires + 1, *(1 + k for k in outs), *(wires + 2 + k for k in ins))
        maps = maps.reshape(len(maps), -1)
        sums[tuple(branch.variables[name] for name in data["outputs"])] += maps.T @ maps.conj()
    return sums, run.rest


def is_right(program, text):
    """Whether the program is Qiskit's circuit on the wires, and ignores the joint charges."""
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    count = circuit.num_qubits
    if (found := simulated(program, count)) is None:
        return False
    start = [({}, np.eye(2**count).reshape((2,) * count + (-1,)))]
    expected = mixed(their_run(circuit, range(count), circuit.clbits, start), circuit.clbits)
    return same(found[0], {key: np.kron(np.eye(found[1]), matrix) for key, matrix in expected.items()})


def test_frames_are_orthonormal_single_trees():
    """The proof takes amplitudes as they are, and an injection takes each tree for one bit."""
    for kind in (sigma_anyons(), *map(phi_anyons, "xyz")):
        for anyons in permutations(ordering_of(kind)):
            for charge in CHARGES:
                zero, one = TARGET.frame_of(anyons, charge).states
                assert zero.length == one.length == len(zero.amplitudes) == len(one.amplitudes) == 1
                assert zero.amplitudes.keys() != one.amplitudes.keys()
    category = MODEL.category
    for pair in permutations(range(len(MODEL.anyons)), 2):
        assert all(tree_length(category, pair, tree) == 1 for tree in block_trees(category, pair))


# Gadgets.


def gadget_of(text, bundles=1, observed=()):
    """On Sigma qubits of either charge, with all variables kept."""
    data = Program(SIGMA * bundles + text).bound(MODEL)
    bundle = Bundle(ordering_of(sigma_anyons()), tuple((charge, ()) for charge in CHARGES))
    steps = [(step, ()) for step in data.steps]
    stretch = Stretch(TARGET, steps, [bundle] * bundles, [()] * bundles, {}, frozenset(observed), {})
    return as_gadget(stretch, data.tables)


def test_a_variable_tracks_a_charge_unless_it_is_a_result():
    gadget = gadget_of("measure 1..3 -> a")
    assert gadget.trackers == (("a",),) and not gadget.writes
    assert gadget.bundles[0].charges == tuple(zip(CHARGES, zip(QUBIT_CHARGES, strict=True), strict=True))
    assert gadget_of("measure 1..3 -> a", observed=["a"]) is None


@pytest.mark.parametrize(
    ("text", "bundles"),
    [
        ("measure 1..3 -> a\nexchange 1 1 if a = Delta", 1),  # The gate depends on the charge.
        ("measure 1..2 -> a\nexchange 1 if a = Phi_z", 1),  # So does the ordering, on an outcome.
        ("measure 1..2 -> a\nb = 1 if a = Phi_z", 1),  # A variable may be unset.
        ("measure 1..2 -> a\nb = half(a)\nhalf(Phi_z) = 0", 1),  # A row is missing.
        ("measure 1..6 -> a", 2),  # A joint charge is kept.
        ("exchange 3", 2),  # The bundles are no qubits.
    ],
)
def test_steps_that_form_no_gadget(text, bundles):
    assert gadget_of(text, bundles) is None


# Whole programs.

ONE_QUBIT = qasm("h q; measure q -> c; if (c == 1) s q; h q; reset q; sx q;")
TWO_QUBITS = qasm("h q[0]; cx q[0], q[1]; s q[1]; measure q[0] -> c[0]; if (c == 1) x q[1];", 2)
SWAPPED = qasm("h q[0]; swap q[0], q[1]; s q[0]; cz q[0], q[1];", 2, 0)


@pytest.mark.parametrize("text", [ONE_QUBIT, TWO_QUBITS, SWAPPED])
def test_the_lifted_program_has_the_map_of_all_its_anyons(text):
    compiled = compile_circuit(text)
    (data, steps), wires = compiled.emitted, len(compiled.circuit.wire_names)
    register = register_of(TARGET, compiled.circuit, data)
    lifted = lift(TARGET, register.bundles, data.tables, steps, frozenset(data.outputs))
    paths = choi(program_paths(register, lifted, data.outputs, Array.identity(2**wires)))
    expected, charges = simulated(compiled.program, wires)
    found = {tuple(map(dict(values).get, data.outputs)): matrix for (_, values), matrix in paths.items()}
    assert same({key: np.kron(np.eye(charges), matrix) for key, matrix in found.items()}, expected)
    assert is_right(compiled.program, text)


def random_edit(program, draw):
    data, bundles = program.as_dict(), len(program.data.start)
    steps, place = data["steps"], draw.randrange(len(data["steps"]))
    first, turn = 3 * draw.randrange(bundles) + 1, draw.randrange(1, 3 * bundles)
    last = draw.choice([first + 1, first + 2, 3 * bundles])
    names = sorted({step["into"] for step in steps if "into" in step})
    braid = {"do": "braid", "turns": draw.choice([[turn] * 2, [turn] * 4, [turn, -turn]])}
    measure = {"do": "measure", "anyons": [first, last], "into": "extra"}
    match draw.randrange(7):
        case 0:
            del steps[place]
        case 1:
            steps.insert(draw.randrange(len(steps)), steps[place])
        case 2:
            steps[place : place + 2] = steps[place : place + 2][::-1]
        case 3:
            steps.insert(place, braid)
        case 4:
            steps.insert(place, measure | {"into": draw.choice(["charge1", "channel", "joint", "extra"])})
        case 5:
            charge = draw.choice([*QUBIT_CHARGES, "rho_x", "Phi_z"])
            steps[place:place] = [measure, braid | {"if": {"extra": charge}}]
        case 6:
            steps.insert(place, braid | {"if": {draw.choice(names): draw.choice([0, 1, *QUBIT_CHARGES])}})
    try:
        return Program(data)
    except InputError:
        return random_edit(program, draw)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "count"),
    [(ONE_QUBIT, 15), (TWO_QUBITS, 10)]
    + [pytest.param(text, 100, marks=pytest.mark.slow) for text in (ONE_QUBIT, TWO_QUBITS, SWAPPED)],
)
def test_an_edited_program_is_proved_exactly_if_it_is_right(text, count):
    program, draw, seen = compile_circuit(text).program, random.Random(count), set()
    for _ in range(count):
        edited = random_edit(program, draw)
        seen.add(expected := is_right(edited, text))
        assert bool(check(edited, circuit=text)) == expected, edited.text()
    assert seen == {True, False}


MEASURE = "measure 1..2 -> a\nc = read(a)\n"
RESET = "measure 1..2 -> a\nexchange 2 2 if a = Phi_tilde_z\n"
PARITY = "bit(1) = 0\nbit(rho_x) = 0\nbit(rho_y) = 1\nbit(rho_z) = 1\n"
TOSS = "measure q -> c; h q; measure q -> c; reset q;"


@pytest.mark.parametrize(
    ("bundles", "steps", "body", "holds"),
    [
        (1, MEASURE, "measure q -> c;", True),
        # An output that is a charge, another number, or set in one branch only.
        (1, "measure 1..2 -> c\n", "measure q -> c;", False),
        (1, MEASURE + "c = 2 if c = 1\n", "measure q -> c;", False),
        (1, "measure 1..2 -> a\nc = 1 if a = Phi_tilde_z\n", "measure q -> c;", False),
        # Two variables that are correlated, with each other and with the qubit.
        (1, MEASURE + "b = read(a)\nexchange 2 2 if b = 1 and c = 0\n", "measure q -> c;", True),
        (1, MEASURE + "b = read(a)\nexchange 2 2 if b = 1 and c = 1\n", "measure q -> c;", False),
        (1, MEASURE + "exchange 1 1 if c = 1\n", "measure q -> c;", True),
        # A helper's outcome is a fair coin, but it is not tossed anew when it is read again.
        (2, "c = 0\nexchange 5 5 4 5 4\nmeasure 4..5 -> x\nexchange 1 1 if x = Phi_x\n", "", False),
        (2, "c = 0\nexchange 5 5 4 5 4\nmeasure 4..5 -> x\n" + "exchange 1 1 if x = Phi_x\n" * 2, "", True),
        # This joint charge is a fair coin from each basis state of the open ones, but not from their sums.
        (3, RESET + "measure 4..9 -> j\nc = bit(j)\n" + PARITY, TOSS, False),
        (3, MEASURE + "measure 4..9 -> j\nmeasure 1..9 -> j\n", "measure q -> c;", True),
        (2, MEASURE + "measure 1..6 -> j\nexchange 2 2 if j = rho_x\n", "measure q -> c;", False),
        # A reset before the first gate may be made, as it is written.
        (1, RESET + MEASURE, "reset q; measure q -> c;", True),
        (1, MEASURE + RESET, "measure q -> c; reset q;", True),
        (1, "c = 0\n", "measure q -> c; reset q;", False),
    ],
)
def test_programs_written_by_hand(bundles, steps, body, holds):
    program = Program(f"{SIGMA * bundles}{steps}output c\n{READ if 'read' in steps else ''}")
    assert is_right(program, qasm(body)) == holds
    assert check(program, circuit=qasm(body)).outcome == ("proved" if holds else "refuted")


def test_a_reset_that_is_left_out_is_noted():
    assert "is left out" in compile_circuit([("reset", 0), ("h", 0)]).proof.notes[-1]
    assert "is left out" not in compile_circuit([("h", 0), ("reset", 0)]).proof.notes[-1]


def test_a_marked_injection_keeps_its_gate_and_its_condition():
    compiled = compile_circuit(qasm("h q; measure q -> c; h q; if (c == 1) t q;"))
    data, steps = compiled.emitted
    (place,) = (k for k, step in enumerate(steps) if isinstance(step, Injection))
    ((bit, _),) = steps[place].condition

    def proof(*new):
        return prove_circuit(TARGET, compiled.circuit, data, [*steps[:place], *new, *steps[place + 1 :]])

    otherwise = replace(steps[place], condition=((bit, 0),))
    assert compiled.proof and not proof(otherwise) and not proof(replace(steps[place], gate="T†"))
    assert proof(replace(steps[place], condition=()), replace(otherwise, gate="T†"))


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("start Sigma_x Sigma_x -> 1 = |1>", "must consist of Sigma and Phi qubits"),
        (SIGMA + "wire q[0] starts at 2, ends at 1", "different anyons among"),
        (SIGMA + "wire q[0] starts at 1, ends at 4", "different anyons among"),
        (
            SIGMA * 2 + "wire q[0] starts at 1, ends at 1\nwire r starts at 4, ends at 4",
            "the program's wires",
        ),
    ],
)
def test_a_start_that_is_no_register_is_refused(text, error):
    with pytest.raises(InputError, match=error):
        check(Program(text), circuit=qasm("id q;", bits=0))
