"""The claims about Shor's algorithm for N = 15 and a = 11."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from q8double.exact.array import Array
from q8double.exact.number import root_of_unity
from q8double.gates.cliffords import split_two_qubit
from q8double.gates.compiler.compilation import compile_circuit
from q8double.gates.injection import prove_injection
from q8double.gates.standard import CS
from q8double.published.audit.braid_matrices import COMPUTER
from q8double.published.audit.findings import Finding, fact, finding, restated
from q8double.published.circuit import order_two_circuit

_N, _A, _SIZE = 15, 11, 4
_RESULT, _APPENDIX = "Factorisation of 15", "Appendix, Shor's algorithm"


def _distribution(transform: Array) -> list[object]:
    """Of the first register, after the modular exponentiation and this transform."""
    values = [pow(_A, x, _N) for x in range(_SIZE)]
    final = transform @ Array.of([[int(value == v) for v in sorted(set(values))] for value in values]) / 2
    return list((final * final.conjugate()).sum(1).entries())


def findings() -> Iterator[Finding]:
    values = sorted({pow(_A, x, _N) for x in range(_N)})
    yield finding(
        _APPENDIX, fact("The powers of 11 modulo 15 are 1 and 11", values == [1, 11], f"they are {values}")
    )
    bits = (_N - 1).bit_length()
    claim = fact(
        "Each register has n = 2 ceil(log2 N) qubits, which is four for N = 15",
        2 * bits == 4,
        f"that n is {2 * bits}",
    )
    correction = fact(
        "Each register has n = ceil(log2 N) qubits, and both have 2 n", 2 ** (bits - 1) < _N <= 2**bits
    )
    yield finding(
        _APPENDIX, claim, correction, "the formula for n, together with the later 'instead of four'"
    )
    bases = range(2, _N)
    failing = [a for a in bases if all(pow(a, r, _N) != 1 for r in range(1, _N))]
    claim = fact(
        "Any a with 1 < a < N has a period r with a^r = 1 modulo N",
        not failing,
        f"for 15, {failing} have none",
    )
    correction = fact(
        "For 15, those prime to N have one; the others share a factor with it",
        failing == [a for a in bases if gcd(a, _N) > 1],
    )
    yield finding(_APPENDIX, claim, correction, "r is the period that the later gcd needs")
    fourier = Array.of([[root_of_unity(-x * y, _SIZE) for x in range(_SIZE)] for y in range(_SIZE)]) / 2
    peaks = [Fraction(1, 2), 0, Fraction(1, 2), 0]
    printed = _distribution(Array.identity(_SIZE) * fourier.sum(0))
    claim = fact(
        "The formula for the inverse Fourier transform gives the peaks",
        printed == peaks,
        f"with |x'> it gives the weights {printed}",
    )
    yield finding(
        _APPENDIX,
        claim,
        fact("It does with |y> in place of |x'>", _distribution(fourier) == peaks),
        "the state is normalised, and both outcomes of the lower register are kept with their weights",
    )
    claim = fact(
        "Without noise, 0 and 2 each occur half of the time",
        _distribution(fourier) == peaks,
        f"the distribution is {_distribution(fourier)}",
    )
    yield finding(_RESULT, claim, reading="'50% amplitude' is a probability")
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
        COMPUTER, claim, reading="the paper gives no circuit; ours uses two ancillas, at the level of qubits"
    )
    program = compile_circuit(order_two_circuit(_A))
    is_exact = (
        program.proof
        and program.counts.injections == 1
        and program.distribution() == {"00": peaks[0], "10": peaks[2]}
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
