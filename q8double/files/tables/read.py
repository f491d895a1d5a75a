"""A model from a folder of decimals.

Exact values are proposed here, and `verify_model` proves them. Only the decimals themselves can refute a
table, since exact values that fail may be a misreading.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import lcm
from pathlib import Path

import numpy as np

from q8double.axioms.braiding import prove_braiding
from q8double.axioms.fusion import prove_associativity, prove_fusion_ring
from q8double.axioms.gauge import prove_gauge
from q8double.axioms.pentagon import prove_pentagons, sound_plan
from q8double.categories.symbols import Symbols
from q8double.categories.tabulated import Gram, TabulatedCategory
from q8double.common.errors import IncompleteProofError, InputError, LimitError
from q8double.common.files import FilePath
from q8double.common.verdict import Checks, Report, Verdict, decide
from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic
from q8double.exact.root_basis import field_degree
from q8double.exact.sign import is_positive
from q8double.files.tables.entries import Unrecognised
from q8double.files.tables.layouts import DecimalTable, read_table
from q8double.files.tables.precision import Trust
from q8double.files.tables.recognition import Recognised, recognise
from q8double.files.tables.residuals import Residuals, residuals_of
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
        self._table = table

    def reviewed(self, report: Report) -> Report:
        if report or not _has_sound_fusion(self):
            return report
        residuals = residuals_of(self._table)
        if residuals.refutations or _is_spelt_out(self._table):
            return report + Report(residuals.refutations)
        failed = next(verdict for verdict in report if not verdict)
        raise IncompleteProofError(
            f'{self._table.f.path.parent}: the recognised values fail "{failed.statement}", but they may be '
            f"a misreading, since the decimals refute nothing. {residuals.remark}"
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


class RefutedTable(TabulatedCategory):
    """The fusion rules of a table that is wrong and has no exact values."""

    def __init__(self, table: DecimalTable) -> None:
        names = [str(a + 1) for a in range(len(table.fusion))]
        super().__init__(table.name, names, table.fusion, None, is_from_file=True)
        self.is_braided = table.r is not None
        self.refutations: tuple[Verdict, ...] = ()

    @cached_property
    def dimensions(self) -> Sequence[Cyclotomic]:  # type: ignore[override]
        raise self._no_values()

    @cached_property
    def symbols(self) -> Symbols:
        raise self._no_values()

    def _no_values(self) -> InputError:
        return InputError(
            f"{self.name} has no exact values, since its table fails an axiom that `verify` names"
        )

    def reviewed(self, report: Report) -> Report:
        return report + Report(self.refutations)


def _has_sound_fusion(category: TabulatedCategory) -> bool:
    return bool(prove_fusion_ring(category) and prove_associativity(category))


def _is_spelt_out(table: DecimalTable) -> bool:
    """Whether all numbers are whole, so that there are no digits to misread."""
    return all(part.value == int(part.value) for x in table.numbers for part in x)


def _require_small_field(folder: FilePath, values: list[Cyclotomic]) -> None:
    with suppress(LimitError):
        if field_degree(lcm(*{x.conductor for x in values})) <= MAX_TABLE_FIELD_DEGREE:
            return
    raise Unrecognised(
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


def _category(table: DecimalTable, found: Recognised) -> RecognisedCategory:
    dimensions, remarks = found.dimensions, found.remarks
    _require_small_field(table.f.path.parent, found.values + (dimensions or []))
    if dimensions and _is_pivotal_but_not_spherical(dimensions, RecognisedCategory(table, found, None)):
        dimensions = None
        remarks += ("the file's pivotal structure is not spherical; the dimensions are those of one that is",)
    category = RecognisedCategory(table, found, dimensions)
    category.provenance = remarks
    return category


def _with_lengths(table: DecimalTable, found: Recognised) -> RecognisedCategory:
    category = _category(table, found)
    if (gram := _gram(category)) is not None:
        with_lengths = RecognisedCategory(table, found, list(category.dimensions), gram)
        with_lengths.provenance = category.provenance
        # Lengths that fail are our guess, and must not refute a table that never claimed to be unitary.
        with suppress(InputError):
            return with_lengths if all(prove_gauge(with_lengths)) else category
    return category


def _satisfies_axioms(table: DecimalTable, found: Recognised) -> bool:
    """What confirms a guess from few or noisy digits."""
    with suppress(InputError, Unrecognised):
        category = _category(table, found)
        return bool(
            _has_sound_fusion(category)
            and prove_pentagons(category, sound_plan(category, full=False))
            and all(prove_gauge(category))
            and (not category.is_braided or all(prove_braiding(category)))
        )
    return False


def _as_written(table: DecimalTable) -> RecognisedCategory:
    """A short numeral such as 0.7071 is taken for the fraction that it spells only if the axioms agree."""
    if any(part.is_short for x in table.numbers for part in x):
        return _with_lengths(table, recognise(table, Trust(), partial(_satisfies_axioms, table)))
    return _with_lengths(table, recognise(table, Trust(), accept=lambda _: True))


def _guessed(table: DecimalTable, residuals: Residuals) -> RecognisedCategory | None:
    """Trust every digit; then allow for rounding; then for the noise that the residuals show."""
    noises = dict.fromkeys([0.0, residuals.largest / 2, residuals.largest * 4])
    readings = [Trust(is_bold=True), *(Trust(is_bold=True, as_rounded=True, noise=noise) for noise in noises)]
    for trust in readings:
        with suppress(Unrecognised, LimitError):
            return _with_lengths(table, recognise(table, trust, partial(_satisfies_axioms, table)))
    return None


def load_folder(path: FilePath) -> AnyonModel:
    """The model in a folder of either layout.

    Raises `IncompleteProofError` if the table is neither recognised nor refuted.
    """
    table = read_table(Path(path))
    try:
        return AnyonModel(_as_written(table))
    except (Unrecognised, LimitError) as error:
        failure = error
    refuted = RefutedTable(table)
    if not _has_sound_fusion(refuted):
        return AnyonModel(refuted)
    residuals = residuals_of(table)
    if residuals.refutations:
        refuted.refutations = residuals.refutations
        return AnyonModel(refuted)
    if isinstance(failure, LimitError):
        raise failure
    if category := _guessed(table, residuals):
        return AnyonModel(category)
    raise IncompleteProofError(f"{failure}. {residuals.remark}")
