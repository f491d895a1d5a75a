"""Which files a folder of each layout holds, and what their columns mean."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from q8double.categories.category import MAX_F_ENTRIES, MAX_RANK
from q8double.common.errors import InputError, LimitError, listed, located
from q8double.common.files import require_size
from q8double.exact.array import Ints
from q8double.exact.pooled import combine_keys
from q8double.files.tables.decimals import MAX_FILE_BYTES, Rows, read_rows
from q8double.files.tables.precision import Measured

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
    """The pattern of each file's name, and the columns that it may have. The first are those written."""

    title: str
    patterns: dict[str, str]
    fusion: tuple[str, ...]
    f: tuple[str, ...]
    r: tuple[str, ...]
    separator: str


CATEGORY_DATA = TableLayout(
    "CategoryData.jl",
    {"N": "N.txt", "F": "F.txt", "R": "R.txt"},
    ("a b c N", "a b c"),
    ("a b c d alpha e beta mu f nu", "a b c d e f alpha beta mu nu", "a b c d e f"),
    ("a b c mu nu", "a b c"),
    " ",
)
ANYON_WIKI = TableLayout(
    "the AnyonWiki",
    {"N": "*_structconst.txt", "F": "*_pentsol.txt", "R": "*_hexsol.txt", "pivotal": "*_pivsol.txt"},
    ("a b c",),
    ("a b c d e f",),
    ("a b c",),
    "\t",
)
WRITTEN_NAMES = {
    "categorydata": CATEGORY_DATA.patterns,
    "anyonwiki": {
        "N": "ring_structconst.txt",
        "F": "cat_1_1_1/1_1_1_pentsol.txt",
        "R": "cat_1_1_1/1_1_1_hexsol.txt",
        "pivotal": "cat_1_1_1/1_1_1_pivsol.txt",
        "convention": "cat_1_1_1/convention.md",
    },
}


@dataclass(frozen=True, eq=False)
class DecimalTable:
    """What a folder says, with the indices in the package's order.

    An early export is one of release 0.2.0, which wrote the older pivotal convention and no note on it.
    """

    name: str
    fusion: Ints
    f: Rows
    r: Rows | None
    pivotal: Rows | None
    is_early_export: bool

    @cached_property
    def numbers(self) -> set[Measured]:
        """The distinct numbers of all files."""
        return {x for rows in (self.f, self.r, self.pivotal) if rows is not None for x in rows.distinct}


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


def _as_wide_as(rows: Rows, choices: tuple[str, ...]) -> list[str]:
    return [columns for columns in choices if len(columns.split()) == rows.labels.shape[1]]


def _fusion(path: Path, choices: tuple[str, ...]) -> Ints:
    rows = read_rows(path, choices, MAX_VERTICES)
    _require_distinct(rows, rows.labels[:, :3])
    (columns,) = _as_wide_as(rows, choices)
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


def _most_rows(fusion: Ints) -> int:
    """No fewer than there are symbols, with room for a few stray rows, so that an error can name them."""
    trees = int(fusion.sum(axis=(0, 1), dtype=np.int64) @ fusion.sum(axis=(1, 2), dtype=np.int64))
    if trees > MAX_F_ENTRIES:
        raise LimitError(f"the fusion rules call for more than the limit of {MAX_F_ENTRIES:,} F symbols")
    longest_row = int(fusion.sum(axis=2).max()) * int(fusion.max())
    return min(trees * longest_row + MAX_VERTICES, MAX_F_ENTRIES)


def _symbols(path: Path, choices: tuple[str, ...], indices: str, fusion: Ints, most_rows: int) -> Rows:
    """The rows in the one order of the columns that the fusion rules allow."""
    rows = read_rows(path, [f"{columns} Re Im" for columns in choices], most_rows)
    orders = _as_wide_as(rows, choices)
    if "mu" not in orders[0] and fusion.max() > 1:
        raise InputError(
            f"{path}: the fusion rules have multiplicities, and {orders[0]} has no index for them"
        )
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
    rows = read_rows(path, ["a Re Im"], MAX_RANK)
    if sorted(rows.labels[:, 0].tolist()) != list(range(rank)):
        raise InputError(f"{path} must have one line for each of the labels 1 to {rank}")
    return rows


def _is_early_export(files: dict[str, Path]) -> bool:
    written = {part: Path(name).name for part, name in WRITTEN_NAMES["anyonwiki"].items()}
    has_written_names = all(path.name == written[part] for part, path in files.items())
    return has_written_names and not files["F"].with_name(written["convention"]).exists()


def read_table(folder: Path) -> DecimalTable:
    """The table in a folder of either layout. This checks its form, and none of its numbers."""
    try:
        inner = _category_folder(folder)
        layout = CATEGORY_DATA if _only(inner, CATEGORY_DATA.patterns["F"]) else ANYON_WIKI
        files = _files(inner, layout)
        for path in files.values():
            require_size(path, MAX_FILE_BYTES)
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
    fusion = _fusion(files["N"], layout.fusion)
    with located(str(folder)):
        most_rows = _most_rows(fusion)
    f = _symbols(files["F"], layout.f, F_INDICES, fusion, most_rows)
    r = _symbols(files["R"], layout.r, R_INDICES, fusion, most_rows) if "R" in files else None
    pivotal = _pivotal(files["pivotal"], len(fusion)) if "pivotal" in files else None
    name = inner.resolve().name
    if layout is ANYON_WIKI:
        name = f"{files['N'].name.rpartition('_')[0]}/{name}"
    name = name if name.isprintable() else repr(name)[1:-1]
    return DecimalTable(name, fusion, f, r, pivotal, _is_early_export(files))
