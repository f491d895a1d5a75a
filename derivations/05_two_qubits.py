"""A deterministic CNOT."""

from account import picture, prove, say, section, show

from q8double import FusionSpace, QuantumDouble, check, deterministic_gate, draw_braid, find_entangler, latex

D = QuantumDouble("Q8")
sigma, phi = (
    FusionSpace(D, anyons, "Delta") for anyons in ("Sigma_x Sigma_y Sigma_z", "Phi_x Phi_y Sigma_z")
)
pair = FusionSpace(D, sigma.anyons + phi.anyons, "1")
section("Two qubits")
say(
    rf"A $\Sigma$ qubit and a $\Phi$ qubit with total charge $\mathbf{{1}}$ "
    rf"span {pair.dimension} states, in half of which "
    r"both have the charge $\Delta$. Let $\mathcal{P}$ measure the charge "
    r"of the first three anyons. G\'enetay Johansen and "
    "Simula give words for CNOT and CZ. After a few misprints are repaired, "
    "they hold for their matrices, by post-selection."
)
claims = ["CNOT = P s3^-1 s4^-1 s5^-1 P s3 s4 P s3 s1", "CZ = s1 P s3^-1 s5"]
prove(*(check(claim, on="published:SigmaPhi") for claim in claims))
assert all(check(claim).outcome == "annihilates" for claim in claims)

found = find_entangler(sigma, phi)
say(
    r"On these real anyons the same words never succeed, "
    r"since after $\sigma_3$ the first three cannot have the charge "
    rf"$\Delta$. So we keep every outcome, and search all {found.cases} "
    r"cases up to the first word that restores the ordering "
    f"and entangles in every branch. It has {found.exchanges} exchanges:"
)
protocol = deterministic_gate("CNOT")
assert protocol.word == found.word
show(latex(protocol.word))
picture(draw_braid(pair, protocol.word))

say(
    r"A braid within each qubit completes the gate. With the charges $\Delta, "
    r"\Delta$ and the joint charge $\mathbf{1}$:"
)
first = protocol.branches[0]
rows = [
    " & ".join([r",\,".join(map(latex, b.outcomes)), *map(latex, (b.correction, b.phase, b.probability))])
    for b in protocol.branches
    if (b.charges, b.joint) == (first.charges, first.joint)
]
heading = r"\text{outcomes} & \text{correction} & \text{phase} & \text{probability} \\ \hline "
show(r"\renewcommand{\arraystretch}{1.5}\begin{array}{llcc}" + heading + r" \\ ".join(rows) + r"\end{array}")
prove(protocol.prove(), deterministic_gate("CZ").prove())
