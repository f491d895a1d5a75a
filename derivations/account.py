"""What a derivation is written with: prose, formulas and proofs, gathered as LaTeX."""

import sys

import sympy

from q8double import Verdict, is_zero, latex


def section(title):
    print(rf"\section{{{title}}}")


def say(text):
    print(text, end="\n\n")


def show(*formulas):
    say(r"\[" + r",\qquad ".join(formulas) + r"\]")


def include(table):
    say(table.latex().replace("[tbp]", "[H]").replace("table*", "table"))


def picture(drawing):
    say(rf"\begin{{center}}{drawing.tikz()}\end{{center}}")


def prove(*verdicts):
    """Print each theorem. One that fails stops the script, so the account cannot hold a false one."""
    for verdict in verdicts:
        if not verdict:
            sys.exit(repr(verdict))
        facts = [f"{verdict.equations:,} equation{'s' * (verdict.equations != 1)}"]
        facts += [
            f"{name} ${latex(value)}$"
            for name in ("phase", "probability")
            if (value := getattr(verdict, name)) is not None
        ]
        say(rf"\proved{{{latex(verdict)}}}{{{'; '.join(facts)}}}")


def prove_equal(statement, left, right):
    difference = sympy.Matrix([left - right])
    prove(Verdict(statement, is_zero(difference), len(difference)))
