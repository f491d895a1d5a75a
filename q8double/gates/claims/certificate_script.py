"""A certificate from q8double. Run it with Python; it needs sympy alone.

It multiplies out each word from the generator matrices, and compares. A number is a polynomial with rational
coefficients in z = exp(2 pi i / ORDER), reduced by the cyclotomic polynomial, so every comparison is exact.
The rightmost factor of a word acts first. What is printed is read from the data, and the exit code is 1 if
any claim is false.
"""

import re
import sys
from typing import Any

from sympy import QQ, cyclotomic_poly, ring

ORDER = 8
RING, z = ring("z", QQ)
one = RING(1)
MODULUS = RING(cyclotomic_poly(ORDER, RING.symbols[0]))

# "word" = "factor" * "equals", which is a word or a key of "gates". "generators" maps an ordering and a
# letter to the next ordering and a matrix. "states" holds the gate's basis in an ordering, as columns.
CLAIMS: list[dict[str, Any]] = []


def standard_gates() -> dict[str, Any]:
    t = z ** (ORDER // 8)
    i, h = t**2, (t - t**3) / 2
    cnot = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    gates: dict[str, Any] = {
        "X": [[0, 1], [1, 0]],
        "Y": [[0, -i], [i, 0]],
        "Z": [[1, 0], [0, -1]],
        "H": [[h, h], [h, -h]],
    }
    gates |= {"S": [[1, 0], [0, i]], "T": [[1, 0], [0, t]], "SX": [[h * t, h * t**7], [h * t**7, h * t]]}
    gates |= {"CNOT": cnot, "CX": cnot, "CZ": [*cnot[:2], [0, 0, 1, 0], [0, 0, 0, -1]]}
    gates |= {"CS": [*cnot[:2], [0, 0, 1, 0], [0, 0, 0, i]], "SWAP": [cnot[0], cnot[3], cnot[1], cnot[2]]}
    return gates | {name + "\u2020": adjoint(gate) for name, gate in gates.items()}


def require(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"FALSE: {complaint}")


def times(left: Any, right: Any) -> Any:
    columns = list(zip(*right, strict=True))
    return [
        [
            sum((a * b for a, b in zip(row, column, strict=True) if a and b), RING(0)) % MODULUS
            for column in columns
        ]
        for row in left
    ]


def scalar(value: Any, size: int) -> Any:
    return [[RING(value) % MODULUS * (i == j) for j in range(size)] for i in range(size)]


def adjoint(matrix: Any) -> Any:
    return [
        [RING(x).compose(z, z ** (ORDER - 1)) % MODULUS for x in column]
        for column in zip(*matrix, strict=True)
    ]


def parse(text: str) -> Any:
    """A word is a list of (letter or word, exponent)."""
    tokens = re.findall(r"\(|(\)|s\d+|P(?:\[[^\]]*\])?)(?:\^(-?\d+))?|(\S)", "" if text == "1" else text)
    stack: list[Any] = [[]]
    for head, exponent, stray in tokens:
        power = int(exponent or 1)
        require(not stray and (head != ")" or (len(stack) > 1 and power >= 0)), f"cannot read {text}")
        if not head:
            stack.append([])
        else:
            base = stack.pop() if head == ")" else head + "^-1" * (power < 0)
            stack[-1].append((base, abs(power)))
    require(len(stack) == 1, f"cannot read {text}")
    return stack[0]


def evaluate(word: Any, place: str, generators: Any, size: int) -> tuple[str, Any]:
    if isinstance(word, str):
        require((place, word) in generators, f"the certificate has no matrix for {word} on {place}")
        return generators[place, word][0], generators[place, word][1]
    result = scalar(1, size)
    for base, exponent in reversed(word):
        start, lap, steps = place, None, 0
        while exponent:
            place, matrix = evaluate(base, place, generators, size)
            result, exponent, steps = times(matrix, result), exponent - 1, steps + 1
            lap = times(matrix, lap) if lap else matrix
            if place == start:  # The ordering is back, so whole laps can be squared.
                laps, exponent = divmod(exponent, steps)
                while laps:
                    result = times(lap, result) if laps % 2 else result
                    lap, laps = times(lap, lap), laps // 2
    return place, result


def prove(claim: dict[str, Any]) -> None:
    generators, start, size, factor = claim["generators"], claim["start"], claim["dimension"], claim["factor"]
    statement = f"{claim['word']} = ({factor}) * {claim['equals']}"
    for (place, letter), (following, matrix) in generators.items():
        if letter.endswith("^-1"):
            back, forward = evaluate(letter[:-3], following, generators, size)
            require(back == place and times(forward, matrix) == scalar(1, size), f"{letter} is no inverse")
    end, left = evaluate(parse(claim["word"]), start, generators, size)
    if gate := claim["gates"].get(claim["equals"]):
        unit = scalar(1, len(gate))
        standard = (standard_gates() | {"I": unit}).get(claim["equals"], gate)
        require(
            times(gate, unit) == times(standard, scalar(1, len(standard))),
            f"that matrix is not {claim['equals']}",
        )
        require(end in claim["states"], f"{claim['word']} ends in another encoding")
        inputs, outputs = claim["states"][start], claim["states"][end]
        for states in (inputs, outputs):
            require(times(adjoint(states), states) == unit, "the states are not orthonormal")
        left, right = times(left, inputs), times(outputs, gate)
        statement += f", with {claim['equals']} = {gate}"
    else:
        other_end, right = evaluate(parse(claim["equals"]), start, generators, size)
        require(end == other_end, f"{statement}: the words end in different orderings")
    require(any(map(any, left)) and left == times(scalar(factor, size), right), statement)
    statement = statement.replace("\u2297", "(x)").replace("\u2020", "dg")
    square = times([[factor]], adjoint([[factor]]))
    require(square == scalar(claim["|factor|^2"], 1), f"|{factor}|^2 is not {claim['|factor|^2']}")
    print(ascii(f"proved: {statement}, where z = exp(2 pi i/{ORDER}) and |factor|^2 = {square[0][0]}")[1:-1])


if __name__ == "__main__":
    require(CLAIMS, "there is no claim")
    for entry in CLAIMS:
        prove(entry)
