"""F and R between normalised vertices, as papers print them."""

from collections.abc import Sequence
from functools import partial

from q8double.categories.category import Category
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.exact.sign import is_positive


def _lengths(category: Category, a: int, b: int, c: int) -> tuple[Cyclotomic, ...]:
    lengths = category.norms(a, b, c)
    if lengths is None or not all(map(is_positive, lengths)):
        raise InputError(
            f"{category.name} gives its vertices no positive lengths, so no unitary gauge is known"
        )
    return lengths


def _normalised(matrix: Array, sources: Sequence[Cyclotomic], targets: Sequence[Cyclotomic]) -> Scaled:
    """The entries M_ij sqrt(target_j / source_i). In F and R, unlike in a braid, the rows are the sources."""
    return Scaled(matrix, [x.inverse() for x in sources], [x.inverse() for x in targets])


def unitary_f(category: Category, a: int, b: int, c: int, d: int) -> Scaled:
    length = partial(_lengths, category)
    left = [length(a, b, e)[i] * length(e, c, d)[j] for e, i, j in category.left_basis(a, b, c, d)]
    right = [length(b, c, f)[i] * length(a, f, d)[j] for f, i, j in category.right_basis(a, b, c, d)]
    return _normalised(category.f_matrix(a, b, c, d), left, right)


def unitary_r(category: Category, a: int, b: int, c: int) -> Scaled:
    return _normalised(category.r_matrix(a, b, c), _lengths(category, a, b, c), _lengths(category, b, a, c))
