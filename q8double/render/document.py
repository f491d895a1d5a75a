"""A LaTeX fragment with the packages that it needs, alone or as a whole document."""

from collections.abc import Sequence


def fragment(body: str, packages: Sequence[str], standalone: bool) -> str:
    """`packages` are what follows \\usepackage, with options and braces."""
    loading = [rf"\usepackage{package}" for package in packages]
    if not standalone:
        return f"% Needs {' '.join(loading)}\n{body}\n"
    preamble = [r"\documentclass{article}", r"\usepackage[a4paper,margin=2cm]{geometry}", *loading]
    return "\n".join([*preamble, r"\begin{document}", body, r"\end{document}"]) + "\n"
