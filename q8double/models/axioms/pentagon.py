"""Every pentagon equation, in independent parts that stream in bounded memory."""

from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import closing
from typing import NamedTuple

import numpy as np

from q8double.common.errors import IncompleteProofError
from q8double.common.progress import track
from q8double.common.verdict import Verdict
from q8double.exact.array import Ints
from q8double.exact.pooled import batches
from q8double.models.axioms.rewriting import TERMS_AT_ONCE, Terms, spread_of_moves, witness
from q8double.models.category import Category
from q8double.models.symbols import Symbols

# Each part sends the symbols to a worker, so parts are few; each still makes the progress bar move.
_MAX_PARTS = 256
_MAX_TABLE = 16_000_000
_MIN_PARTS = 8
_BATCHES_PER_PART = 100


class Part(NamedTuple):
    """What a worker reports: the rows of F it began from, the trees it proved, and any failure."""

    rows: tuple[int, int]
    trees: int
    witness: str | None


def _trees_per_row(symbols: Symbols, start: int, stop: int) -> Ints:
    v = symbols.vertices
    return np.asarray(np.diff(v.by_left)[v.c[v.left_trees(np.arange(start, stop))[1]]])


def _trees_at_once(symbols: Symbols) -> int:
    return max(1, TERMS_AT_ONCE // spread_of_moves(symbols) ** 3)


def prove_part(symbols: Symbols, names: Sequence[str], rows: tuple[int, int]) -> Part:
    """From each tree ((a b) c) d whose first two vertices are one of these rows, both ways to a (b (c d))."""
    # A table of products pays off only in a proof with many more terms than the table has.
    trees, table_limit = 0, min(_MAX_TABLE, 16 * len(symbols.f.values.ids))
    for first, last in batches(_trees_per_row(symbols, *rows), _trees_at_once(symbols)):
        ab, abc = symbols.vertices.left_trees(np.arange(rows[0] + first, rows[0] + last))
        owner, abcd = symbols.vertices.continuing(abc)
        start = Terms.of(ab[owner], abc[owner], abcd)._replace(table_limit=table_limit)
        two = start.recoupled(symbols, 1, 2).recoupled(symbols, 0, 2).reordered(1, 0, 2)
        three = start.recoupled(symbols, 0, 1).recoupled(symbols, 1, 2).recoupled(symbols, 0, 1)
        if failure := witness(symbols, names, start, two, three):
            return Part(rows, trees, failure)
        trees += len(abcd)
    return Part(rows, trees, None)


def _run(
    symbols: Symbols, names: Sequence[str], ranges: list[tuple[int, int]], executor: Executor
) -> Generator[Part, None, None]:
    futures = []
    try:
        for rows in ranges:
            futures.append(executor.submit(prove_part, symbols, names, rows))
        for future in as_completed(futures):
            yield future.result()
    except Exception as error:
        if isinstance(error, BrokenExecutor):
            futures.clear()  # It fails them itself, and cancelling them meanwhile can hang it.
        raise IncompleteProofError(f"a part of the pentagon proof was lost ({error!r})") from error
    finally:
        for future in futures:
            future.cancel()


def prove_pentagons(category: Category, executor: Executor | None = None) -> Verdict:
    """The verdict is "proved" only after every part has reported, and their trees add up to all trees."""
    symbols, names = category.symbols, list(category.anyon_names)
    statement = "every pentagon equation holds"
    costs = _trees_per_row(symbols, 0, symbols.vertices.row_count)
    total = int(costs.sum())
    count = min(_MAX_PARTS, max(_MIN_PARTS, total // (_BATCHES_PER_PART * _trees_at_once(symbols))))
    ranges = batches(costs, -(-total // count))
    parts = (
        _run(symbols, names, ranges, executor)
        if executor
        else (prove_part(symbols, names, r) for r in ranges)
    )
    proved = {}
    with closing(parts):
        for part in track(parts, "pentagons", len(ranges)):
            if part.witness is not None:
                return Verdict(statement, False, witness=part.witness)
            proved[part.rows] = part.trees
    if sorted(proved) != ranges or sum(proved.values()) != total:
        raise IncompleteProofError("the parts of the pentagon proof do not cover every tree")
    return Verdict(statement, True, category.pentagon_count)
