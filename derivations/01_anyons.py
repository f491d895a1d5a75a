"""The 22 anyons of D(Q8), from the group."""

from account import include, prove, prove_equal, say, section, show

from q8double import QuantumDouble, table, verify_model

D = QuantumDouble("Q8")
section("From the quaternions to their anyons")
say(
    rf"The quaternion group $Q_8$ has {D.group.order} elements in "
    rf"{len(D.group.classes)} conjugacy classes. A bar is a minus sign."
)
include(table("cayley", D, colour=True))
include(table("classes", D))

say(
    r"Its quantum double has the basis $P_h g$: a gauge transformation $g$, "
    r"then the projector on the flux $h$."
)
show(
    r"P_h g\,P_k f = \delta_{h,gkg^{-1}} P_h gf",
    r"\Delta(P_h g) = \sum_{kl=h} P_k g \otimes P_l g",
    r"\mathcal{R} = \sum_g P_g \otimes g",
)
report = verify_model(D)
prove(*(verdict for verdict in report if verdict.statement.startswith("Hopf")))

dyons = sum(D.flux(a) != "1a" and D.charge(a) > 0 for a in D)
say(
    "An irreducible representation is a class, the flux, with an irreducible representation of its "
    f"centraliser, the charge. That gives {len(D)} anyons, of which {dyons} are dyons with both. The "
    "indices $x, y, z$ stand for the classes of $i, j, k$."
)
include(table("anyons", D))
prove(
    *(
        verdict
        for verdict in report
        if "representations" in verdict.statement or "irreducible" in verdict.statement
    )
)
prove_equal(
    "the squared dimensions add up to that of the algebra",
    sum(a.dimension**2 for a in D),
    D.algebra.dimension,
)
