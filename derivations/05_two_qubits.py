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
    rf"A $\Sigma$ qubit and a $\Phi$ qubit with total charge $\mathbf{{1}}$ span {pair.dimension} states, "
    r"in half of which both have the charge $\Delta$. Let $\mathcal{P}$ project on those, by a measurement "
    r"of the first three anyons. G\'enetay Johansen and Simula give words for CNOT and CZ. After a few "
    "misprints are repaired, they hold for their matrices, by post-selection."
)
claims = ["CNOT = P s3^-1 s4^-1 s5^-1 P s3 s4 P s3 s1", "CZ = s1 P s3^-1 s5"]
prove(*(check(claim, on="published:SigmaPhi") for claim in claims))
assert all(check(claim).outcome == "annihilates" for claim in claims)

found = find_entangler(sigma, phi)
say(
    r"On these real anyons the same words never succeed, since after $\sigma_3$ the first three cannot have "
    r"the charge $\Delta$. So we write $\mathcal{M}$ for the measurement with every outcome kept, and "
    f"search all {found.cases} cases up to the first word that restores the ordering and entangles in every "
    f"branch. It has {found.exchanges} exchanges:"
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
