"""A model from a folder of decimals. Its values are proposed here, and `verify_model` judges them."""

from contextlib import suppress
from math import lcm
from pathlib import Path

import numpy as np

from q8double.axioms.gauge import prove_gauge
from q8double.categories.category import MAX_F_ENTRIES
from q8double.categories.tabulated import Gram, TabulatedCategory
from q8double.common.errors import IncompleteProofError, InputError, LimitError
from q8double.common.files import FilePath
from q8double.common.verdict import Checks, Report, decide
from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic
from q8double.exact.root_basis import field_degree
from q8double.exact.sign import is_positive
from q8double.files.tables.layouts import DecimalTable, read_table
from q8double.files.tables.recognition import Recognised, recognise
from q8double.gauges.lengths import candidate_lengths
from q8double.models.model import AnyonModel

MAX_TABLE_FIELD_DEGREE = 256


class RecognisedCategory(TabulatedCategory):
    """The exact values that a table's decimals were taken for."""

    def __init__(
        self,
        table: DecimalTable,
        found: Recognised,
        dimensions: list[Cyclotomic] | None,
        gram: Gram | None = None,
    ) -> None:
        places: dict[Cyclotomic, int] = {}
        ids = np.array([places.setdefault(x, len(places)) for x in found.values])
        f_count = len(found.labels[0])
        f = np.column_stack([found.labels[0], ids[:f_count]])
        r = None if table.r is None else np.column_stack([found.labels[1], ids[f_count:]])
        super().__init__(
            f"{table.name} (recognised)",
            [str(a + 1) for a in range(len(table.fusion))],
            table.fusion,
            (f, r, Array.of(list(places))),
            gram=gram,
            dimensions=dimensions,
            is_from_file=True,
        )

    def _filled_rows(self) -> Checks:
        v = self.vertices
        for row in np.flatnonzero(np.diff(self.symbols.f.pointers) == 0)[:1]:
            (a, b, e, _), (_, c, d, _) = (v.describe(int(vertex)) for vertex in v.left_trees(row))
            yield 0, f"F[{self.named(a, b, c, d)}] has none in the row of {self.named(e)}"
        yield v.row_count, None

    def construction_proofs(self, full: bool = False) -> Report:
        filled = decide("the table has a symbol other than 0 in every row of F", self._filled_rows())
        return Report((filled,))


def _require_small_field(folder: FilePath, values: list[Cyclotomic]) -> None:
    with suppress(LimitError):
        if field_degree(lcm(*{x.conductor for x in values})) <= MAX_TABLE_FIELD_DEGREE:
            return
    raise IncompleteProofError(
        f"{folder}: the recognised values span a field of degree above the limit of {MAX_TABLE_FIELD_DEGREE}"
    )


def _is_pivotal_but_not_spherical(stated: list[Cyclotomic], bare: RecognisedCategory) -> bool:
    """Two pivotal structures differ by phases with chi[a] chi[b] = chi[c] for every c in a x b."""
    if stated == [stated[dual] for dual in bare.duals]:
        return False
    try:
        chi = [d / spherical for d, spherical in zip(stated, bare.dimensions, strict=True)]
    except InputError:
        return False
    return all(chi[a] * chi[b] == chi[c] for a, b, c in bare.channels())


def _gram(category: RecognisedCategory) -> Gram | None:
    with suppress(InputError):  # Dimensions that F does not give, or a root past the limits
        if all(map(is_positive, category.dimensions)) and (lengths := candidate_lengths(category)):
            return {category.vertices.describe(v): n for v, n in enumerate(lengths) if n != 1}
    return None


def load_folder(path: FilePath) -> AnyonModel:
    """The model in a folder of either layout. Raises `IncompleteProofError` if a number is not recognised."""
    table = read_table(Path(path))
    fusion = table.fusion.astype(np.int64)
    if fusion.sum(axis=(0, 1)) @ fusion.sum(axis=(1, 2)) > MAX_F_ENTRIES:
        raise LimitError(
            f"{path}: the fusion rules call for more than the limit of {MAX_F_ENTRIES:,} F symbols"
        )
    found = recognise(table)
    dimensions = found.dimensions
    remarks = [
        f"the exact values were recognised from decimals, {found.gauge}; "
        f"they agree with the file to {found.digits} digits"
    ]
    _require_small_field(path, found.values + (dimensions or []))

    if dimensions and _is_pivotal_but_not_spherical(dimensions, RecognisedCategory(table, found, None)):
        dimensions = None
        remarks.append(
            "the file's pivotal structure is not spherical; the dimensions are those of one that is"
        )
    category = RecognisedCategory(table, found, dimensions)
    if (gram := _gram(category)) is not None:
        with_lengths = RecognisedCategory(table, found, list(category.dimensions), gram)
        # Lengths that fail are our guess, and must not refute a table that never claimed to be unitary.
        with suppress(InputError):
            category = with_lengths if all(prove_gauge(with_lengths)) else category
    category.provenance = tuple(remarks)
    return AnyonModel(category)
