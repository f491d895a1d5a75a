"""The appendix's formulas for the R-matrix, the Clebsch-Gordan coefficients and the F and R symbols.

A formula for the coefficients is tested on all fusion vertices, against the derived ones. The paper does
not say whether its matrices act on rows or on columns. Its formula for R is right for rows, so we read all
of them that way.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import permutations

import numpy as np

from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.radicals import sqrt_rational
from q8double.models.double.hopf_proofs import prove_hopf_axioms
from q8double.models.double.hopf_structure import HopfStructure
from q8double.q8.paper.audit.findings import Finding, all_of, fact, finding, on_paper, remarked
from q8double.q8.paper.audit.witnesses import at_indices, compared
from q8double.q8.paper.printed import Paper
from q8double.q8.qubits import ordering_of, phi_anyons, quaternion_double, sigma_anyons

_PLACE = "Appendix, F and R symbols"
_ROWS = "vectors are rows"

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
    first, second = (model.category.module(x).matrices(terms[:, :, k]) for k, x in enumerate((a, b)))
    return first.kron(second).sum(1)


@cache
def _projection(a: int, b: int, c: int) -> Array:
    """The right side of the paper's equation with its last index mended: [m_k, m_l, m_i, m_j, m_q, m_p].

    It is Hermitian, so transposing every Lambda to act on rows conjugates it.
    """
    model, (i, j, k) = quaternion_double(), _coefficients(a, b, c).shape
    count = model.group.order**2
    third = model.category.module(c).matrices(np.arange(count)).reshape(count, -1)
    on_columns = third.adjoint() @ _on_product(a, b).reshape(count, -1) * k / model.group.order
    return on_columns.conjugate().reshape(k, k, i, j, i, j)


def _right_side(a: int, b: int, c: int, last_column: str) -> Array:
    """With this column of the last Lambda. Where m_q is out of the second anyon's range, m_p is kept."""
    projection = _projection(a, b, c)
    q, p = np.indices(projection.shape[4:])
    columns = {"m_p": p, "m_q": np.where(q < projection.shape[5], q, p)}
    return projection[:, :, :, :, q, columns[last_column]]


def _products(a: int, b: int, c: int, last_column: str, first_outcome: str) -> tuple[Array, Array]:
    x = _coefficients(a, b, c).transpose(2, 0, 1)
    products = x.conjugate()[:, None, :, :, None, None] * x[None, :, None, None]
    left_sides = {"m_k": products, "m_l": products.transpose(1, 0, 2, 3, 4, 5)}
    return _right_side(a, b, c, last_column), left_sides[first_outcome]


def _diagonal(a: int, b: int, c: int) -> Array:
    i, j, k = np.indices(_coefficients(a, b, c).shape)
    return _projection(a, b, c)[k, k, i, j, i, j]


def _moduli(a: int, b: int, c: int) -> tuple[Array, Array]:
    return _diagonal(a, b, c), _coefficients(a, b, c) * _coefficients(a, b, c).conjugate()


def _quotients(a: int, b: int, c: int, last_column: str) -> tuple[Array, Array]:
    """With the first non-zero coefficient as the reference, both sides up to the one free phase."""
    x = _coefficients(a, b, c)
    i, j, k = x.first_nonzero() or (0, 0, 0)
    root = sqrt_rational(_projection(a, b, c).entry(k, k, i, j, i, j).as_fraction())
    numerator = _right_side(a, b, c, last_column)[k, :, i, j]
    return numerator.transpose(1, 2, 0) / root, x * root / x.entry(i, j, k)


def _on_vertices(statement: str, sides: _Sides, indices: str) -> Verdict:
    """`sides` gives the formula's values and the derived ones, over these indices."""
    names = quaternion_double().category.anyon_names
    checks = (
        compared(
            *sides(a, b, c),
            f"for {names[a]} ⊗ {names[b]} → {names[c]} the right side",
            "the left side",
            at_indices(indices),
        )
        for a, b, c in quaternion_double().category.channels()
    )
    return decide(statement, checks)


def _projection_formula(paper: Paper) -> Verdict:
    sides = partial(
        _products,
        last_column=paper.symbols["column of the last Lambda"],
        first_outcome=paper.symbols["outcome in the first bracket"],
    )
    statement = "The projection formula gives products of Clebsch–Gordan coefficients"
    return _on_vertices(statement, sides, "m_k m_l m_i m_j m_q m_p")


def _quotient_formula(paper: Paper) -> Verdict:
    sides = partial(_quotients, last_column=paper.symbols["column of the last Lambda"])
    return _on_vertices("The quotient formula gives all the coefficients", sides, "m_q m_p m_l")


def _f_by_formula(a: int, b: int, c: int, d: int, summed_index: str) -> tuple[int, str | None]:
    """One of m_l and m_q is summed, and the other keeps its first value."""
    category, rows, columns = quaternion_double().category, [], []
    m_l, m_q = {"m_q": (slice(1), slice(None)), "m_l": (slice(None), slice(1))}[summed_index]
    for e, _, _ in category.left_basis(a, b, c, d):
        inner, outer = _coefficients(a, b, e)[:, :, m_l], _coefficients(e, c, d)[m_l, :, m_q]
        rows.append((inner.reshape(-1, len(outer)) @ outer.reshape(len(outer), -1)).reshape(1, -1))
    for f, _, _ in category.right_basis(a, b, c, d):
        inner = _coefficients(b, c, f)
        columns.append((inner.reshape(-1, inner.shape[2]) @ _coefficients(a, f, d)[:, :, m_q]).reshape(1, -1))
    summed = Array.concatenate(rows) @ Array.concatenate(columns).adjoint()
    return compared(summed, category.f_matrix(a, b, c, d), "the sum", f"F[{category.named(a, b, c, d)}]")


def _on_f_matrices(statement: str, blocks: Iterable[tuple[int, ...]], paper: Paper) -> Verdict:
    summed_index = paper.symbols["index summed in F"]
    return decide(statement, (_f_by_formula(a, b, c, d, summed_index) for a, b, c, d in blocks))


def _f_formula(paper: Paper) -> Iterator[Finding]:
    model, qubits = quaternion_double(), (ordering_of(sigma_anyons()), ordering_of(phi_anyons()))
    chosen = {*qubits[0], *qubits[1]}
    reading = (
        "the mirrored bracket is the conjugate, its j_p j_i stands for j_i j_p, "
        "and the index that is not summed has its first value"
    )
    blocks = [block for block in model.category.f_blocks() if chosen.issuperset(block[:3])]
    prove = partial(_on_f_matrices, "The sum over four coefficients is the F symbol", blocks)
    yield on_paper(paper, _PLACE, prove, f"{reading}; tested on all triples of the qubits' anyons")
    used = [(*order, model["Delta"].index) for anyons in qubits for order in permutations(anyons)]
    prove = partial(_on_f_matrices, "The formula for F is right on the Sigma qubit and the Phi qubit", used)
    yield on_paper(paper, _PLACE, prove, reading)


def _r_by_formula(a: int, b: int, c: int) -> tuple[Array, Array]:
    """At the first m_k, with the mirrored bracket as the complex conjugate."""
    category, source, target = quaternion_double().category, _coefficients(a, b, c), _coefficients(b, a, c)
    i, j, _ = source.shape
    r = category.exchange_on_product(a, b).reshape(j, i, i * j).transpose(1, 0, 2).reshape(i * j, i * j)
    value = target[:, :, 0].T.reshape(1, -1).conjugate() @ r @ source[:, :, 0].reshape(-1, 1)
    return value, category.r_matrix(a, b, c)


def findings(paper: Paper) -> Iterator[Finding]:
    hopf = prove_hopf_axioms(HopfStructure(quaternion_double().group))
    yield finding(_PLACE, all_of("The sum of P_g e ⊗ P_h g is a universal R-matrix of the double", hopf))
    yield on_paper(paper, _PLACE, _projection_formula, f"j_q = j_i, j_p = j_j and j_l = j_k; {_ROWS}")
    statement = "The square root of the projection formula's diagonal is a Clebsch–Gordan coefficient"
    yield finding(
        _PLACE,
        _on_vertices(statement, _moduli, "m_i m_j m_k"),
        reading="for one reference coefficient, made positive; of the others it is the absolute value",
    )
    yield on_paper(paper, _PLACE, _quotient_formula, f"the m_k of the left side is m_l; {_ROWS}")
    yield from _f_formula(paper)
    most = int(quaternion_double().category.fusion.max())
    yield finding(_PLACE, fact("All fusion outcomes have unit multiplicity", most == 1, f"one has {most}"))
    claim = _on_vertices("The sum over sigma and the R-matrix is the R symbol", _r_by_formula, "row column")
    yield remarked(
        finding(_PLACE, claim, reading=f"{_ROWS}, and m_k is any one value"),
        "convention",
        "The formula for R is right if vectors are rows, and we read all these formulas so. For columns, "
        "transpose each Lambda.",
    )
