"""A claim as it is written: `GATE = WORD`, `WORD = WORD`, or a word alone."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from q8double.braids.word_text import SPACE, parse_word, require_generators, require_word_size
from q8double.braids.words import Letter, Projector, Word
from q8double.circuits.gate_text import MAX_GATE_SIZE, looks_like_gate, parse_gate, require_gate_size
from q8double.common.errors import TextError, abridged, located
from q8double.common.files import long_lines
from q8double.exact.array import Array
from q8double.exact.scaled import Scaled

_EQUALS = re.compile(r"&?==?|[≡∝≅≃＝]|\\propto|\\equiv")
_Parsed = TypeVar("_Parsed")


@dataclass(frozen=True)
class ClaimedGate:
    """Without entries, this is a lone I: the identity of whatever size is needed."""

    text: str
    entries: Scaled | None

    @staticmethod
    def of(text: str, matrix: Array) -> "ClaimedGate":
        return ClaimedGate(text, Scaled.plain(matrix))

    @property
    def columns(self) -> int | None:
        return None if self.entries is None else len(self.entries.columns)

    def on(self, size: int) -> Scaled:
        return Scaled.plain(Array.identity(size)) if self.entries is None else self.entries


@dataclass(frozen=True)
class Equation:
    """The word is said to equal `other`; None asks what the word is.

    `sources` holds the text of each word and its place in the line, for error messages.
    """

    word: Word
    other: ClaimedGate | Word | None = None
    sources: tuple[tuple[int, str], ...] = ()

    def require_strands(self, strands: int) -> None:
        if any(word.strands > strands for word in self.words):
            for offset, text in self.sources:
                _at(offset, lambda source: require_generators(source, strands), text)

    @property
    def words(self) -> list[Word]:
        return [self.word, self.other] if isinstance(self.other, Word) else [self.word]

    @property
    def rows(self) -> int:
        """Of the gate; without one, 4 if a word has a projector or reaches past three anyons, and else 2."""
        if isinstance(self.other, ClaimedGate) and self.other.columns:
            return self.other.columns
        letters = (letter for word in self.words for letter in word.written_letters())
        return 4 if any(word.strands > 3 for word in self.words) or any(map(_is_on_pair, letters)) else 2

    def __str__(self) -> str:
        sides = [abridged(str(word), 120) for word in self.words]
        return " = ".join(
            [abridged(self.other.text, 120), *sides] if isinstance(self.other, ClaimedGate) else sides
        )


def _is_on_pair(letter: Letter) -> bool:
    """On one qubit, a projector or measurement would be idle unless it were written with fewer anyons."""
    return isinstance(letter, Projector) and (
        not letter.is_measurement or letter == Projector(is_measurement=True)
    )


def _at(offset: int, parse: Callable[[str], _Parsed], text: str) -> _Parsed:
    try:
        return parse(text)
    except TextError as error:
        raise error.shifted(offset) from None


def parse_named_gate(text: str) -> ClaimedGate:
    require_gate_size(text)
    plain = " ".join(re.sub(SPACE, " ", text).split())
    return ClaimedGate(plain, None) if plain == "I" else ClaimedGate.of(plain, parse_gate(text))


def _side(text: str, offset: int) -> ClaimedGate | Word:
    return _at(offset, parse_named_gate, text) if looks_like_gate(text) else _at(offset, parse_word, text)


def parse_equation(text: str) -> Equation:
    signs = list(islice(_EQUALS.finditer(text), 2))
    if len(signs) > 1:
        raise TextError("a claim has one equals sign; write a chain as several claims", signs[1].start())
    if not signs:
        return Equation(parse_word(text), None, ((0, text),))
    sides = (0, text[: signs[0].start()]), (signs[0].end(), text[signs[0].end() :])
    left, right = (_side(source, offset) for offset, source in sides)
    if isinstance(left, Word):
        return Equation(left, right, sides if isinstance(right, Word) else sides[:1])
    if isinstance(right, Word):
        return Equation(right, left, sides[1:])
    raise TextError("one side of a claim must be a word, such as s1 s2^-1", signs[0].end())


def require_claim_sizes(text: str, file: str) -> None:
    """Refuse a word or gate that is too large, before any line is parsed. Only a long line can hold one."""
    for number, line in long_lines(text, MAX_GATE_SIZE):
        claim = re.split("[#%]", line, maxsplit=1)[0]
        sides = _EQUALS.split(claim, maxsplit=1)
        with located(f"{file}, line {number}"):
            for offset, side in zip((0, len(claim) - len(sides[-1])), sides, strict=False):
                _at(offset, require_gate_size if looks_like_gate(side) else require_word_size, side)


def claim_lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold a claim, without what follows # or %."""
    for number, line in enumerate(text.split("\n"), start=1):
        claim = re.split("[#%]", line, maxsplit=1)[0]
        if re.sub(SPACE, "", claim):
            yield number, claim
