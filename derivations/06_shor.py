"""The factors of 15."""

import sympy
from account import prove, prove_equal, say, section, show

from q8double import compile_circuit, latex, prove_injection, run_shor

section("Factoring 15")
result = run_shor(15, 11)
say(
    "As $11^2 = 1$ modulo 15, the power $11^x$ is 1 or 11 as $x$ is even or odd. The reduced circuit uses "
    "that knowledge. It puts $x = 2q_1 + q_0$ in superposition, copies $q_0$ to the two bits in which 1 and "
    "11 differ, and undoes a Fourier transform. One gate of that, the controlled phase, is no braid. Two "
    r"ancillas in the state $\mathrm{CS}\,|{+}{+}\rangle$ supply it."
)
prove(prove_injection("CS†"))
gates = [("h", 0), ("h", 1), ("cx", 0, 2), ("cx", 0, 3), ("h", 1), ("csdg", 0, 1), ("h", 0)]
program = compile_circuit([*gates, ("measure", 0), ("measure", 1)])
counts = program.counts
say(
    f"The rest compiles to {counts.exchanges} exchanges of {counts.anyons} anyons, with "
    f"{counts.measurements} charge measurements and at most {counts.corrections} more exchanges in "
    "corrections."
)
prove(program.proof)

say(
    "Following every branch on the fusion space of all the anyons "
    "gives the outcomes 0 to 3 with the probabilities"
)
show(*map(latex, result.exact))
fourier = sympy.Matrix(4, 4, lambda y, x: (-sympy.I) ** (x * y) / 2)
amplitudes = fourier * sympy.Matrix(4, 2, lambda x, parity: sympy.Rational(int(x % 2 == parity), 2))
prove_equal(
    "they are those of the Fourier transform",
    sympy.Matrix(result.exact),
    (amplitudes * amplitudes.H).diagonal().T,
)
say(
    rf"The outcome $2/4$ gives the period {result.period}, "
    rf"and so $15 = {result.factors[0]} \times {result.factors[1]}$."
)

say(
    r"For noise, the controlled phase is followed by $\exp(-\tfrac{i}{2} \sum_k \theta_k P_k)$ over the 15 "
    r"two-qubit Pauli matrices, with normal $\theta_k$ of deviation $\nu$. These means of 1,000 seeded "
    "draws, with their standard errors, are the only numbers here that are not exact."
)
rows = [
    " & ".join([f"{run.noise:g}", *(rf"{p:.4f} \pm {e:.4f}" for p, e in zip(*run[1:], strict=True))])
    for run in result.runs
]
show(
    (
        r"\begin{array}{l|cccc} \nu & P(0) & "
        r"P(1) & P(2) & P(3) \\ \hline "
    )
    + r" \\ ".join(rows)
    + r"\end{array}"
)
