"""Which variables are still to be read. Forgetting the others is what lets branches merge."""

from collections.abc import Iterable, Sequence

from q8double.programs.steps.base import Step, all_steps
from q8double.programs.values import Condition, Not, Value


class _Needs:
    """The variables that later steps read: always, or only under one of some conditions."""

    def __init__(self, kept: Iterable[str]) -> None:
        self.always = set(kept)
        self.under: dict[str, set[frozenset[tuple[str, Value | Not]]]] = {}

    def without(self, names: Sequence[str]) -> tuple[str, ...]:
        """Those of the names that are not needed."""
        return tuple([name for name in names if name not in self.always and name not in self.under])

    def before_write(self, name: str, condition: Condition) -> None:
        """A write serves every later read that is made only when the write is."""
        if not condition:
            self.always.discard(name)
        if not self.under:
            return
        if unserved := {tests for tests in self.under.pop(name, ()) if not tests.issuperset(condition)}:
            self.under[name] = unserved
        self.before_change(name)

    def before_change(self, name: str) -> None:
        """Before a variable may change, a later test of it tells nothing."""
        for reader, conditions in self.under.items():
            self.under[reader] = {frozenset(t for t in tests if t[0] != name) for tests in conditions}

    def before_reads(self, names: Sequence[str], condition: Condition) -> None:
        """The tests of a condition are made in order, each only if those before it hold."""
        if not condition:
            self.always.update(names)
            return
        for k, name in enumerate(names):
            if not (tests := condition[:k]):
                self.always.add(name)
            elif name not in self.always:
                self.under.setdefault(name, set()).add(frozenset(tests))


def _going_back(steps: Sequence[Step], needs: _Needs) -> list[tuple[str, ...]]:
    unused_after = []
    # A compiled program repeats the same few objects.
    distinct = {id(step): step for step in steps}
    mentioned = {key: (step.variables, step.reads, step.writes, step.body) for key, step in distinct.items()}
    for step in reversed(steps):
        names, reads, written, body = mentioned[id(step)]
        unused_after.append(needs.without(names) if names else names)
        if written is not None:
            needs.before_write(written, step.condition)
        if body:
            for name in filter(None, (inner.writes for inner in all_steps(body))):
                needs.before_change(name)
        if reads:
            needs.before_reads(reads, step.condition)
    return unused_after[::-1]


def last_uses(steps: Sequence[Step], kept: Iterable[str]) -> list[tuple[str, ...]]:
    """For each step, the variables that it mentions and whose values nothing reads afterwards.

    The variables in `kept` are read at the end.
    """
    return _going_back(steps, _Needs(kept))


def needed_before(steps: Sequence[Step], kept: Iterable[str]) -> tuple[str, ...]:
    """The variables whose earlier values the steps may read, or may leave to be read at the end."""
    _going_back(steps, needs := _Needs(kept))
    return tuple(sorted({*needs.always, *needs.under}))
