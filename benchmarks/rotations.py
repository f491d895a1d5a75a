"""Rotations as Fibonacci braids, side by side with Qiskit's gridsynth_rz, as Markdown tables."""

import random
import time
from argparse import ArgumentParser
from fractions import Fraction
from statistics import mean

from measure import compare, duration, heading, row
from qiskit.synthesis import gridsynth_rz

from q8double import Fibonacci, FusionSpace, find_braid
from q8double.circuits.reading import named_unitary
from q8double.search.fibonacci.gates import braid_for_gate

QUBIT = FusionSpace(Fibonacci(), "tau tau tau", "tau")
LIMIT_PER_DIGIT = 10.9
COUNT = 40
GENERATOR = random.Random(1)


def angle():
    return GENERATOR.uniform(0, 6.28)


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - start


def beside_qiskit():
    """They take turns, on new angles, so that nothing is remembered. The first round only warms up."""
    rounds = [
        (
            timed(gridsynth_rz, angle(), 1e-10)[1],
            timed(braid_for_gate, named_unitary(f"rz({angle()})"), Fraction(1, 10**10))[1],
            timed(find_braid, f"rz({angle()})", on=QUBIT, within="1e-10")[1],
        )
        for _ in range(COUNT + 1)
    ]
    theirs, proposed, proved = map(mean, zip(*rounds[1:], strict=True))
    heading("Work", "Peer", "Peer's time", "Ours", "Ratio", "Target")
    compare("A rotation within 1e-10", "`gridsynth_rz`", theirs, proposed, 1 / 30)
    compare("The same by `find_braid`, with its proof", "`gridsynth_rz`", theirs, proved, 1 / 30)


def lengths_and_time(gates, digits):
    runs = [timed(find_braid, gate, on=QUBIT, within=f"1e-{digits}") for gate in gates]
    lengths = [found.word.length for found, _ in runs]
    return f"{mean(lengths):.0f} ({min(lengths)} to {max(lengths)})", duration(mean(t for _, t in runs))


def main():
    ArgumentParser(description=__doc__).parse_args()
    beside_qiskit()
    heading("Within", "10.9 a digit", "A rotation about z", "Time", "Any gate", "Time")
    for digits in (3, 7, 10, 20, 30):
        rotations = [f"rz({angle()})" for _ in range(COUNT)]
        gates = [f"u({angle()}, {angle()}, {angle()})" for _ in range(COUNT)]
        cells = *lengths_and_time(rotations, digits), *lengths_and_time(gates, digits)
        row(f"1e-{digits}", round(LIMIT_PER_DIGIT * digits), *cells)


if __name__ == "__main__":
    main()
