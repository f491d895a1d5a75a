"""Anyon names: their LaTeX, and the many ways that people type them."""

import re
import unicodedata
from typing import Self

from q8double.common.errors import InputError
from q8double.common.latex import escape_latex

_LETTERS = {
    "Φ": "Phi",
    "Σ": "Sigma",
    "Δ": "Delta",
    "ρ": "rho",
    "σ": "sigma",
    "ψ": "psi",
    "τ": "tau",
    "χ": "chi",
}
_ACCENTS = {"tilde": "tilde|~|\u0303", "bar": "bar|overline|\u0304|\u0305"}
_AXES = {"i": "x", "j": "y", "k": "z"}
_STEM = f"(1|{'|'.join(_LETTERS.values())})"
_NAME = _STEM + "(?:_(bar|tilde))?(?:_([xyz]))?"
# A hyphen only joins two parts: -1 is no way to write 1.
_DECORATION = r"math(?:ds|bb|bf|rm)|wide|[\\{}$\s_(),]|(?<=[\w~\u0300-\u036f])-(?=\w)"
_SPIN = "j([0-9]+)(/2)?"
_CLASS_AND_ROW = "([0-9]+[a-z]+)_chi([0-9]+)"


class TypesetName(str):
    """A name that carries its LaTeX, which so follows it into subcategories, labels and pictures."""

    latex: str

    def __new__(cls, name: str, latex: str = "") -> Self:
        self = super().__new__(cls, name)
        self.latex = latex
        return self


def latex_text(text: str) -> str:
    """Users' text within mathematics."""
    return rf"\text{{{escape_latex(text)}}}"


def require_closed_latex(source: str, what: str) -> None:
    """Users' own LaTeX must end where it seems to, or the error would show far from its cause."""
    bare, depth = re.sub(r"\\.", "", source), 0
    for character in bare:
        depth += {"{": 1, "}": -1}.get(character, 0)
        if depth < 0:
            break
    if depth or bare.count("$") % 2:
        raise InputError(f"{what} has a brace or a $ without its partner")
    if stray := re.search(r"[%#\\]", bare):
        raise InputError(f"{what} has a bare {stray[0]}, which LaTeX would not print")
    if not source.replace("\n", " ").isprintable():
        raise InputError(f"{what} has a control character; in Python, write LaTeX as r'...'")


def latex_name(name: str) -> str:
    """The name in LaTeX mathematics. A name outside our own patterns stays text."""
    if isinstance(name, TypesetName):
        return name.latex
    if match := re.fullmatch(_NAME, name):
        stem, accent, axis = match.groups()
        symbol = r"\mathbf{1}" if stem == "1" else "\\" + stem
        return (rf"\{accent}{{{symbol}}}" if accent else symbol) + (f"_{axis}" if axis else "")
    if match := re.fullmatch(_CLASS_AND_ROW, name):
        return rf"(\mathrm{{{match[1]}}},\chi_{{{match[2]}}})"
    if match := re.fullmatch(_SPIN, name):
        return rf"\frac{{{match[1]}}}{{2}}" if match[2] else match[1]
    layers = name.split(".")
    if len(layers) > 1 and all(re.fullmatch(f"{_NAME}|{_CLASS_AND_ROW}|{_SPIN}", part) for part in layers):
        return f"({','.join(map(latex_name, layers))})"
    return latex_text(name)


def _unicode_symbol(latex: str) -> tuple[str, str] | None:
    """A symbol made of letters, accents and one index; None for any other."""

    def greek(command: re.Match[str]) -> str:
        case = "CAPITAL" if command[1][0].isupper() else "SMALL"
        letter = command[1].removeprefix("var").upper().replace("MBD", "MD")
        try:
            return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
        except KeyError:
            return command[0]

    text = re.sub(r"\\math(?:rm|bf|cal|sf|it|bb)\b", "", latex)
    text = re.sub(r"\\([A-Za-z]+)", greek, text)
    for accent, mark in {"tilde": "\u0303", "bar": "\u0304", "hat": "\u0302"}.items():
        text = re.sub(rf"\\{accent}[\s{{]+(\w)", rf"\1{mark}", text)
    simple = re.fullmatch(r"([^\\^_]+)(?:_(\w|\{[^\\^_{}]+\}))?", text)
    if simple is None:
        return None
    return re.sub(r"[{}\s]", "", simple[1]), re.sub(r"[{}\s]", "", simple[2] or "")


def unicode_name(name: str) -> tuple[str, str]:
    """The name as a symbol and its index, for pictures."""
    if isinstance(name, TypesetName):
        return _unicode_symbol(name.latex) or (name, "")
    if match := re.fullmatch(_SPIN, name):
        return name.removeprefix("j"), ""
    letters = {spelt: letter for letter, spelt in _LETTERS.items()}
    if match := re.fullmatch(_NAME, name):
        stem, accent, axis = match.groups()
        return letters.get(stem, stem) + {"tilde": "\u0303", "bar": "\u0304"}.get(accent, ""), axis or ""
    if match := re.fullmatch(_CLASS_AND_ROW, name):
        return f"{match[1]} χ", match[2]
    return name, ""


def plain_spelling(text: str) -> str:
    r"""One spelling for `Φ̃_x`, `\tilde{\Phi}_x`, `Phi~_i` and `Phi_tilde_x`.

    >>> plain_spelling(r"$\tilde{\Phi}_i$"), plain_spelling("Σ̃z"), plain_spelling(r"\bar{\mathds{1}}")
    ('Phi_tilde_x', 'Sigma_tilde_z', '1_bar')
    """
    body = re.sub(_DECORATION, "", unicodedata.normalize("NFKD", text))
    body = "".join(_LETTERS.get(character, character) for character in body)
    accents = []
    for accent, pattern in _ACCENTS.items():
        body, count = re.subn(pattern, "", body)
        accents += [accent] * count
    if match := re.fullmatch(_STEM + "([xyzijk])", body):
        return "_".join([match[1], *accents, _AXES.get(match[2], match[2])])
    return "_".join([re.sub(r"(?<=[a-z])chi(?=\d)", "_chi", body), *accents])


def split_names(text: str) -> list[str]:
    """The names in a list such as `Phi_x, Phi_y | Sigma_z` or `Phi_x Phi_y Sigma_z`."""
    separators = r"[,;|](?![^()]*\))" if re.search("[,;]", text) else r"[\s|]+"
    stripped = re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", text.strip()) if text.count("(") < 2 else text
    return [name.strip() for name in re.split(separators, stripped) if name.strip()]
