"""Proofs about the representations of D(G) and their Clebsch-Gordan coefficients."""

from collections.abc import Sequence

import numpy as np

from q8double.common.progress import track
from q8double.common.reduced import extended
from q8double.common.verdict import Checks, Report, Verdict, decide
from q8double.exact.array import Array, Ints
from q8double.exact.matrices import compare
from q8double.models.double.clebsch_gordan import TensorProducts
from q8double.models.double.coefficient_proofs import CoefficientProofs


def _representations(products: TensorProducts, elements: Sequence[int]) -> Checks:
    """P_h g f = theta_h(g, f) P_h (gf), g P_h = P_{g h g^-1} g and sum P_h = e define the algebra.

    Here g is one of the `elements`, and f is any.
    """
    group, twisting = products.group, products.twisting
    everything = np.arange(group.order)[:, None, None]
    for a, sector in enumerate(track(products.sectors, "representations")):
        fluxes, action, weights = products.module(a)
        yield compare(action[0], Array.identity(len(fluxes)), f"the identity on {sector.name}")
        for g in elements:
            matrix, where = action[g], f"{group.elements[g]} on {sector.name}"
            expected = twisting.times_theta(action[group.table[g]], fluxes[:, None], g, everything)
            yield compare(matrix @ action, expected, f"products with {where}")
            allowed = Array.of_integers(fluxes[:, None] == group.conjugate(g, fluxes))
            yield compare(matrix * allowed, matrix, f"the flux under {where}")
            gram = Array.identity(len(fluxes)) * weights
            yield compare(matrix.adjoint() @ gram @ matrix, gram, f"the inner product under {where}")


def _irreducibility(products: TensorProducts) -> Checks:
    """The characters on the P_h g are orthonormal, and the squared dimensions fill the algebra."""
    order, modules = products.group.order, [products.module(a) for a in range(len(products.sectors))]
    characters = []
    for fluxes, action, _ in modules:
        k = np.arange(len(fluxes))
        characters.append(
            (action[:, k, k] @ Array.of_integers(fluxes[:, None] == np.arange(order))).reshape(1, -1)
        )
    table = Array.concatenate(characters)
    table = table[:, table.support().any(axis=0)]
    yield compare(table @ table.adjoint() / order, Array.identity(len(modules)), "overlaps of characters")
    total = sum(len(module.fluxes) ** 2 for module in modules)
    yield 1, None if total == order**2 else f"the squared dimensions add up to {total}, not {order**2}"


def _fusion_rules(products: TensorProducts, copies: Ints, fusion: Ints) -> Checks:
    for a, b in np.argwhere((copies != fusion).any(axis=2)).tolist():
        where = f"multiplicities in {products.sectors[a].name} x {products.sectors[b].name}"
        yield compare(Array.of_integers(copies[a, b]), Array.of_integers(fusion[a, b]), where)
    yield fusion.size, None


def prove_modules(products: TensorProducts, fusion: Ints | None, on_generators: bool = False) -> Report:
    """`on_generators` is for an algebra that is proved associative, with a multiplicative coproduct.

    Without fusion rules to compare with, tensor products are left out.
    """
    group, count = products.group, len(products.sectors)
    subject = f"the {count} anyons are representations that keep"
    if count == 1:
        subject = "the one anyon is a representation that keeps"
    elements: Sequence[int] = range(group.order)
    if on_generators and len(group.generated_by(group.generators)) == group.order > 1:
        elements = group.generators

    def on_group(verdict: Verdict, evaluated: Sequence[int], each: int) -> Verdict:
        names = " and ".join(group.elements[g] for g in evaluated)
        total = verdict.equations + each * (group.order - len(evaluated))
        return extended(verdict, total, f"evaluated on {names}, whose products are all of the group")

    representations = decide(f"{subject} an inner product", _representations(products, elements))
    entries = sum(sector.dimension**2 for sector in products.sectors)
    of_anyons = (
        on_group(representations, elements, (group.order + 2) * entries),
        decide("they are irreducible and inequivalent, and there are no others", _irreducibility(products)),
    )
    if fusion is None:
        return Report(of_anyons)

    acting = elements if representations else range(group.order)
    proofs = CoefficientProofs(products)
    intertwining = decide("the Clebsch-Gordan coefficients intertwine", proofs.intertwining(acting))
    of_products = (
        on_group(intertwining, acting, proofs.entry_count),
        decide("the Clebsch-Gordan coefficients are orthogonal and complete", proofs.completeness()),
        decide(
            "decomposing tensor products gives the fusion rules of Verlinde",
            _fusion_rules(products, proofs.copies, fusion),
        ),
    )
    return Report(of_anyons + of_products)
