"""The appendix's formulas for the R-matrix, the Clebsch-Gordan coefficients and the F and R symbols.

A formula for the coefficients is tested on all fusion vertices, against the derived ones.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.linear import compare
from q8double.exact.radicals import sqrt_rational
from q8double.gates.qubits import ordering_of, phi_anyons, quaternion_double, sigma_anyons
from q8double.models.double.hopf_proofs import prove_hopf_axioms
from q8double.models.double.hopf_structure import HopfStructure
from q8double.published.audit.findings import Finding, all_of, fact, finding

_PLACE = "Appendix, F and R symbols"

_Sides = Callable[[int, int, int], tuple[Array, Array]]


def _coefficients(a: int, b: int, c: int) -> Array:
    """C[m_i, m_j, m_k]."""
    category = quaternion_double().category
    return category.splitting_maps(a, b, c).reshape(*(category.sectors[x].dimension for x in (a, b, c)))


@cache
def _on_product(a: int, b: int) -> Array:
    """The matrix of every P_h g on a x b, through the coproduct."""
    model = quaternion_double()
    terms = HopfStructure(model.group).coproduct(np.arange(model.group.order**2))
    first, second = (model.category.products.module(x).matrices(terms[:, :, k]) for k, x in enumerate((a, b)))
    return first.kron(second).sum(1)


@cache
def _projection(a: int, b: int, c: int) -> Array:
    """The right side of the paper's equation with its last index mended: [m_k, m_l, m_i, m_j, m_q, m_p]."""
    model, (i, j, k) = quaternion_double(), _coefficients(a, b, c).shape
    count = model.group.order**2
    third = model.category.products.module(c).matrices(np.arange(count)).reshape(count, -1)
    return (third.adjoint() @ _on_product(a, b).reshape(count, -1) * k / model.group.order).reshape(
        k, k, i, j, i, j
    )


def _with_repeated_index(projection: Array) -> Array:
    """As printed, m_q stands for m_p. Where m_q is out of the second anyon's range, m_p is kept."""
    q, p = np.indices(projection.shape[4:])
    return projection[:, :, :, :, q, np.where(q < projection.shape[5], q, p)]


def _products(a: int, b: int, c: int, as_printed: bool) -> tuple[Array, Array]:
    x = _coefficients(a, b, c).transpose(2, 0, 1)
    if as_printed:
        return x.conjugate()[None, :, :, :, None, None] * x[:, None, None, None], _with_repeated_index(
            _projection(a, b, c)
        )
    return x[:, None, :, :, None, None] * x.conjugate()[None, :, None, None], _projection(a, b, c)


def _diagonal(a: int, b: int, c: int) -> Array:
    i, j, k = np.indices(_coefficients(a, b, c).shape)
    return _projection(a, b, c)[k, k, i, j, i, j]


def _moduli(a: int, b: int, c: int) -> tuple[Array, Array]:
    return _coefficients(a, b, c) * _coefficients(a, b, c).conjugate(), _diagonal(a, b, c)


def _quotients(a: int, b: int, c: int, as_printed: bool) -> tuple[Array, Array]:
    """With the first non-zero coefficient as the reference, both sides up to the one free phase."""
    x, projection = _coefficients(a, b, c), _projection(a, b, c)
    i, j, k = x.first_nonzero() or (0, 0, 0)
    root = sqrt_rational(projection.entry(k, k, i, j, i, j).as_fraction())
    numerator = (_with_repeated_index(projection) if as_printed else projection.conjugate())[k, :, i, j]
    return numerator.transpose(1, 2, 0) / root, x * root / x.entry(i, j, k)


def _on_vertices(statement: str, sides: _Sides) -> Verdict:
    category = quaternion_double().category
    return decide(
        statement,
        (compare(*sides(*channel), f"at {category.named(*channel)}") for channel in category.channels()),
    )


def _f_by_formula(a: int, b: int, c: int, d: int, as_printed: bool) -> tuple[int, str | None]:
    """As printed, m_q is summed and m_l keeps its first value; mended, they trade places."""
    category, rows, columns = quaternion_double().category, [], []
    m_l, m_q = (slice(1), slice(None)) if as_printed else (slice(None), slice(1))
    for e, _, _ in category.left_basis(a, b, c, d):
        inner, outer = _coefficients(a, b, e)[:, :, m_l], _coefficients(e, c, d)[m_l, :, m_q]
        rows.append((inner.reshape(-1, len(outer)) @ outer.reshape(len(outer), -1)).reshape(1, -1))
    for f, _, _ in category.right_basis(a, b, c, d):
        inner = _coefficients(b, c, f)
        columns.append((inner.reshape(-1, inner.shape[2]) @ _coefficients(a, f, d)[:, :, m_q]).reshape(1, -1))
    summed = Array.concatenate(rows) @ Array.concatenate(columns).adjoint()
    return compare(
        summed, category.f_matrix(a, b, c, d), f"the formula against F[{category.named(a, b, c, d)}]"
    )


def _on_f_matrices(statement: str, as_printed: bool) -> Verdict:
    chosen = set(ordering_of([*sigma_anyons(), *phi_anyons()]))
    blocks = (block for block in quaternion_double().category.f_blocks() if chosen.issuperset(block[:3]))
    return decide(statement, (_f_by_formula(a, b, c, d, as_printed) for a, b, c, d in blocks))


def _r_by_formula(a: int, b: int, c: int, as_printed: bool, mirrored: bool = False) -> tuple[Array, Array]:
    """At the first m_k. As printed, the plain bracket meets the row indices of the Lambdas.

    The mirrored bracket is the complex conjugate, or with `mirrored` the plain one is.
    """
    category, source, target = quaternion_double().category, _coefficients(a, b, c), _coefficients(b, a, c)
    i, j, _ = source.shape
    r = category.exchange_on_product(a, b).reshape(j, i, i * j).transpose(1, 0, 2).reshape(i * j, i * j)
    if mirrored:
        source, target = source.conjugate(), target.conjugate()
    value = (
        target[:, :, 0].T.reshape(1, -1).conjugate()
        @ (r.T if as_printed else r)
        @ source[:, :, 0].reshape(-1, 1)
    )
    # The other choice of conjugate gives a map in the other direction.
    return value, category.r_matrix(b, a, c) if mirrored else category.r_matrix(a, b, c)


def findings() -> Iterator[Finding]:
    hopf = prove_hopf_axioms(HopfStructure(quaternion_double().group))
    yield finding(_PLACE, all_of("The sum of P_g e ⊗ P_h g is a universal R-matrix of the double", hopf))
    claim = _on_vertices(
        "The projection formula gives products of Clebsch–Gordan coefficients",
        partial(_products, as_printed=True),
    )
    statement = (
        "It gives C(m_i m_j | m_k) conj(C(m_q m_p | m_l)), with m_k and m_l in this order, once the last "
        "Lambda has the indices m_j m_p"
    )
    yield finding(
        _PLACE,
        claim,
        _on_vertices(statement, partial(_products, as_printed=False)),
        "j_q = j_i, j_p = j_j and j_l = j_k",
    )
    claim = _on_vertices("The square root of its diagonal is a Clebsch–Gordan coefficient", _moduli)
    yield finding(
        _PLACE,
        claim,
        reading="for one reference coefficient, made positive; of the others it is the absolute value",
    )
    claim = _on_vertices(
        "The quotient of the two gives all the coefficients", partial(_quotients, as_printed=True)
    )
    statement = (
        "It gives the mirrored bracket conj(C(m_q m_p | m_l)), once the last Lambda has the indices m_j m_p"
    )
    yield finding(
        _PLACE,
        claim,
        _on_vertices(statement, partial(_quotients, as_printed=False)),
        "the m_k of the left side is m_l",
    )
    claim = _on_f_matrices("The sum over four coefficients is the F symbol", as_printed=True)
    statement = (
        "With m_l summed in place of m_q it is, for all triples of "
        "the qubits' anyons; other triples are not tested"
    )
    reading = (
        "the mirrored bracket is the conjugate, its j_p j_i stands "
        "for j_i j_p, and the free m_l has any one value"
    )
    yield finding(_PLACE, claim, _on_f_matrices(statement, as_printed=False), reading)
    most = int(quaternion_double().category.fusion.max())
    yield finding(_PLACE, fact("All fusion outcomes have unit multiplicity", most == 1, f"one has {most}"))
    statement = "The sum over sigma and the R-matrix is the R symbol"
    claim = _on_vertices(statement, partial(_r_by_formula, as_printed=True, mirrored=True)) or _on_vertices(
        statement, partial(_r_by_formula, as_printed=True)
    )
    correction = _on_vertices("It is, with both Lambda transposed", partial(_r_by_formula, as_printed=False))
    yield finding(
        _PLACE, claim, correction, "either bracket is the conjugate of the other, and m_k is any one value"
    )
