"""q8double side by side with its peers, as a Markdown table."""

import sys
from argparse import ArgumentParser
from pathlib import Path

from measure import REPEATS, compare, heading, median_seconds, whole_processes

FACTORS = 2000


def main(sage_python):
    heading("Work", "Peer", "Peer's time", "Ours", "Ratio", "Target")
    sage = {
        group: median_seconds(group, python=sage_python, script="sage_modular.py") for group in ("Q8", "S4")
    }
    for group, theirs in sage.items():
        compare(
            f"S, T and all fusion rules of D({group})",
            "SageMath",
            theirs,
            median_seconds("modular", group),
            20,
        )
    ours = median_seconds("proofs", "Q8", 1, "deliver")
    compare("All F and R of D(Q8), every axiom proved", "SageMath, its first row", sage["Q8"], ours, 1)
    kinds = ("word", "word_product_by_product", "word_in_domain_matrix")
    ours, unremembered, domain = (median_seconds(kind, FACTORS) / FACTORS for kind in kinds)
    compare("A factor of a random 8×8 word", "sympy DomainMatrix", domain, ours, 5)
    compare(
        "The same", "sympy Matrix with expand", median_seconds("word_in_sympy_matrix", 200) / 200, ours, None
    )
    compare("The same, with no product remembered", "sympy DomainMatrix", domain, unremembered, None)
    command = Path(sys.executable).with_name("q8double")
    commands = [[sys.executable, "-c", "import sympy"], [command, "shor"], [command, "--help"]]
    importing, shor, helping = whole_processes(commands, 2 * REPEATS + 1)
    compare("`q8double shor`, whole process", "`import sympy`", importing, shor, 0.1)
    compare("`q8double --help`", "`import sympy`", importing, helping, 1)


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python that has SageMath")
    main(parser.parse_args().python)
