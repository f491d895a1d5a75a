"""Writing a model as a folder of decimals, in the unitary gauge if it has one."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import numpy as np
from flint import acb, arb, ctx

from q8double.categories.category import Category
from q8double.categories.vertices import Vertices
from q8double.common.errors import InputError, unknown
from q8double.common.files import FilePath, write_atomically
from q8double.exact.array import Ints
from q8double.exact.balls import approximate, nearest_integer
from q8double.exact.integer_systems import SparseRows
from q8double.exact.pooled import Pooled, combine_keys, spread
from q8double.files.tables.layouts import (
    ANYON_WIKI,
    CATEGORY_DATA,
    F_INDICES,
    R_INDICES,
    WRITTEN_NAMES,
    TableLayout,
    reordered,
)
from q8double.files.tables.pivotal import TODAYS
from q8double.gauges.action import exponents

PLACES = 64
_BITS = 1024
_BLOCK = "a b c d e f"
_LAYOUTS = {"categorydata": CATEGORY_DATA, "anyonwiki": ANYON_WIKI}
_CONVENTION = f"The pivotal coefficients p give the quantum dimensions as {TODAYS.formula}.\n"


def _numeral(x: arb) -> str:
    scaled = nearest_integer(x * 10**PLACES)
    whole, fraction = divmod(abs(scaled), 10**PLACES)
    return f"{'-' if scaled < 0 else ''}{whole}.{fraction:0{PLACES}d}" if scaled else "0"


def _numerals(x: acb) -> list[str]:
    return [_numeral(x.real), _numeral(x.imag)]


def _normalised(category: Category, values: Pooled, powers: SparseRows) -> list[list[str]]:
    """The symbols when each vertex is divided by its length, if it has one."""
    if (norms := category.vertex_norms) is None:
        scales, length_ids = [acb(1)], np.zeros(len(category.vertices), dtype=np.int64)
    else:
        pooled = Pooled.of(norms)
        scales, length_ids = [approximate(n).rsqrt() for n in pooled.values.entries()], pooled.ids
    decimals, lengths = list(map(cache(approximate), values.values.entries())), length_ids[powers.columns]
    _, first, case = np.unique(combine_keys(values.ids, *lengths.T), return_index=True, return_inverse=True)
    texts = []
    for row in first.tolist():
        x = decimals[values.ids[row]]
        for length, power in zip(lengths[row].tolist(), powers.coefficients[row].tolist(), strict=True):
            x = x * scales[length] ** power
        if not x.is_finite():
            raise InputError(f"{category.name} has a vertex of length 0")
        texts.append(_numerals(x))
    return [texts[k] for k in case.tolist()]


def _pivotal(category: Category) -> list[list[str]]:
    """p[a] = d[a] F[dual a, a, dual a, dual a; 1, 1], in the gauge of the numbers that are written."""
    norms, number = category.vertex_norms, category.vertices.number
    coefficients = []
    for a, dual in enumerate(category.duals.tolist()):
        p = approximate(category.dimensions[a] * category.f_matrix(dual, a, dual, dual).entry(0, 0))
        if norms is not None:
            left = norms.entry(int(number(dual, a, 0))) * norms.entry(int(number(0, dual, dual)))
            right = norms.entry(int(number(a, dual, 0))) * norms.entry(int(number(dual, 0, dual)))
            p = p * approximate(right / left).sqrt()
        coefficients.append(_numerals(p))
    return coefficients


def _with_empty_blocks(fusion: Ints, f: Ints, numbers: list[list[str]]) -> tuple[Ints, list[list[str]]]:
    """Add a 0 for each allowed F[a, b, c, d; e, f] without a row: other programs look up every one."""
    channels = Vertices(np.minimum(fusion, 1))
    abe, ecd = channels.left_trees(np.arange(channels.row_count))
    bc = channels.b[abe] * channels.rank + channels.b[ecd]
    tree, bcf = spread(channels.by_pair[bc], channels.by_pair[bc + 1])
    a, d, e = channels.a[abe[tree]], channels.c[ecd[tree]], channels.c[abe[tree]]
    b, c, g = channels.a[bcf], channels.b[bcf], channels.c[bcf]
    allowed = np.column_stack([a, b, c, d, e, g])[fusion[a, g, d] > 0]

    keys = combine_keys(*np.concatenate([reordered(f, F_INDICES, _BLOCK), allowed]).T)
    empty = allowed[~np.isin(keys[len(f) :], keys[: len(f)])]
    return np.concatenate([f, reordered(empty, _BLOCK, F_INDICES)]), numbers + [["0", "0"]] * len(empty)


def _lines(layout: TableLayout, labels: Ints, numbers: Iterable[list[str]]) -> Iterator[str]:
    for row, number in zip(labels + 1, numbers, strict=True):
        yield layout.separator.join([*map(str, row.tolist()), *number]) + "\n"


def _contents(category: Category, layout: TableLayout) -> dict[str, Iterator[str]]:
    symbols, channels = category.symbols, np.argwhere(category.fusion)
    counts = np.column_stack([channels, category.fusion[category.fusion > 0] - 1])
    f, r = symbols.f_indices().astype(np.int64), symbols.r_indices() if category.is_braided else None
    f_numbers = _normalised(category, symbols.f.values, exponents(category.vertices, f))
    f, f_numbers = _with_empty_blocks(category.fusion, f, f_numbers)
    contents = {
        "N": _lines(layout, reordered(counts, "a b c N", layout.fusion[0]), [[]] * len(counts)),
        "F": _lines(layout, reordered(f, F_INDICES, layout.f[0]), f_numbers),
    }
    if r is not None:
        r_numbers = _normalised(category, symbols.r.values, exponents(category.vertices, f[:0], r))
        contents["R"] = _lines(layout, reordered(r, R_INDICES, layout.r[0]), r_numbers)
    if "pivotal" in layout.patterns:
        contents["pivotal"] = _lines(layout, np.arange(category.rank)[:, None], _pivotal(category))
        contents["convention"] = iter([_CONVENTION])
    return contents


def require_writable_folder(path: FilePath, layout: str, *inputs: FilePath | None) -> None:
    """Refuse a path unless it is new, an empty folder, or holds only files that this layout writes."""
    if layout not in _LAYOUTS:
        raise unknown("layout", layout, ["json", *_LAYOUTS])
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if not target.exists():
        return
    if not target.is_dir():
        raise InputError(f"cannot write {path}: it is a file, and this layout is a folder")
    if any(Path(os.path.realpath(source)).is_relative_to(target) for source in inputs if source):
        raise InputError(f"cannot write {path}: that would overwrite the input")
    if Path.cwd().is_relative_to(target):
        raise InputError(f"cannot write {path}: that would replace the working folder; name a new one")
    files = {target / name for name in WRITTEN_NAMES[layout].values()}
    folders = {file.parent for file in files}
    for found in target.rglob("*"):
        if found.is_symlink() or found not in (folders if found.is_dir() else files):
            raise InputError(
                f"cannot write {path}: it holds {found.relative_to(target)}, which no such export holds"
            )


def _replace_folder(target: Path, files: dict[str, Iterator[str]]) -> None:
    """Fill a folder beside the target and rename it, so that old and new files never mix."""
    draft = target.with_name(f".q8double-{secrets.token_hex(6)}.tmp")
    old = draft.with_suffix(".old")
    try:
        for name, lines in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(draft / name, lines)
        if target.exists():
            shutil.copymode(target, draft)
            target.rename(old)
        draft.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)


def export_folder(category: Category, path: FilePath, layout: str) -> None:
    """Write the category in the layout "categorydata" or "anyonwiki"."""
    require_writable_folder(path, layout)
    if _LAYOUTS[layout] is ANYON_WIKI and category.fusion.max() > 1:
        raise InputError(
            f"{category.name} has fusion multiplicities, for which the AnyonWiki's layout has no columns; "
            "the layout categorydata has"
        )
    with ctx.workprec(_BITS):
        contents = _contents(category, _LAYOUTS[layout])
    files = {WRITTEN_NAMES[layout][part]: lines for part, lines in contents.items()}
    try:
        _replace_folder(Path(os.path.realpath(path)), files)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
