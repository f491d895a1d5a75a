"""The words of an OpenQASM program, cut one at a time so that an early fault is found at once."""

import re

from q8double.common.errors import InputError, abridged

# Some token matches at every place, so the search never goes back into the spaces and comments before it.
_TOKEN = re.compile(
    r"""(?: \s+ | //[^\n]* | /\*.*?\*/ )*
    (   [^\W\d]\w* | \$[0-9]+
      | (?: [0-9] | \.[0-9] ) (?: [eE][+-] | [\w.] )*
      | "[^"\n]*" | '[^'\n]*'
      | -> | \*\* | && | \|\| | [=!<>^&|]= | /\* | . | \Z )""",
    re.VERBOSE | re.DOTALL,
)
END = ""


class Tokens:
    """A cursor whose next token is `next`."""

    def __init__(self, text: str) -> None:
        self._text, self._matches = text, _TOKEN.finditer(text)
        self._line, self._counted_to = 1, 0
        self._match = next(self._matches)
        self.next: str = self._match[1]

    def take(self) -> str:
        token = self.next
        self._match = next(self._matches, self._match)
        self.next = self._match[1]
        return token

    def accept(self, token: str) -> bool:
        if self.next != token:
            return False
        self.take()
        return True

    def expect(self, token: str) -> None:
        if self.next != token:
            raise self.error(f"expected {token!r}")
        self.take()

    def line(self) -> int:
        self._line += self._text.count("\n", self._counted_to, self._match.start(1))
        self._counted_to = self._match.start(1)
        return self._line

    def error(self, expectation: str) -> InputError:
        offset = self._match.start(1)
        column = offset - self._text.rfind("\n", 0, offset)
        found = {END: "the end", "/*": "a comment that never ends"}.get(self.next, repr(abridged(self.next)))
        return InputError(f"line {self.line()}, column {column}: {expectation}, but found {found}")
