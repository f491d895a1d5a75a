"""One qubit braids as Ising anyons do."""

from account import picture, prove, say, section, show

from q8double import FusionSpace, QuantumDouble, Qubit, check, draw_braid, draw_tree, latex, survey

D = QuantumDouble("Q8")
section("One qubit")
say(
    r"The anyons $\Sigma_x, \Sigma_y, \Sigma_z$ with total charge "
    r"$\Delta$ have two states. This is the first:"
)
space = FusionSpace(D, "Sigma_x Sigma_y Sigma_z", "Delta")
picture(draw_tree(space, 0))
say(
    "The anyons differ, so an exchange leads to the space of another ordering, "
    "and its matrix depends on the gauge."
)
show(*(rf"\sigma_{k} = {latex(space.exchange(k).matrix)}" for k in (1, 2)))

say("One monomial basis for each ordering, its frame, removes that dependence. In the frames, up to phases,")
show(*(rf"\sigma_{k} \sim {latex(check([k]).matrix)}" for k in (1, 2)))
say(
    r"on every ordering. These are the Ising matrices, conjugated by $Y$. "
    r"The same holds for $\Phi_x, \Phi_y, \Sigma_z$."
)
prove(*(Qubit(D, anyons, "Delta").prove_ising() for anyons in (space.anyons, "Phi_x Phi_y Sigma_z")))

say("So braiding gives the one-qubit Clifford gates. The rightmost factor of a word acts first.")
prove(*map(check, ["S = s1^-1", "H = s1 s2 s1", "X = s2^2", "Y = s1^2 s2^-2", "Z = s1^2"]))
picture(draw_braid(space, "s1 s2 s1"))

encodings = survey(D).encodings
best = {size: max(e.overall for e in encodings if e.dimension == size) for size in (2, 4)}
say(
    f"No three anyons do better. Of the {len(encodings)} spaces with more than one state, the best qubits "
    f"have {best[2]} braids up to phases, counted over all orderings, and the four-level spaces at most "
    f"{best[4]}."
)
