"""The claims about the group, the particles and their fusion rules."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations_with_replacement

from q8double.common.errors import listed
from q8double.common.verdict import Verdict, decide
from q8double.groups.named import named_group
from q8double.models.double.category import DoubleCategory
from q8double.models.double.sectors import is_quaternion_group
from q8double.q8.paper.audit.findings import Finding, fact, finding, on_paper, remarked
from q8double.q8.paper.audit.witnesses import readable
from q8double.q8.paper.compact import with_axes_permuted
from q8double.q8.paper.printed import Paper
from q8double.q8.qubits import quaternion_double

_MODEL = "Quantum double of the quaternions"
_UNDEFINED = {"Sigma_bar": "Sigma", "rho_tilde": "rho_bar"}


def _cayley(paper: Paper) -> Finding:
    group, rows = quaternion_double().group, [row.split() for row in paper.cayley]
    products = ((g, h, row[j]) for g, row in zip(rows[0], rows, strict=True) for j, h in enumerate(rows[0]))
    checks = (
        (1, None if group.multiply(g, h) == p else f"{g} {h} is {group.multiply(g, h)}, not {p}")
        for g, h, p in products
    )
    return finding("Appendix, Cayley table", decide("The Cayley table is that of the quaternions", checks))


def _centralisers(paper: Paper) -> Iterator[Finding]:
    group = quaternion_double().group
    for g, (members, name, elements) in paper.centralisers.items():
        own, centraliser = next(c for c in group.classes.values() if g in c), group.centraliser(g)
        # Groups of order 8 or less are told apart by the orders of their classes.
        holds = (
            set(own) == set(members.split())
            and centraliser.conjugacy.orders == named_group(name).conjugacy.orders
        )
        holds &= not elements or set(elements.split()) == set(centraliser.elements)
        statement = f"The class of {g} is {{{listed(members.split())}}}, and its centraliser is {name}"
        witness = f"the class is {{{listed(own)}}} and the centraliser {{{listed(centraliser.elements)}}}"
        yield finding("Table of centralizers", fact(statement, holds, witness))


def _binary_dihedral() -> Finding:
    larger = named_group("Dic4")
    inside = larger.subgroup(larger.generated_by([larger.index("a^2"), larger.index("b")]))
    holds = is_quaternion_group(named_group("Dic2")) and is_quaternion_group(inside)
    claim = fact(
        "The binary dihedral group of order 8 is Q8, and lies in that of order 16", holds, "it is not"
    )
    return finding("Introduction", claim)


def _counts(paper: Paper) -> Iterator[Finding]:
    model = quaternion_double()
    group, kinds = model.group, [(model.flux(a) != "1a", model.charge(a) > 0) for a in model]
    derived = {
        "elements of Q8": group.order,
        "conjugacy classes of Q8": len(group.classes),
        "one-dimensional irreps of Q8": group.characters.degrees.count(1),
        "two-dimensional irreps of Q8": group.characters.degrees.count(2),
        "one-dimensional irreps of each centraliser Z4": min(
            group.centraliser(g).characters.degrees.count(1) for g in "ijk"
        ),
        "particle species": len(model),
        "pure fluxons": kinds.count((True, False)),
        "pure chargeons": kinds.count((False, True)),
        "dyons": kinds.count((True, True)),
    }

    def prove(what: str, paper: Paper) -> Verdict:
        printed = paper.counts[what]
        return fact(
            f"The number of {what} is {printed}", printed == derived[what], f"there are {derived[what]}"
        )

    for what in paper.counts:
        yield on_paper(paper, _MODEL, partial(prove, what))


def _centraliser_irreps() -> Finding:
    rows = quaternion_double().group.centraliser("i").characters.values.tolist()[1:]
    values = [sorted(map(str, row)) for row in rows]
    statement = "The three non-trivial irreps of Z4 are permutations of one another"
    claim = fact(
        statement,
        values[0] == values[1] == values[2],
        f"on e, e_bar, i, i_bar they take the values {readable(listed(rows))}",
    )
    faithful = [row for row in rows if len(set(row)) == len(row)]
    conjugate = len(faithful) == 2 and faithful[0] == [x.conjugate() for x in faithful[1]]
    correction = fact("Only Pi_1 and Pi_3 are: they are complex conjugates, and Pi_2 is real", conjugate)
    return remarked(
        finding(_MODEL, claim, correction, "each takes the same values, in another order"),
        "wording",
        "The non-trivial irreps of Z4 are called “permutations of one another”. That fits Pi_1 and Pi_3; "
        "Pi_2 takes only the values 1 and -1.",
        holds=False,
    )


def _instances(rule: str) -> Iterator[tuple[list[str], list[str]]]:
    """The rule for every assignment of distinct axes to x, y and z."""
    for undefined, reading in _UNDEFINED.items():
        rule = rule.replace(undefined, reading)
    for renamed in with_axes_permuted(rule):
        left, right = renamed.split("=")
        yield left.split(), right.split()


def _prove_rule(place: str, position: int, paper: Paper) -> Verdict:
    rule = paper.fusion_rules[place][position]
    model, (left, right) = quaternion_double(), (side.split() for side in rule.split("="))
    checks = []
    for (a, b), outcomes in _instances(rule):
        fusion = model.fuse(a, b)
        holds = sorted(outcomes) == sorted(c.name for c, count in fusion.items() for _ in range(count))
        checks.append((len(model), None if holds else f"{a} ⊗ {b} = {fusion.label().text.replace('+', '⊕')}"))
    return decide(f"{' ⊗ '.join(left)} = {' ⊕ '.join(right)}", checks)


def _fusion_rules(paper: Paper) -> Iterator[Finding]:
    for place, rules in paper.fusion_rules.items():
        for position, rule in enumerate(rules):
            readings = [
                f"{old}_x is not defined, and is read as {new}_x"
                for old, new in _UNDEFINED.items()
                if old in rule
            ]
            found = on_paper(paper, place, partial(_prove_rule, place, position), "; ".join(readings) or None)
            yield remarked(found, "wording", f"{found.reading}.") if readings else found


def _completeness(paper: Paper) -> Finding:
    model = quaternion_double()
    covered = {
        frozenset(pair)
        for rules in paper.fusion_rules.values()
        for rule in rules
        for pair, _ in _instances(rule)
    }
    pairs = list(combinations_with_replacement([a.name for a in model.anyons[1:]], 2))
    missing = [pair for pair in pairs if frozenset(pair) not in covered]
    witness = (
        f"{len(missing)} of {len(pairs)} pairs have no rule, such as {' ⊗ '.join(missing[-1])}"
        if missing
        else ""
    )
    assert isinstance(model.category, DoubleCategory)
    products = model.category.products
    both_ways = all(
        list(products.splittings(a.index, b.index)) == model.category.outcomes(a.index, b.index)
        for a in model
        for b in model
    )
    correction = fact(
        (
            "The fusion table of q8double lists all rules; "
            "Verlinde's formula and the tensor products agree on them"
        ),
        both_ways,
    )
    claim = fact("The listed fusion rules are the complete set", not missing, witness)
    reading = "every pair of anyons other than the vacuum has a rule"
    return remarked(
        finding("Appendix, Fusion rules", claim, correction, reading),
        "wording",
        f"The “complete set” gives a rule for {len(pairs) - len(missing)} of the {len(pairs)} pairs of "
        "anyons other than the vacuum.",
        holds=False,
    )


def findings(paper: Paper) -> Iterator[Finding]:
    yield _cayley(paper)
    yield from _centralisers(paper)
    yield _binary_dihedral()
    yield from _counts(paper)
    yield _centraliser_irreps()
    yield from _fusion_rules(paper)
    yield _completeness(paper)
