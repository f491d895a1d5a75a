"""The hexagon equations and the ribbon relation."""

from q8double.axioms.generators import Anyons, count_equations
from q8double.axioms.rewriting import TERMS_AT_ONCE, Terms, rows_with, spread_of_moves, witness
from q8double.categories.category import Category
from q8double.categories.dimensions import has_dimensions
from q8double.categories.symbols import Move, vertex_move
from q8double.common.errors import InputError, LimitError
from q8double.common.progress import track
from q8double.common.reduced import extended
from q8double.common.verdict import Checks, Verdict, decide
from q8double.exact.array import Array
from q8double.exact.matrices import compare, inverse
from q8double.exact.number import ZERO

_Blocks = dict[tuple[int, int, int], Array]


def _hexagons(category: Category, r: Move, middle: Anyons) -> Checks:
    """Moving a past b and c together equals moving it past b and then past c, for each b in `middle`."""
    symbols, every = category.symbols, tuple(range(category.rank))
    rows, step = (
        rows_with(symbols, (every, middle, every)),
        max(1, TERMS_AT_ONCE // spread_of_moves(symbols) ** 2),
    )
    for first in track(range(0, len(rows), step), "hexagons"):
        start = Terms.of(*symbols.vertices.left_trees(rows[first : first + step]))
        together = start.recoupled(symbols, 0, 1).exchanged(r, 1).recoupled(symbols, 0, 1)
        one_by_one = start.exchanged(r, 0).recoupled(symbols, 0, 1).exchanged(r, 0)
        yield 0, witness(symbols, category.anyon_names, start, together, one_by_one)
    yield count_equations(category.fusion, (every, middle, every)), None


def _mirror_hexagons(category: Category, blocks: _Blocks, middle: Anyons) -> Checks:
    inverses = []
    for (a, b, c), block in blocks.items():
        try:
            inverses.append((b, a, c, inverse(block)))
        except InputError:
            yield 0, f"R[{category.named(a, b, c)}] is singular"
    yield from _hexagons(category, vertex_move(category.vertices, inverses), middle)


def _ribbon(category: Category, blocks: _Blocks) -> Checks:
    try:
        twists, dimensions = category.twists, category.dimensions
    except LimitError:
        raise
    except InputError as reason:
        yield 0, str(reason)
        return
    for (a, b, c), block in blocks.items():
        where = f"R^(ab)_c R^(ba)_c theta_a theta_b = theta_c at {category.named(a, b, c)}"
        full_turn = block @ blocks[b, a, c] * (twists[a] * twists[b])
        yield compare(full_turn, Array.identity(len(block)) * twists[c], where)
    for a in range(category.rank):
        trace = sum((dimensions[c] * blocks[a, a, c].trace().entry() for c in category.outcomes(a, a)), ZERO)
        where = f"sum_c d_c tr R^(aa)_c = d_a theta_a at {category.named(a)}"
        yield compare(Array.of(trace), Array.of(dimensions[a] * twists[a]), where)


def prove_braiding(category: Category, generators: Anyons | None = None) -> list[Verdict]:
    """Give anyons that generate all only if F is proved invertible and to satisfy every pentagon."""
    # Read from the table that the hexagons use, whichever way the model computes single matrices.
    blocks = {channel: Category.r_matrix(category, *channel) for channel in category.channels()}
    middle = generators or tuple(range(category.rank))
    hexagons = [
        decide("every hexagon equation holds for R", _hexagons(category, category.symbols.r, middle)),
        decide(
            "every hexagon equation holds for the inverse of R", _mirror_hexagons(category, blocks, middle)
        ),
    ]
    reduction = "by the pentagon, those whose middle anyon is a generator imply the rest"
    verdicts = [extended(verdict, category.f_entry_count, reduction) for verdict in hexagons]
    if has_dimensions(category):
        verdicts.append(
            decide("the ribbon relation holds, and R gives the twists", _ribbon(category, blocks))
        )
    return verdicts
