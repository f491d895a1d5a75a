"""The trace distance of a program from a circuit in floating point: all the anyons against Qiskit's gates.

Both give Kraus operators for each string of outputs. A target gives only its model, |0> and |1>.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache, reduce

import numpy as np
import simulator
from qiskit import qasm2
from qiskit.quantum_info import Operator

from q8double.exact.convert.to_sympy import to_sympy
from q8double.targets.compiling import TARGETS


def qiskit_circuit(text):
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def _after(branches, instructions, places, bit_places):
    for instruction in instructions:
        gate, later = instruction.operation, []
        qubits, clbits = [places[q] for q in instruction.qubits], [bit_places[c] for c in instruction.clbits]
        for bits, kraus in branches:
            if gate.name == "if_else":
                (register, value), (body,) = gate.condition, gate.blocks
                holds = sum(bits[bit_places[bit]] << k for k, bit in enumerate(register)) == value
                inner = (
                    dict(zip(body.qubits, qubits, strict=True)),
                    dict(zip(body.clbits, clbits, strict=True)),
                )
                later += _after([(bits, kraus)], body.data if holds else [], *inner)
            elif gate.name in ("measure", "reset"):
                for k in (0, 1):
                    term = np.outer(np.eye(2)[k if clbits else 0], np.eye(2)[k])
                    later.append((bits | dict.fromkeys(clbits, k), kraus.compose(Operator(term), qubits)))
            else:
                later.append((bits, kraus.compose(Operator(gate), qubits)))
        branches = later
    return branches


def circuit_kraus(text):
    circuit = qiskit_circuit(text)
    places = {qubit: k for k, qubit in enumerate(reversed(circuit.qubits))}
    start = dict.fromkeys(range(circuit.num_clbits), 0), Operator(np.eye(2 ** len(places)))
    branches = _after([start], circuit.data, places, {bit: k for k, bit in enumerate(circuit.clbits)})
    return [(tuple(bits.values()), kraus.data) for bits, kraus in branches]


def _sector(target, anyons, charge):
    basis = [
        [[target.names_of(tuple(c for c, _ in tree)), to_sympy(x)] for tree, x in state.labelled.items()]
        for state in target.frame_of(anyons, charge).states
    ]
    return {"anyons": target.names_of(anyons), "basis": basis}


@cache
def _end(target, row, slots):
    """The isometry from rest x wires to the anyons."""
    blocks = [
        {"kind": "block", "sectors": [_sector(target, own, charge) for charge in target.charges]}
        if slot in slots and target.is_qubit(own)
        else {"kind": "ancilla", "sectors": [{"anyons": target.names_of(own)}]}
        for slot, own in enumerate(target.bundles_of(row))
    ]
    matrix = simulator.embedding(simulator.trees_of(target.model), {"blocks": blocks}, row, True).matrix
    order = [2 + sorted(slots).index(slot) for slot in slots]
    return (
        matrix.reshape(len(matrix), -1, *(2,) * len(slots)).transpose(0, 1, *order).reshape(len(matrix), -1)
    )


def _is_read(name, steps, outputs):
    for step in steps:
        if name in (*step.get("if", ()), *step.get("keys", ()), step.get("turns")):
            return True
        if name == step.get("into") and "if" not in step:
            return False
    return name in outputs


def _branches(target, data):
    """The wires must start in their order, and only the last blocks may hold several qubits."""
    trees, blocks = simulator.trees_of(target.model), []
    slots = [wire["start"] // target.width for wire in data["wires"]]
    for slot, block in enumerate(data["start"]):
        anyons, total = tuple(map(trees.number, block["anyons"])), trees.number(block["state"][0][0][-1])
        given = {"anyons": block["anyons"], "basis": [block["state"]]}
        blocks.append(
            {"kind": "block", "sectors": [_sector(target, anyons, total) if slot in slots else given]}
        )
    row = tuple(trees.number(name) for block in data["start"] for name in block["anyons"])
    start = simulator.embedding(trees, {"blocks": blocks}, row).matrix[:, : 2 ** len(slots)]
    order = [1 + sorted(slots).index(slot) for slot in slots]
    start = start.reshape(-1, *(2,) * len(slots)).transpose(0, *order).reshape(start.shape)
    runner = simulator.Runner(data["tables"], {}, simulator.mixed, 200_000)
    branches = [simulator.History(trees, row, start, simulator.Variables())]
    for k, step in enumerate(data["steps"]):
        branches = runner.run(branches, [step])
        names = {name for branch in branches for name in branch.variables}
        kept = {name for name in names if _is_read(name, data["steps"][k + 1 :], data["outputs"])}
        if kept != names:
            values = ({name: x for name, x in b.variables.items() if name in kept} for b in branches)
            branches = runner.combined(
                replace(b, variables=simulator.Variables(v)) for b, v in zip(branches, values, strict=True)
            )
    return [branch for branch in branches if not branch.is_stuck]


def _distance(found, wanted, state):
    """What the program has lost counts as a state of its own."""
    groups, lost = defaultdict(list), 1
    for sign, side in ((1, found), (-1, wanted)):
        for outputs, kraus in side:
            groups[outputs].append((sign, (kraus @ state).ravel()))
    norm = 0
    for group in groups.values():
        signs, vectors = map(np.array, zip(*group, strict=True))
        lost -= np.linalg.norm(vectors[signs > 0]) ** 2
        short = np.linalg.qr(vectors.T, mode="r")
        norm += abs(np.linalg.eigvalsh(short * signs @ short.conj().T)).sum()
    return (norm + lost) / 2


def trace_distances(data, text):
    """From |0...0>, from the witnesses' product state, and from half of a maximally entangled state."""
    target, found, wanted = TARGETS[data["model"]](), [], circuit_kraus(text)
    slots, size = tuple(wire["end"] // target.width for wire in data["wires"]), 2 ** len(data["wires"])
    for branch in _branches(target, data):
        outputs, end = tuple(map(branch.variables.get, data["outputs"])), _end(target, branch.row, slots)
        # With braids alone there is no rest, and what has leaked stays coherent with the qubits.
        maps = [branch.matrix] if target.braids else (end.conj().T @ branch.matrix).reshape(-1, size, size)
        found += [(outputs, kraus) for kraus in maps if not simulator.is_small(kraus)]
    if target.braids:
        wanted = [
            (outputs, _end(target, target.qubit * len(slots), slots) @ kraus) for outputs, kraus in wanted
        ]
    product = reduce(np.kron, ([1, 1 + (k + 2) * 1j] for k in range(len(slots))))
    states = np.eye(size)[0], product, np.eye(size)
    return [_distance(found, wanted, state / np.linalg.norm(state)) for state in states]
