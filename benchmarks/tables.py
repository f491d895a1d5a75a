"""Load and verify folders of decimals, and compare FLINT's lattice reduction with mpmath's PSLQ."""

from argparse import ArgumentParser
from collections import Counter
from time import perf_counter

import mpmath
from flint import arb, ctx

from q8double import load, verify
from q8double.common.errors import IncompleteProofError
from q8double.exact.convert.from_decimals import _relation, _spaces


def compare_relation_finders() -> None:
    """Both rule pi out of the real fields up to degree 8, at 64 digits: a failing search costs the most."""
    spaces = [space for space in _spaces(True) if space.dimension <= 8]
    start = perf_counter()
    with ctx.workprec(600):
        assert not any(_relation(arb.pi(), 1e-63, space) for space in spaces)
    middle = perf_counter()
    with mpmath.workdps(64):
        for size, n, _ in spaces:
            basis = [1, *(2 * mpmath.cospi(mpmath.mpf(2 * j) / n) for j in range(1, size))]
            mpmath.pslq([+mpmath.pi, *basis], maxcoeff=10 ** (52 // (size + 1)), maxsteps=100_000)
    ratio = (perf_counter() - middle) / (middle - start)
    print(f"PSLQ takes {ratio:.0f} times as long as lattice reduction, in {len(spaces)} fields")


def verify_folders(folders: list[str]) -> None:
    outcomes: Counter[str] = Counter()
    start = perf_counter()
    for folder in folders:
        try:
            model = load(folder)
        except IncompleteProofError:
            outcomes["not recognised"] += 1
            continue
        kind = "braided" if model.category.is_braided else "not braided"
        outcomes[f"{kind}, {'proved' if verify(model) else 'refuted'}"] += 1
    print(f"{dict(outcomes)} in {perf_counter() - start:.1f} s")


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", help="folders of published tables")
    folders = parser.parse_args().folders
    compare_relation_finders()
    verify_folders(folders)
