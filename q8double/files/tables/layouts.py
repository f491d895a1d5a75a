"""Which files a folder of each layout holds, and what their columns mean."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from q8double.categories.category import MAX_RANK
from q8double.common.errors import InputError, LimitError, listed
from q8double.exact.array import Ints
from q8double.exact.pooled import combine_keys
from q8double.files.tables.decimals import Rows, read_rows

MAX_VERTICES = 100_000

# The package's own order of the indices. An index that a layout leaves out is the first.
F_INDICES = "a b c d e alpha beta f mu nu"
R_INDICES = "a b c mu nu"
_VERTICES_OF = {
    F_INDICES: ("a b e alpha", "e c d beta", "b c f mu", "a f d nu"),
    R_INDICES: ("a b c mu", "b a c nu"),
}
# Files that could be a misnamed part of a table, and those among them that are not.
_LOOKS_LIKE_DATA = re.compile(r"(?i).*\.(txt|dat|csv|tsv)(\..*)?|[NFR]")
_IS_PROSE = re.compile(r"(?i)(\.|licen[cs]e|readme|copying|citation|notes).*")


@dataclass(frozen=True)
class TableLayout:
    """The pattern of each file's name, and its columns. The first order of F's columns is the one written."""

    title: str
    patterns: dict[str, str]
    fusion: str
    f_orders: tuple[str, ...]
    r: str
    separator: str


CATEGORY_DATA = TableLayout(
    "CategoryData.jl",
    {"N": "N.txt", "F": "F.txt", "R": "R.txt"},
    "a b c N",
    ("a b c d alpha e beta mu f nu", "a b c d e f alpha beta mu nu"),
    "a b c mu nu",
    " ",
)
ANYON_WIKI = TableLayout(
    "the AnyonWiki",
    {"N": "*_structconst.txt", "F": "*_pentsol.txt", "R": "*_hexsol.txt", "pivotal": "*_pivsol.txt"},
    "a b c",
    ("a b c d e f",),
    "a b c",
    "\t",
)


@dataclass(frozen=True, eq=False)
class DecimalTable:
    """What a folder says, with the indices in the package's order."""

    name: str
    fusion: Ints
    f: Rows
    r: Rows | None
    pivotal: Rows | None


def reordered(labels: Ints, given: str, wanted: str) -> Ints:
    columns = dict(zip(given.split(), labels.T, strict=True))
    return np.column_stack([columns.get(name, np.zeros_like(labels[:, 0])) for name in wanted.split()])


def _only(folder: Path, pattern: str) -> Path | None:
    found = sorted(path for path in folder.glob(pattern) if not path.name.startswith("."))
    if len(found) > 1:
        raise InputError(f"{folder} holds several files {pattern}: {listed(path.name for path in found)}")
    return found[0] if found else None


def _category_folder(folder: Path) -> Path:
    """The folder itself, or its one category if it is the AnyonWiki's folder of a fusion ring."""
    if any(_only(folder, layout.patterns["F"]) for layout in (CATEGORY_DATA, ANYON_WIKI)):
        return folder
    inner = sorted({path.parent for path in folder.glob(f"*/{ANYON_WIKI.patterns['F']}")})
    if len(inner) > 1:
        raise InputError(f"{folder} holds several categories; name one: {listed(p.name for p in inner)}")
    if not inner:
        raise InputError(
            f"{folder} is a folder without a table: it holds neither F.txt, as for {CATEGORY_DATA.title}, "
            f"nor a file *_pentsol.txt, as for {ANYON_WIKI.title}"
        )
    return inner[0]


def _files(folder: Path, layout: TableLayout) -> dict[str, Path]:
    files = {part: path for part, pattern in layout.patterns.items() if (path := _only(folder, pattern))}
    for path in sorted(set(folder.iterdir()) - set(files.values())):
        if path.is_file() and _LOOKS_LIKE_DATA.fullmatch(path.name) and not _IS_PROSE.match(path.name):
            raise InputError(
                f"{path} is no part of the layout of {layout.title} ({listed(layout.patterns.values())}); "
                "rename it or move it away"
            )
    if layout is ANYON_WIKI:
        if len({path.name.rpartition("_")[0] for part, path in files.items() if part != "N"}) > 1:
            raise InputError(f"the files in {folder} are named for different categories")
        if "N" not in files and (above := _only(folder.resolve().parent, layout.patterns["N"])):
            files["N"] = above
    if "N" not in files:
        places = "it or the folder above" if layout is ANYON_WIKI else "it"
        raise InputError(f"{folder} has no fusion rules: there is no {layout.patterns['N']} in {places}")
    return files


def _require_distinct(rows: Rows, indices: Ints) -> None:
    _, first = np.unique(combine_keys(*indices.T), return_index=True)
    if len(first) < len(indices):
        repeated = np.setdiff1d(np.arange(len(indices)), first)[0]
        raise InputError(f"{rows.where(repeated)}: an earlier line has the same labels")


def _fusion(path: Path, columns: str) -> Ints:
    rows = read_rows(path, columns)
    _require_distinct(rows, rows.labels[:, :3])
    a, b, c, extra = reordered(rows.labels, columns, "a b c N").T
    rank = int(rows.labels[:, :3].max()) + 1
    if rank > MAX_RANK or (extra + 1).sum() > MAX_VERTICES:
        raise LimitError(f"{path} is past the limits of {MAX_RANK} anyons and {MAX_VERTICES:,} vertices")
    fusion = np.zeros((rank,) * 3, dtype=np.int32)
    fusion[a, b, c] = extra + 1
    return fusion


def _forbidden(labels: Ints, indices: str, fusion: Ints) -> Ints:
    """Which rows name a vertex that does not exist."""
    forbidden = np.zeros(len(labels), dtype=bool)
    for vertex in _VERTICES_OF[indices]:
        columns = reordered(labels, indices, vertex)
        a, b, c = np.minimum(columns[:, :3], len(fusion) - 1).T
        forbidden |= (columns[:, :3] >= len(fusion)).any(axis=1) | (columns[:, 3] >= fusion[a, b, c])
    return forbidden


def _symbols(path: Path, orders: tuple[str, ...], indices: str, fusion: Ints) -> Rows:
    """The rows in the one order of the columns that the fusion rules allow."""
    rows = read_rows(path, f"{orders[0]} Re Im")
    _require_distinct(rows, rows.labels)
    readings = {order: reordered(rows.labels, order, indices) for order in orders}
    faults = {order: _forbidden(labels, indices, fusion) for order, labels in readings.items()}
    best = min(orders, key=lambda order: faults[order].sum())
    if faults[best].any():
        where = rows.where(int(faults[best].argmax()))
        raise InputError(f"{where}: the fusion rules allow no such symbol, with the columns {best}")
    if any(not faults[order].any() and (readings[order] != readings[best]).any() for order in orders):
        raise InputError(f"{path}: the columns could be {' or '.join(orders)}")
    return replace(rows, labels=readings[best])


def _pivotal(path: Path, rank: int) -> Rows:
    rows = read_rows(path, "a Re Im")
    if sorted(rows.labels[:, 0].tolist()) != list(range(rank)):
        raise InputError(f"{path} must have one line for each of the labels 1 to {rank}")
    return rows


def read_table(folder: Path) -> DecimalTable:
    """The table in a folder of either layout. This checks its form, and none of its numbers."""
    try:
        inner = _category_folder(folder)
        layout = CATEGORY_DATA if _only(inner, CATEGORY_DATA.patterns["F"]) else ANYON_WIKI
        files = _files(inner, layout)
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
    fusion = _fusion(files["N"], layout.fusion)
    f = _symbols(files["F"], layout.f_orders, F_INDICES, fusion)
    r = _symbols(files["R"], (layout.r,), R_INDICES, fusion) if "R" in files else None
    pivotal = _pivotal(files["pivotal"], len(fusion)) if "pivotal" in files else None
    name = inner.resolve().name
    if layout is ANYON_WIKI:
        name = f"{files['N'].name.rpartition('_')[0]}/{name}"
    return DecimalTable(name if name.isprintable() else repr(name)[1:-1], fusion, f, r, pivotal)
