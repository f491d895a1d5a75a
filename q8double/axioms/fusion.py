"""The axioms of the fusion rules."""

import numpy as np

from q8double.categories.category import Category
from q8double.common.progress import track
from q8double.common.verdict import Checks, Verdict, decide


def _unit_and_duals(category: Category) -> Checks:
    n, unit = category.fusion, np.eye(category.rank, dtype=int)
    conjugation = unit[category.duals]
    laws = {"fusing with the vacuum changes an anyon": n[:1] != unit}
    if category.is_braided:
        laws["fusion is not commutative"] = n != n.swapaxes(0, 1)
    else:
        laws["fusing with the vacuum on the right changes an anyon"] = n[:, :1] != unit[:, None]
        laws["left and right duals differ"] = n[:, :, :1] != n[:, :, :1].swapaxes(0, 1)
    laws["an anyon has no unique dual"] = n[:, :, :1] != conjugation[:, :, None]
    laws["a product is empty"] = ~n.any(axis=2, keepdims=True)
    for complaint, failures in laws.items():
        yield (
            failures.size,
            f"{complaint}, at N[{category.named(*np.argwhere(failures)[0])}]" if failures.any() else None,
        )


def _associativity(category: Category) -> Checks:
    n = category.fusion.astype(np.int64)
    for a in track(range(category.rank), "associativity"):
        # How often d occurs in (a b) c and in a (b c), by [b, c, d].
        left, right = np.zeros_like(n), np.zeros_like(n)
        for factor, outcome in np.argwhere(n[a]).tolist():
            left[factor] += n[a, factor, outcome] * n[outcome]
            right[:, :, outcome] += n[a, factor, outcome] * n[:, :, factor]
        for b, c, d in np.argwhere(left != right)[:1].tolist():
            counts = f"{left[b, c, d]} times from the left and {right[b, c, d]} from the right"
            yield 0, f"{category.named(a, b, c)} fuse to {category.named(d)} {counts}"
        yield n.size, None


def prove_fusion_ring(category: Category) -> Verdict:
    """Only a braiding needs commutative fusion."""
    statement = "is commutative, with" if category.is_braided else "has"
    return decide(
        f"fusion {statement} a vacuum and duals, and no product is empty", _unit_and_duals(category)
    )


def prove_associativity(category: Category) -> Verdict:
    return decide("fusion is associative", _associativity(category))
