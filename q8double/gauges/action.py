"""What rescaling the vertices does to the symbols.

When each vertex v is multiplied by u[v],

    F[a b c d; e f] gains u(a b e) u(e c d) / (u(b c f) u(a f d)),  and  R[a b c] gains u(a b c) / u(b a c).

Symbols are given by their rows of indices, as `Symbols.f_indices` and `r_indices` list them.
"""

import numpy as np

from q8double.categories.vertices import Vertices
from q8double.exact.array import Ints
from q8double.exact.integer_systems import Elimination, SparseRows, eliminate
from q8double.exact.pooled import combine_keys

NO_R = np.zeros((0, 5), dtype=np.int64)


def exponents(vertices: Vertices, f: Ints, r: Ints = NO_R) -> SparseRows:
    """The power of each u[v] in each symbol's factor; the rows of F come first."""
    number = vertices.number
    a, b, c, d, e, alpha, beta, g, mu, nu = f.T
    of_f = [number(a, b, e, alpha), number(e, c, d, beta), number(b, c, g, mu), number(a, g, d, nu)]
    a, b, c, mu, nu = r.T
    of_r = [number(a, b, c, mu), np.zeros_like(a), number(b, a, c, nu), np.zeros_like(a)]
    columns = np.concatenate([np.column_stack(of_f), np.column_stack(of_r)])
    powers = np.repeat([[1, 1, -1, -1], [1, 0, -1, 0]], [len(f), len(r)], axis=0)
    return SparseRows(columns, powers, len(vertices))


def _simplest_first(f: Ints) -> Ints:
    """Symbols with a vacuum leg, so that they stay 1; then small matrices, which keep invariants small."""
    _, block, sizes = np.unique(combine_keys(*f.T[:4]), return_inverse=True, return_counts=True)
    return np.lexsort((f[:, :3].sum(axis=1), sizes[block], f[:, :3].all(axis=1)))


def gauge_fixing(vertices: Vertices, f: Ints, r: Ints = NO_R) -> Elimination:
    """The gauge that sets as many of these non-zero symbols to 1 as can be.

    It is u[v] = prod_k symbol[rows[k]] ** (-inverse[v, k] / denominator). Each symbol then becomes a
    product of whole powers of symbols that no rescaling changes. The vacuum's own vertex keeps u = 1.
    """
    order = np.concatenate([_simplest_first(f), len(f) + np.arange(len(r))])
    powers = exponents(vertices, f, r)[order]
    # Rescaling the vacuum itself changes no symbol, and can undo any factor on vertex 0.
    found = eliminate(SparseRows(powers.columns, powers.coefficients * (powers.columns != 0), powers.width))
    return Elimination(order[found.rows], found.inverse, found.denominator)
