"""Clebsch-Gordan coefficients, and from them F and R."""

import sympy
from account import include, prove, prove_equal, say, section, show
from sympy import kronecker_product

from q8double import QuantumDouble, latex, table, verify_model

D = QuantumDouble("Q8")
X, one = D.clebsch_gordan, sympy.eye(2)
a, b, c, d = (D[name] for name in ("Sigma_x", "Sigma_y", "Sigma_z", "Delta"))
section("$F$ and $R$ from Clebsch--Gordan coefficients")
say(
    r"Projection operators pick the copies of $e$ out of $a \otimes b$, "
    r"and give isometries $X^{ab}_e$. For instance:"
)
show(*(f"X^{{{latex(a)}{latex(b)}}}_{{{latex(e)}}} = {latex(X(a, b, e))}" for e in D.fuse(a, b)))

say(
    "Three anyons can be fused from the left or from the right. "
    "The overlaps of the two trees are the $F$ symbols."
)
left = [kronecker_product(X(a, b, e), one) * X(e, c, d) for e in D.fuse(a, b)]
right = [kronecker_product(one, X(b, c, f)) * X(a, f, d) for f in D.fuse(b, c)]
overlaps = sympy.Matrix([[(column.H * row).trace() / d.dimension for column in right] for row in left])
show(f"F^{{{latex(a)}{latex(b)}{latex(c)}}}_{{{latex(d)}}} = {latex(D.F(a, b, c, d))}")
prove_equal("these overlaps are that matrix", overlaps, D.F(a, b, c, d))

say(r"An exchange is $\mathcal{R}$ followed by the flip of the two factors. In each channel it is a phase.")
exchange = D.representation([a, b], D.algebra.R).extract([0, 2, 1, 3], range(4))
for e in D.fuse(a, b):
    prove_equal(f"the exchange is R in the channel {e}", exchange * X(a, b, e), D.R(a, b, e)[0] * X(b, a, e))
include(table("R", D, anyons=[a, b], total="Phi_z"))

work = D.workload()
say(
    f"In all there are {work.vertices} vertices, and {work.f_matrices:,} "
    f"$F$-matrices with {work.f_entries:,} entries."
)
topics = ("Clebsch", "tensor products", "F and R", "pentagon", "hexagon", "ribbon")
prove(*(verdict for verdict in verify_model(D) if any(topic in verdict.statement for topic in topics)))
