"""Diagrams of words and programs, with time running to the right and the first anyon on top."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from q8double.braids.matrices import require_generator
from q8double.braids.spaces import FusionSpace
from q8double.braids.word_text import WordLike, parse_word
from q8double.braids.words import Letter
from q8double.categories.anyons.anyon import Anyon
from q8double.categories.anyons.spelling import latex_name
from q8double.common.display import counted
from q8double.common.errors import InputError, listed
from q8double.exact.convert.labelled_matrix import Label
from q8double.models.model import AnyonModel
from q8double.programs.codes.qubit import Qubit
from q8double.programs.encoding import Encoding
from q8double.programs.program import Program
from q8double.programs.steps.base import all_steps
from q8double.programs.steps.row import Create
from q8double.render.pictures.events import Boxed, Event
from q8double.render.pictures.picture import Picture
from q8double.render.pictures.program_events import MAX_DRAWN_LETTERS, ProgramEvents
from q8double.render.pictures.strands import StrandDiagram


def _of_letter(letter: Letter, model: AnyonModel, strands: int) -> Event:
    if isinstance(letter, int):
        require_generator(letter, strands)
        return letter
    letter.require_strands(strands)
    symbol = Label(letter.symbol, rf"\mathcal{{{letter.symbol}}}")
    return Boxed(letter.first, letter.last, symbol if letter.charge is None else model[letter.charge].label)


def _label(spelling: Mapping[str, str], anyon: Anyon) -> Label:
    name = spelling.get(anyon.name, anyon.name)
    return anyon.label if name == anyon.name else Label(name, latex_name(name))


def _row(space: object, word: object) -> tuple[AnyonModel, Sequence[Anyon]]:
    if isinstance(space, Qubit):
        space = space.space
    if isinstance(space, FusionSpace | Encoding):
        return space.model, space.anyons
    if isinstance(space, AnyonModel) and isinstance(word, Program):
        if word.data.anyons:
            return space, space.several(word.data.anyons)
        if any(isinstance(step, Create) for step in all_steps(word.data.steps)):
            return space, ()
    swap = "; swap the first two arguments" if isinstance(word, FusionSpace | Encoding | Qubit) else ""
    raise InputError(f"expected a FusionSpace or an Encoding, or a program that states its anyons{swap}")


def draw_braid(
    space: FusionSpace | Encoding | Qubit | AnyonModel | Program, word: WordLike | Program | None = None
) -> Picture:
    """A word or a program on these anyons, with time running to the right and the first anyon on top.

    In s_k the anyon k passes over the anyon k + 1. A shaded box marks a charge measurement, and a white one a
    braid that depends on outcomes. A cup creates a pair, a dot fuses, the vacuum is dotted, and a frame holds
    one round of a loop. A program that states its model, and states or creates its anyons, needs no space.

    >>> from q8double import FusionSpace, Ising
    >>> draw_braid(FusionSpace(Ising(), "sigma sigma sigma", "sigma"), "s1 s2^-1")
    a picture of s1 s2^-1 on sigma, sigma, sigma; use .svg(), .tikz() or .save(path)
    """
    if isinstance(space, Program) and word is None:
        return draw_braid(space.model_for(None), space)
    model, anyons = _row(space, word)
    if word is None:
        raise InputError("give the word or the program to draw")
    events: Sequence[Event]
    if isinstance(word, Program):
        layout = space.layout if isinstance(space, Encoding) else word.data.layout
        shown = ProgramEvents(word, model, len(anyons), layout)
        events, title = shown.events, f"a program of {counted(len(word), 'step')}"
        spelling, dotted = shown.spelling, None if shown.is_version_1 else model.anyons[0]
    else:
        parsed = parse_word(word)
        events = [_of_letter(letter, model, len(anyons)) for letter in parsed.timeline(MAX_DRAWN_LETTERS)]
        title, spelling, dotted = repr(parsed), {}, None

    diagram = StrandDiagram(anyons, partial(_label, spelling), dotted)
    diagram.name_strands("left")
    diagram.add(events)
    if not events:
        diagram.add_slice([])
    diagram.name_strands("right")
    names = [spelling.get(anyon.name, anyon.name) for anyon in anyons]
    return Picture(
        f"{title} on {listed(names)}" if names else f"{title} from the vacuum", tuple(diagram.items)
    )
