"""The textbook algorithm on plain qubits, in floating point, with no anyons."""

import numpy as np

from q8double.shor.noise import Run

MAX_TEXTBOOK_N = 511


def run_on_qubits(n: int, a: int) -> Run:
    """The first register has twice the bits of N. Each value of a^x mod N is one row of amplitudes."""
    size = 1 << 2 * n.bit_length()
    powers, square = np.ones(1, dtype=np.int64), a
    while len(powers) < size:
        powers, square = np.concatenate([powers, powers * square % n]), square * square % n
    probabilities = np.zeros(size)
    for value in np.unique(powers):
        probabilities += np.abs(np.fft.fft(powers == value) / size) ** 2
    return Run(0.0, tuple(probabilities.tolist()), (0.0,) * size)
