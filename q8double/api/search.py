"""Finding a braid for a gate."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

from q8double.api.posing import read_gate
from q8double.api.systems import SystemLike, checked_target, system_for
from q8double.braids.words import Word
from q8double.checking.claim import Claim
from q8double.checking.judge import judge, require_unitary_gate
from q8double.checking.judgement import Judgement
from q8double.checking.representations import EncodedRepresentation
from q8double.checking.tolerance import tolerance_of
from q8double.common.display import counted
from q8double.common.errors import IncompleteProofError, InputError
from q8double.common.verdict import Verdict
from q8double.exact.enclosure import Enclosure
from q8double.search.nearest_braid import nearest_braid
from q8double.search.shortest_braid import shortest_braid

MAX_SEARCHED_LENGTH = 200


@dataclass(frozen=True, repr=False)
class FoundBraid(Verdict):
    """What `find_braid` returns. If it is truthy, it has the `word`, its `distance` and their `proof`."""

    word: Word | None = None
    distance: Enclosure | None = None
    proof: Judgement | None = None

    @property
    def status(self) -> str:
        return "found" if self.holds else "NONE"

    def as_dict(self) -> dict[str, Any]:
        found = {"word": self.word, "distance": self.distance}
        return super().as_dict() | {
            key: None if value is None else str(value) for key, value in found.items()
        }


def _mobile(weave: bool | int, strands: int) -> int | None:
    if weave is True and strands == 3:
        return 2
    if weave is not False and (weave is True or weave not in range(1, strands + 1)):
        raise InputError(f"give the position of the anyon that moves, as weave=2; allowed: 1 to {strands}")
    return int(weave) or None


def find_braid(
    gate: Any,
    *,
    on: SystemLike = "q8",
    length: int | None = None,
    weave: bool | int = False,
    digits: int | None = None,
) -> FoundBraid:
    """The shortest braid that is the gate up to a phase, or the nearest one of at most `length` exchanges.

    Without a length the search is exact. It shows that there is no braid if the image is finite, and may have
    no verdict otherwise. With a length it meets in the middle, among the braids that restore the ordering:
    floating point picks the word, and its distance is then proved as `check` does with `within`. In a `weave`
    only the anyon at that position moves; True means the middle one of three.

    >>> from q8double import Fibonacci, FusionSpace
    >>> find_braid("H", on="ising").word, bool(find_braid("T", on="ising"))
    (s1 s2 s1, False)
    >>> find_braid("H", on=FusionSpace(Fibonacci(), "tau tau tau", "tau"), length=30, weave=True).distance
    0.00656679
    """
    wanted = read_gate(gate)
    target = checked_target(on, False)
    if isinstance(target, str) and target.startswith("published:"):
        raise InputError(f"a search needs anyons, and {target} has only matrices; `check` takes words on it")
    system = system_for(target, wanted.size or 2)
    wanted = wanted.fitted(system)
    require_unitary_gate(wanted, system)
    encoding, name, matrix = system.encoding, system.name, wanted.on(system.size)
    cases = [EncodedRepresentation(encoding, case) for case in encoding.cases]

    if length is None:
        if weave is not False or digits is not None:
            raise InputError("a weave and digits belong to the search up to a length; give one")
        statement = f"a braid is {wanted.text} up to a phase, on {name}"
        turns, count = shortest_braid(cases, matrix)
        if turns is None:
            return FoundBraid(
                statement, False, witness=f"braiding gives {counted(count, 'map')}, and none is the gate"
            )
        proof = judge(Claim(word := Word.in_time_order(turns), wanted), system)
        if not proof:
            raise IncompleteProofError(f"the braid that was found does not hold: {proof.witness}")
        note, zero = (
            f"{word}, and none has fewer than its {counted(len(turns), 'exchange')}",
            Enclosure(Fraction(0), Fraction(0)),
        )
        return FoundBraid(
            statement, True, notes=(note, *system.caveats), word=word, distance=zero, proof=proof
        )

    if isinstance(length, bool) or not isinstance(length, Integral) or not 0 <= length <= MAX_SEARCHED_LENGTH:
        raise InputError(f"the length must be from 0 to {MAX_SEARCHED_LENGTH}")
    tolerance, mobile = tolerance_of(2, digits), _mobile(weave, len(encoding.anyons))
    judge(
        Claim(Word(), wanted, tolerance=tolerance), system
    )  # Refuses now what would have no distance later.
    word = Word.in_time_order(nearest_braid(cases, matrix, int(length), mobile))
    proof = judge(Claim(word, wanted, tolerance=tolerance), system)
    kind = "braid" if mobile is None else "weave"
    statement = (
        f"a {kind} of {counted(word.length, 'exchange')} is at the distance "
        f"{proof.distance} from {wanted.text}, on {name}"
    )
    notes = (
        str(word),
        f"its distance and its leakage, {proof.leakage_enclosure}, are proved; that no other "
        f"{kind} of up to {length} exchanges is nearer is not",
        *system.caveats,
    )
    return FoundBraid(statement, True, notes=notes, word=word, distance=proof.distance, proof=proof)
