"""The numbers of a table in multiple precision, each with its error and the line that it comes from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import acb

from q8double.common.errors import IncompleteProofError
from q8double.exact.array import Ints
from q8double.files.tables.decimals import Rows
from q8double.files.tables.precision import Trust


class Unrecognised(IncompleteProofError):
    """No simple exact value lies within the error of an entry."""


@dataclass(frozen=True, eq=False)
class Entries:
    """One list for several kinds of symbol: first those with the indices labels[0], and so on."""

    labels: list[Ints]
    values: list[acb]
    errors: Ints
    origins: list[tuple[Rows, int]]

    @staticmethod
    def of(*files: Rows, trust: Trust) -> "Entries":
        """At FLINT's working precision."""
        measured = [x for rows in files for x in rows.numbers]
        distinct = {id(x): x for rows in files for x in rows.distinct}
        values = {key: x.midpoint() for key, x in distinct.items()}
        errors = {key: x.error(trust) for key, x in distinct.items()}
        return Entries(
            [rows.labels for rows in files],
            [values[id(x)] for x in measured],
            np.array([errors[id(x)] for x in measured]),
            [(rows, row) for rows in files for row in range(len(rows.lines))],
        )

    @cached_property
    def moduli(self) -> Ints:
        return np.array([abs(complex(x)) for x in self.values])

    def where(self, place: int) -> str:
        rows, row = self.origins[place]
        return rows.where(row)
