"""Braids side by side with GAP and TQSim, as a Markdown table."""

import subprocess
from argparse import ArgumentParser

from measure import compare, heading, median_seconds
from workloads import random_word, six_fluxes

from q8double.braids.image.group import gap_matrix

EXCHANGES = 1000


def seconds_in_gap():
    """GAP is given the generators and their inverses, and only its products are timed."""
    space, word = six_fluxes(), random_word(EXCHANGES)
    letters = sorted(set(word))
    script = f"""
        letters := [{", ".join(gap_matrix(space.exchange(k).exact) for k in letters)}];;
        word := {[letters.index(k) + 1 for k in word]};;
        start := Runtime();; product := Product(letters{{word}});; stop := Runtime();;
        Print(stop - start, " ", product = {gap_matrix(space.braid(word).exact)});
    """
    run = subprocess.run(["gap", "-q", "-A"], input=script, capture_output=True, text=True, check=True)
    milliseconds, agrees = run.stdout.split()
    assert agrees == "true"
    return int(milliseconds) / 1000


def main(tqsim_python):
    heading("Work", "Peer", "Peer's time", "Ours", "Ratio", "Target")
    ours = median_seconds("flux_braid", EXCHANGES)
    compare("1,000 exchanges on six anyons D of D(S3), 81 states", "GAP", seconds_in_gap(), ours, 10)
    theirs = median_seconds(python=tqsim_python, script="tqsim_generators.py")
    compare("All generators of 9 Fibonacci anyons", "TQSim", theirs, median_seconds("generators", 9), 20)


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python that has TQSim")
    main(parser.parse_args().python)
