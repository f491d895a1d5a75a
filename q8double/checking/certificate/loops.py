"""Loops, for any number of rounds.

One round is a matrix T on the members of a mixture. From the start v, the rounds add up to
x = v + T v + T^2 v + ..., which solves (1 - T) x = v. With unitary moves no round adds probability, so the
series converges, and the loop ends with probability 1, if 1 - T is invertible.
"""

from dataclasses import dataclass
from typing import Any, Literal

from q8double.checking.certificate.field import require, summed
from q8double.checking.certificate.mixtures import LinearSpan, MergedBranch, Mixture, merged, times
from q8double.checking.certificate.steps import ListedStep, Tests, Walk, meets, needs_of, only

MOST_MEMBERS = 2000


@dataclass(eq=False)
class LoopStep(ListedStep):
    """The steps are made again and again, until the tests hold after them or `limit` rounds are made."""

    do: Literal["repeat"]
    steps: list[ListedStep]
    until: Tests
    limit: int | None

    def parts(self) -> list[ListedStep]:
        return [self, *(part for step in self.steps for part in step.parts())]

    def needs(self, later: set[str]) -> set[str]:
        return needs_of(self.steps, later.union(self.until))[0]

    def made(self, walk: Walk, branches: list[MergedBranch], later: set[str]) -> list[MergedBranch]:
        require(self.steps and self.until, "a loop needs steps, and a condition on which it ends")
        walk.count((self, "entries"), branches)
        way = self.solved if self.limit is None else self.unrolled
        return way(walk, branches, later)

    def one_round(self, walk: Walk, branches: list[MergedBranch], later: set[str]) -> tuple[Any, Any]:
        """The branches that end, and those that go round again."""
        walk.count((self, "rounds"), branches)
        after = walk.through(self.steps, branches, later.union(self.until, self.needs(later)), {})
        ended = [branch for branch in after if meets(branch.known, self.until)]
        return ended, [branch for branch in after if not meets(branch.known, self.until)]

    def unrolled(self, walk: Walk, again: list[MergedBranch], later: set[str]) -> list[MergedBranch]:
        require(self.limit and self.limit > 0, "a loop makes at least one round")
        results: list[MergedBranch] = []
        for _ in range(self.limit or 0):
            going = merged(only(self.needs(later), again), walk.combines)
            ended, again = self.one_round(walk, going, later)
            results = merged(results + only(later, ended), walk.combines)
            if not again:
                break
        return results + again

    def solved(self, walk: Walk, branches: list[MergedBranch], later: set[str]) -> list[MergedBranch]:
        mixture, one_minus_t, rounds, counts = Mixture(walk.combines), LinearSpan(), [], walk.counts
        start = mixture.weights(only(self.needs(later), branches))
        for k, member in enumerate(mixture.members):  # The list grows until the rounds reach nothing new.
            require(k < MOST_MEMBERS, f"a loop passes through more than {MOST_MEMBERS} states")
            walk.counts = []
            ended, again = self.one_round(walk, [member], later)
            rounds.append((ended, summed(walk.counts)))
            require(
                all(len(branch.state[0]) == len(member.state[0]) for branch in again),
                "a loop without a limit goes round again with another number of anyons",
            )
            column = times(mixture.weights(only(self.needs(later), again)), -1)
            is_new = k in one_minus_t.coordinates(summed([(k, walk.system.one), *column]), k)
            require(is_new, "a loop may never end")
        walk.counts, visits, results = counts, one_minus_t.coordinates(start, None), []
        for k, (ended, counted) in enumerate(rounds):
            walk.counts += times(counted, visits.get(k, 0))
            results += [branch._replace(weight=branch.weight * visits.get(k, 0)) for branch in ended]
        return results


def mean_rounds(walk: Walk, loop: LoopStep) -> Any:
    """Each time that the loop is entered. None if it never is, or if that depends on the state."""
    counts = summed(walk.counts).items()
    entries, rounds = ({at: x for (key, at), x in counts if key == (loop, n)} for n in ("entries", "rounds"))
    means = {rounds.get(at, x * 0) / x for at, x in entries.items()}
    return means.pop() if len(means) == 1 and rounds.keys() == entries.keys() else None
