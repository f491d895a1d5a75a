"""The claims about Shor's algorithm for N = 15 and a = 11."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import gcd

from q8double.circuits.cliffords import split_two_qubit
from q8double.circuits.gates import CS
from q8double.circuits.injection import prove_injection
from q8double.circuits.reading import read_circuit
from q8double.common.errors import listed
from q8double.common.verdict import Verdict
from q8double.compiler.compilation import compiled
from q8double.exact.array import Array
from q8double.exact.number import root_of_unity
from q8double.q8.paper.audit.braid_matrices import COMPUTER
from q8double.q8.paper.audit.findings import Finding, fact, finding, on_paper, remarked, restated
from q8double.q8.paper.circuit import order_two_circuit
from q8double.q8.paper.printed import Paper
from q8double.q8.target import quaternion_target

_N, _A, _SIZE = 15, 11, 4
_RESULT, _APPENDIX = "Factorisation of 15", "Appendix, Shor's algorithm"
_PEAKS = [Fraction(1, 2), 0, Fraction(1, 2), 0]


def _distribution(transform: Array) -> list[object]:
    """Of the first register, after the modular exponentiation and this transform."""
    values = [pow(_A, x, _N) for x in range(_SIZE)]
    final = transform @ Array.of([[int(value == v) for v in sorted(set(values))] for value in values]) / 2
    return list((final * final.conjugate()).sum(1).entries())


def _inverse_fourier() -> Array:
    return Array.of([[root_of_unity(-x * y, _SIZE) for x in range(_SIZE)] for y in range(_SIZE)]) / 2


def _fourier_formula(paper: Paper) -> Verdict:
    """With |x'> as its ket, the sum over y only weights each state."""
    fourier = _inverse_fourier()
    transforms = {"|y>": fourier, "|x'>": Array.identity(_SIZE) * fourier.sum(0)}
    weights = _distribution(transforms[paper.symbols["ket after the Fourier transform"]])
    return fact(
        "The formula for the inverse Fourier transform gives the peaks",
        weights == _PEAKS,
        f"the outcomes 0, 1, 2, 3 get the weights {listed(weights)}, not {listed(_PEAKS)}",
    )


def _register_size() -> Finding:
    total = 2 * (_N - 1).bit_length()
    claim = fact(
        "The registers have 2 ceil(log2 N) qubits, which is four each for N = 15",
        total == 2 * 4,
        f"that is {total} qubits",
    )
    return remarked(
        finding(_APPENDIX, claim, reading="the number counts both registers, as the next sentence says"),
        "wording",
        "n = 2 ceil(log2 N) counts the qubits of both registers, while the formulas use n for one.",
    )


def _periods() -> Finding:
    bases = range(2, _N)
    periodic = [a for a in bases if any(pow(a, r, _N) == 1 for r in range(1, _N))]
    claim = fact(
        "Any a with 1 < a < N has a period r with a^r = 1 modulo N",
        periodic == [a for a in bases if gcd(a, _N) == 1],
        f"for 15, these have one: {listed(periodic)}",
    )
    return remarked(
        finding(_APPENDIX, claim, reading="a is prime to N, as is usual; tested for N = 15"),
        "wording",
        "The base a is taken prime to N, as is usual. Any other a gives a factor at once.",
    )


def findings(paper: Paper) -> Iterator[Finding]:
    values = sorted({pow(_A, x, _N) for x in range(_N)})
    yield finding(
        _APPENDIX, fact("The powers of 11 modulo 15 are 1 and 11", values == [1, 11], f"they are {values}")
    )
    yield _register_size()
    yield _periods()
    reading = "the state is normalised, and both outcomes of the lower register are kept with their weights"
    yield on_paper(paper, _APPENDIX, _fourier_formula, reading)
    weights = _distribution(_inverse_fourier())
    claim = fact(
        "Without noise, 0 and 2 each occur half of the time",
        weights == _PEAKS,
        f"the distribution is {listed(weights)}",
    )
    yield remarked(
        finding(_RESULT, claim, reading="'50% amplitude' is a probability"),
        "wording",
        "“50% amplitude” is read as a probability.",
    )
    period = Fraction(2, _SIZE).denominator
    factors = [gcd(_A ** (period // 2) + sign, _N) for sign in (1, -1)]
    yield finding(
        _RESULT,
        fact(
            "The outcome 2 gives the period 2, and the factors 3 and 5",
            (period, factors) == (2, [3, 5]),
            f"it gives {period} and {factors}",
        ),
    )
    claim = fact(
        "The controlled-pi/2 gate is not among those that braiding gives",
        split_two_qubit(CS) is None,
        "it is a Clifford gate",
    )
    yield finding(COMPUTER, claim, reading="it is no Clifford gate, as all the compiled ones are")
    claim = restated(
        "The controlled-pi/2 gate can be had from ancilla states and measurement", prove_injection("CS")
    )
    yield finding(
        COMPUTER,
        replace(claim, notes=()),
        reading="the paper gives no circuit; ours uses two ancillas, at the level of qubits",
    )
    program = compiled(quaternion_target(), read_circuit(order_two_circuit(_A)))
    is_exact = (
        program.proof
        and program.counts.injections == 1
        and program.distribution() == {"00": _PEAKS[0], "10": _PEAKS[2]}
    )
    claim = fact(
        "All gates of the circuit but one are compiled exactly, on two qubits a register",
        is_exact,
        "the compiled circuit fails",
    )
    yield finding(
        "Abstract",
        claim,
        reading="on 12 real anyons, with our CNOT, which needs charge measurements as well as braids",
    )
