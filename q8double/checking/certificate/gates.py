"""Gates that have a name."""

from functools import cache
from typing import Any

from q8double.checking.certificate.field import ORDER, one, z


@cache
def standard_gates() -> dict[str, Any]:
    t = z ** (ORDER // 8)
    i, h = t**2, (t - t**3) / 2
    cnot = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    gates: dict[str, Any] = {"X": [[0, 1], [1, 0]], "Y": [[0, -i], [i, 0]], "Z": [[1, 0], [0, -1]]}
    gates |= {"H": [[h, h], [h, -h]], "S": [[1, 0], [0, i]], "T": [[1, 0], [0, t]]}
    gates |= {"SX": [[h * t, h * t**7], [h * t**7, h * t]], "SWAP": [cnot[0], cnot[3], cnot[1], cnot[2]]}
    gates |= {"CNOT": cnot, "CX": cnot, "CZ": [*cnot[:2], [0, 0, 1, 0], [0, 0, 0, -1]]}
    gates |= {"CS": [*cnot[:2], [0, 0, 1, 0], [0, 0, 0, i]]}
    adjoints = {
        name + dagger: [[(one * x).conjugate() for x in column] for column in zip(*gate, strict=True)]
        for name, gate in gates.items()
        for dagger in ("\u2020", "dg")
    }
    return gates | adjoints


def ising_exchanges() -> dict[int, Any]:
    gates = standard_gates()
    return {1: gates["Sdg"], 2: [[x * z ** (ORDER // 8) for x in row] for row in gates["SXdg"]]}
