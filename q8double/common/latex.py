"""Users' text in LaTeX."""

import unicodedata


def escape_latex(text: str) -> str:
    """Text that LaTeX prints and never runs. A character outside ASCII shows as its code point."""
    special = {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        **{character: "\\" + character for character in "&%$#_{}"},
    }
    return "".join(special.get(c) or _printable(c) for c in text)


_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u0327": "c"}
# LaTeX names a Greek letter as Unicode does, but for the spelling of lambda.
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("md", "mbd")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_GREEK |= {letter: _GREEK[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_MATHEMATICS = _GREEK | {"×": "times", "⊗": "otimes", "⊕": "oplus", "†": "dagger", "±": "pm", "→": "to"}
_SIGNS = {
    "–": "--",
    "—": "---",
    "−": "--",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    '"': "''",
    "ß": r"\ss{}",
}


def _printable(character: str) -> str:
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return _SIGNS.get(character, character)
    if character in _MATHEMATICS:
        return rf"\ensuremath{{\{_MATHEMATICS[character]}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    return _SIGNS.get(character, f"U+{ord(character):04X}")
