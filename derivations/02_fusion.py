"""S, T and the fusion rules."""

import sympy
from account import include, prove_equal, say, section, show

from q8double import QuantumDouble, latex, table

D = QuantumDouble("Q8")
section("Modular data and fusion")
say("The $S$ matrix needs characters alone. Its sum runs over commuting fluxes $g$ of $a$ and $h$ of $b$.")
show(
    (
        r"S_{ab} = \frac{1}{|G|} \sum_{gh=hg} "
        r"\overline{\chi_a(h)\,\chi_b(g)}"
    ),
    r"T_{ab} = \delta_{ab}\,\theta_a",
)
include(table("S", D, compact=True))
prove_equal("S is unitary", D.S * D.S.H, sympy.eye(len(D)))
prove_equal("the cube of S T is the square of S", ((D.S * D.T) ** 3), D.S**2)

say("Verlinde's formula then counts how often $c$ occurs in the product of $a$ and $b$.")
show(r"N^{ab}_c = \sum_x \frac{S_{ax} S_{bx} \overline{S_{cx}}}{S_{1x}}")
a, b = D["Phi_x"], D["Sigma_y"]
by_formula = D.S.H.T * sympy.Matrix([D.S[a.index, x] * D.S[b.index, x] / D.S[0, x] for x in range(len(D))])
say("For example:")
show(rf"{latex(a)} \otimes {latex(b)} = " + r" \oplus ".join(latex(c) for c in D if by_formula[c.index]))
prove_equal(
    "the formula gives the package's rule for this product",
    by_formula,
    sympy.Matrix([D.fuse(a, b)[c] for c in D]),
)
include(table("fusion", D, compact=True))
