"""The pieces of a line of a program: names, values, braids and conditions."""

import json
import re
from typing import Any

from q8double.braids.states import cable_exchange
from q8double.braids.word_text import parse_word
from q8double.common.errors import InputError, LimitError, TextError, abridged
from q8double.programs.scope import MAX_STEP_EXCHANGES
from q8double.programs.values import LOOKS_LIKE_A_WORD, Condition, Not, Table, Turns, Value

# A quoted name is replaced by its number between two of these, so that nothing in it is taken for syntax.
_MARK = "\0"
_QUOTED_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*("?)|#.*')
NAME = rf"(?:{_MARK}[0-9]+{_MARK}|[^\s,()=#\"|;:<>!{_MARK}]+)"
INTEGER = r"[-+]?[0-9]{1,18}"
ARROW = r"(?:->|→)"


def turns_of_word(word: Any) -> Turns:
    """The exchanges of a word, first to last. Its rightmost factor acts first."""
    parsed = parse_word(word)
    if parsed.has_projector:
        raise InputError("a braid holds exchanges only; give each measurement a step of its own")
    return tuple(k for k in parsed.timeline(MAX_STEP_EXCHANGES) if isinstance(k, int))


def expect(pattern: str, text: str, example: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text.strip()):
        return match
    raise InputError(f"cannot read this line; it should be like: {example}")


def read_word(text: str) -> Turns:
    if not text.strip():
        raise InputError("the braid is missing; for no exchange, write nothing")
    if not LOOKS_LIKE_A_WORD.match(text) and re.fullmatch(rf"{NAME}\s*\([^()]*\)", text.strip()):
        raise InputError(
            f"look the braid up first, as in w = {abridged(text.strip())}, and then write braid w"
        )
    if re.fullmatch(r"[-+−0-9\s,()\[\]{}]+", text):
        raise InputError(
            "numbers alone do not show which exchange is first; write exchange 1 2 for s1 and then s2, "
            "or braid s2 s1 for the same as an operator product"
        )
    try:
        return turns_of_word(text)
    except TextError as error:
        raise InputError(error.reason) from None


def _cables(text: str) -> Turns:
    run = r"([0-9]{1,9})(?:\s*\.\.\s*([0-9]{1,9}))?"
    sign, *ends = expect(
        rf"([-−]?){run}(?:\s*,\s*|\s+){run}", text, "exchange 3..4 5..6, or -3..4 5..6 for the inverse"
    ).groups()
    left, right = ((int(first), int(last or first)) for first, last in (ends[:2], ends[2:]))
    return cable_turns(left, right, inverse=bool(sign))


def cable_turns(left: tuple[int, int], right: tuple[int, int], inverse: bool) -> Turns:
    """Two runs, each given by its first and last position, pass each other."""
    if not 1 <= left[0] <= left[1] == right[0] - 1 < right[1]:
        raise InputError("cables are two neighbouring runs, the left one first, as in exchange 3..4 5..6")
    runs = [range(first, last + 1) for first, last in (left, right)]
    if len(runs[0]) * len(runs[1]) > MAX_STEP_EXCHANGES:
        raise LimitError(f"a step has more than the limit of {MAX_STEP_EXCHANGES:,} exchanges")
    return tuple(-k if inverse else k for k in cable_exchange(*runs))


def read_positions(text: str) -> Turns:
    if ".." in text:
        return _cables(text)
    items = re.split(r"\s*,\s*|\s+", text.replace("−", "-").strip())
    if not all(re.fullmatch(INTEGER, item) for item in items):
        raise InputError(
            "exchange takes positions, first to last, as in exchange 1 -2; for a word, write braid s2^-1 s1"
        )
    return tuple(map(int, items))


def first_word(text: str) -> tuple[str, str]:
    """And the rest of the text."""
    word, rest = [*text.split(maxsplit=1), "", ""][:2]
    return word, rest


class LineReader:
    """It knows the variables and tables so far, and the quoted names of the line that is being read."""

    def __init__(self) -> None:
        self.tables: dict[str, Table] = {}
        self.variables: set[str] = set()
        self.comments: list[str] = []
        self.quoted: list[str] = []

    def masked(self, line: str) -> str:
        """The line without its comment, which goes to `comments`, and with a mark for each quoted name."""
        if _MARK in line:
            raise InputError("it holds a zero byte")
        self.quoted = []
        return _QUOTED_OR_COMMENT.sub(self._mask, line).strip()

    def _mask(self, match: re.Match[str]) -> str:
        if match[0].startswith("#"):
            self.comments.append(match[0][1:].removeprefix(" "))
            return ""
        if not match[1]:
            raise InputError("a quotation mark is never closed")
        try:
            self.quoted.append(json.loads(match[0]))
        except ValueError:
            raise InputError(f"cannot read {abridged(match[0])}; double each backslash in quotes") from None
        return f"{_MARK}{len(self.quoted) - 1}{_MARK}"

    def free_text(self, text: str) -> str:
        """Text that may hold spaces and brackets, or be quoted as a whole."""
        if quoted := re.fullmatch(rf"\s*{_MARK}([0-9]+){_MARK}\s*", text):
            return self.quoted[int(quoted[1])]
        if _MARK in text or not text.strip():
            raise InputError("a name is missing, or is quoted only in part")
        return text.strip()

    def name(self, text: str) -> str:
        if text.strip() and not re.fullmatch(NAME, text.strip()):
            raise InputError(f"expected one name, not {abridged(text.strip().replace(_MARK, ''))!r}")
        return self.free_text(text)

    def value(self, text: str) -> Value:
        text = text.strip()
        verb, rest = first_word(text)
        if text == "nothing":
            return ()
        if verb in ("braid", "exchange"):
            return read_word(rest) if verb == "braid" else read_positions(rest)
        if LOOKS_LIKE_A_WORD.match(text):
            return read_word(text)
        if re.fullmatch(INTEGER, text):
            return int(text)
        if text in self.variables:
            raise InputError(
                f'{text} is a variable, and a value is wanted here; for the name, write "{text}"'
            )
        return self.name(text)

    def conditioned(self, text: str) -> tuple[str, Condition]:
        """The text without its condition, which stands first as `if a = 1:` or last as `if a = 1`."""
        if first := re.fullmatch(r"if\s(.*?)(?::|\sthen\s)(.*)", text):
            tests, text = first.groups()
            if not text.strip():
                raise InputError("a condition stands on the line of its step, as in: braid s1 if a = psi")
        elif last := re.search(r"\sif(?:\s|$)", text):
            text, tests = text[: last.start()], text[last.end() :]
        else:
            return text.strip(), ()
        return text.strip(), self.condition(tests)

    def condition(self, text: str) -> Condition:
        if re.search(r"\sor\s|(?:^|\s)not\s", text):
            raise InputError("a condition tests with = or !=, joined by 'and'; use a table for anything else")
        tests: list[tuple[str, Value | Not]] = []
        for test in re.split(r"\sand\s|,", text.replace("≠", "!=")):
            name, sign, value = expect(
                rf"({NAME})\s*(==?|!=)([^=]+)", test, "braid s1 if a = psi and b != 1"
            ).groups()
            tests.append((self.name(name), Not(self.value(value)) if sign == "!=" else self.value(value)))
        return tuple(tests)
