"""Exchanges and projectors from F and R symbols.

A basis state is a tree, which lists (charge, multiplicity index) for the first 0, 1, 2, ... anyons.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from q8double.checking.certificate.field import require, summed
from q8double.checking.certificate.records import Rows
from q8double.checking.certificate.system import Setting


def run_of(anyons: Any, first: int, last: int) -> Any:
    require(1 <= first <= last <= len(anyons), f"there are no anyons {first} to {last}")
    return anyons[first - 1 : last]


@dataclass(eq=False)
class AnyonSetting(Setting):
    """`N` lists the vertices (c, index) of a x b. A projector has its first and last anyon and its charge."""

    model: str
    vacuum: str
    projectors: dict[tuple[str], tuple[int, int, str] | Literal["code"]]
    N: dict[tuple[str, str], list[tuple[str, int]]]
    F: dict[tuple[str, str, str, str], Rows]
    R: dict[tuple[str, str, str], Rows]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.root = ((self.vacuum, 0),)
        self.f_move, self.r_move = cache(self._f_move), cache(self._r_move)
        self.attach, self.detach = cache(self._attach), cache(self._detach)

    def assumptions(self) -> Iterator[str]:
        yield f"assumes: the fusion rules, F, R and lengths listed are those of {self.model}"
        yield f"assumes: the vacuum is {self.vacuum}, and {self.name} stands for what follows"
        for (letter,), meaning in self.projectors.items():
            if meaning == "code":
                require(letter == "P", f"{letter} has anyons of its own")
                yield "assumes: P keeps the states in which each block but the ancillas lies in its bases"
                continue
            first, last, charge = meaning
            require(letter == "P" or letter.startswith(f"P[{first}..{last}, "), f"{letter} has other anyons")
            yield f"assumes: {letter} keeps the states in which the anyons {first} to {last} fuse to {charge}"

    def vertices(self, a: str, b: str, c: str) -> list[int]:
        return [mu for total, mu in self.given("N", a, b) if total == c]

    def _f_move(self, a: str, b: str, c: str, d: str, backwards: bool) -> dict[Any, Any]:
        """((a b -> e) c -> d) = sum_f F[e, f] (a (b c -> f) -> d), with the indices of both vertices."""
        left = [(e, m, n) for e, m in self.given("N", a, b) for n in self.vertices(e, c, d)]
        right = [(f, m, n) for f, m in self.given("N", b, c) for n in self.vertices(a, f, d)]
        return self.sparse(self.given("F", a, b, c, d), left, right, backwards)

    def _r_move(self, a: str, b: str, c: str, backwards: bool) -> dict[Any, Any]:
        a, b = (b, a) if backwards else (a, b)
        return self.sparse(
            self.given("R", a, b, c), self.vertices(a, b, c), self.vertices(b, a, c), backwards
        )

    def _detach(self, before: str, run: Any, steps: Any) -> dict[Any, Any]:
        """The steps that add a run of anyons, as the run's own tree and one step that adds its charge."""
        if len(run) == 1:
            return {(((run[0], 0),), steps[0]): self.one}
        d, beta = steps[-1]
        return summed(
            (((*inner, (f, mu)), (d, nu)), x * y)
            for (inner, (e, alpha)), x in self.detach(before, run[:-1], steps[:-1]).items()
            for (f, mu, nu), y in self.f_move(before, inner[-1][0], run[-1], d, False)[e, alpha, beta].items()
        )

    def _attach(self, before: str, run: Any, inner: Any, outer: Any) -> dict[Any, Any]:
        """The inverse of `detach`."""
        if len(run) == 1:
            return {(outer,): self.one}
        (f, mu), (d, nu) = inner[-1], outer
        return summed(
            ((*steps, (d, beta)), x * y)
            for (e, alpha, beta), x in self.f_move(before, inner[-2][0], run[-1], d, True)[f, mu, nu].items()
            for steps, y in self.attach(before, run[:-1], inner[:-1], (e, alpha)).items()
        )

    def on_run(self, state: Any, first: int, last: int, new_run: Any, action: Any) -> Any:
        """Detach the anyons `first` to `last`, act on their own tree, and attach them again."""
        anyons, amplitudes = state
        run = run_of(anyons, first, last)
        terms = (
            ((tree[:first] + steps + tree[last + 1 :], column), x * y * u * v)
            for (tree, column), x in amplitudes.items()
            for (inner, outer), y in self.detach(tree[first - 1][0], run, tree[first : last + 1]).items()
            for new_inner, u in action(inner)
            for steps, v in self.attach(tree[first - 1][0], new_run, new_inner, outer).items()
        )
        return anyons[: first - 1] + new_run + anyons[last:], summed(terms)

    def exchanged(self, state: Any, turn: int) -> Any:
        k = abs(turn)
        require(1 <= k < len(state[0]), f"there is no exchange {turn}")
        a, b = state[0][k - 1 : k + 1]

        def turned(pair: Any) -> Any:
            c, mu = pair[1]
            return [(((b, 0), (c, nu)), x) for nu, x in self.r_move(a, b, c, turn < 0)[mu].items()]

        return self.on_run(state, k, k + 1, (b, a), turned)

    def projected(self, state: Any, first: int, last: int, *charges: str) -> Any:
        def kept(inner: Any) -> Any:
            return [(inner, self.one)] if inner[-1][0] in charges else []

        return self.on_run(state, first, last, state[0][first - 1 : last], kept)

    def with_pair(self, state: Any, first: int, pair: tuple[str, str]) -> Any:
        """The pair stands at `first` and the next position, in the vertex that fuses it to the vacuum."""
        (anyons, amplitudes), inner = state, ((pair[0], 0), *self.root)
        require(1 <= first <= len(anyons) + 1, f"there is no position {first}")
        require(self.vertices(*pair, self.vacuum) == [0], f"{pair[1]} is not the dual of {pair[0]}")
        terms = (
            ((tree[:first] + steps + tree[first:], column), x * y)
            for (tree, column), x in amplitudes.items()
            for steps, y in self.attach(tree[first - 1][0], pair, inner, (tree[first - 1][0], 0)).items()
        )
        return anyons[: first - 1] + pair + anyons[first - 1 :], summed(terms)

    def fused(self, state: Any, first: int, last: int) -> Iterator[tuple[Any, Any]]:
        """Each tree that a run of anyons may have, and the state with one anyon in the run's place."""
        (anyons, amplitudes), parts = state, defaultdict(list)
        run = run_of(anyons, first, last)
        for (tree, column), x in amplitudes.items():
            for (inner, step), y in self.detach(tree[first - 1][0], run, tree[first : last + 1]).items():
                parts[inner].append((((*tree[:first], step, *tree[last + 1 :]), column), x * y))
        for inner, terms in parts.items():
            if rest := summed(terms):
                yield inner, ((*anyons[: first - 1], inner[-1][0], *anyons[last:]), rest)

    def without_vacuum(self, state: Any, at: int) -> Any:
        anyons, amplitudes = state
        require(run_of(anyons, at, at) == (self.vacuum,), "only the vacuum can be dropped")
        rest = {(tree[:at] + tree[at + 1 :], column): x for (tree, column), x in amplitudes.items()}
        return anyons[: at - 1] + anyons[at:], rest

    def trees(self, anyons: Any) -> list[Any]:
        trees: list[Any] = [self.root + tuple((a, 0) for a in anyons[:1])]
        for a in anyons[1:]:
            trees = [(*tree, step) for tree in trees for step in self.given("N", tree[-1][0], a)]
        return trees

    def charges(self, anyons: Any) -> dict[str, int]:
        """The number of trees with each total charge."""
        counts = {anyons[0]: 1}
        for a in anyons[1:]:
            counts = summed((c, count) for e, count in counts.items() for c, _ in self.given("N", e, a))
        return counts

    def state_count(self, anyons: Any) -> int:
        return max(self.charges(anyons).values())
