"""What one circuit costs on each target of the compiler."""

from fractions import Fraction
from typing import Any

from q8double.circuits.reading import CircuitLike
from q8double.common.errors import IncompleteProofError, InputError
from q8double.compiler.planning.listing import Counts
from q8double.exact.enclosure import rounded_up
from q8double.render.tables.shapes import Cell, Content, Listing, notated, number, prose
from q8double.targets.compiling import TARGETS, compile_circuit


def _bound(bound: Fraction) -> Cell:
    """Rounded up to two digits."""
    if not bound:
        return number(0)
    text = f"{rounded_up(bound, 2):.1e}"
    digits, exponent = text.split("e")
    return Cell(text, rf"{digits} \times 10^{{{int(exponent)}}}", "number")


def costs(circuit: CircuitLike | None, within: Any) -> Content:
    if circuit is None or within is None:
        raise InputError(
            "the table costs needs a circuit, and how near the programs must come: --circuit FILE "
            "--within 1e-3, or circuit= and within= in Python"
        )
    rows = []
    for model in TARGETS:
        compiled = compile_circuit(circuit, model=model, within=within)
        if compiled.bound is None:
            raise IncompleteProofError(f"the program on {model} is not proved: {compiled.proof.witness}")
        rows.append([notated(model), *map(number, compiled.counts), _bound(compiled.bound)])
    caption = (
        "The cost of the circuit on each kind of anyon, with a proved bound on the program's distance from "
        "it. The exchanges are made in every run, and the corrections are the most that outcomes can add. "
        "An injection also takes ancillas and steps, which are not counted."
    )
    return Content(prose(caption), Listing(list(map(prose, ["model", *Counts._fields, "distance"])), rows))
