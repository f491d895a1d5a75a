"""Diagrams of words and programs, with time running to the right and the first anyon on top."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from q8double.braids.matrices import require_generator
from q8double.braids.spaces import FusionSpace
from q8double.braids.states import shifted
from q8double.braids.word_text import WordLike, parse_word
from q8double.braids.words import Letter, Word
from q8double.categories.anyons.anyon import Anyon
from q8double.categories.anyons.spelling import latex_text
from q8double.common.display import counted
from q8double.common.errors import InputError, LimitError, listed
from q8double.exact.convert.labelled_matrix import Label
from q8double.models.model import AnyonModel
from q8double.programs.codes.qubit import Qubit
from q8double.programs.data import ProgramData
from q8double.programs.encoding import Encoding
from q8double.programs.program import Program
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.lookup import Lookup
from q8double.programs.steps.measure import Measure
from q8double.programs.values import Turns, condition_text
from q8double.render.pictures.picture import Picture
from q8double.render.pictures.scene import (
    BLACK,
    GREY,
    WHITE,
    Box,
    Colour,
    Item,
    Stroke,
    Text,
    colours_of,
    text_width,
)

MAX_DRAWN_LETTERS = 300
_GAP, _STEP = 0.6, 0.75
_MEASURED = (255, 226, 160)


class _Boxed(NamedTuple):
    """A measurement, or a braid that depends on outcomes, on the anyons `first` to `last`.

    `braids` are those that it may be, and `caption` stands beneath all the strands.
    """

    first: int
    last: int
    label: Label
    braids: Sequence[Turns] = ()
    caption: str = ""


_Event = int | _Boxed


def _plain(text: str) -> Label:
    return Label(text, latex_text(text))


def _of_letter(letter: Letter, model: AnyonModel, strands: int) -> _Event:
    if isinstance(letter, int):
        require_generator(letter, strands)
        return letter
    letter.require_strands(strands)
    symbol = Label(letter.symbol, rf"\mathcal{{{letter.symbol}}}")
    return _Boxed(letter.first, letter.last, symbol if letter.charge is None else model[letter.charge].label)


def _of_program(data: ProgramData) -> Iterator[_Event]:
    """A look-up moves no anyon, so it shows in the caption of the braid that it chooses."""
    chosen_by: dict[str, list[Lookup]] = {}
    for step in data.steps:
        condition = f"if {condition_text(step.condition)}" if step.condition else ""
        if isinstance(step, Lookup):
            chosen_by[step.into] = [*chosen_by.get(step.into, []), step] if step.condition else [step]
        elif isinstance(step, Measure):
            yield _Boxed(step.first, step.last, _plain(step.into), caption=condition)
        elif not isinstance(step, Exchange):
            raise InputError("this step cannot be drawn")
        elif isinstance(step.turns, tuple) and not condition:
            yield from (shifted(k, step.shift) for k in step.turns)
        else:
            yield from _dependent_braid(step, chosen_by, data, condition)


def _dependent_braid(
    step: Exchange, chosen_by: dict[str, list[Lookup]], data: ProgramData, condition: str
) -> Iterator[_Boxed]:
    if isinstance(step.turns, tuple):
        options, caption = [step.turns], condition
        word = Word.in_time_order(shifted(k, step.shift) for k in step.turns)
        label = Label(str(word), word.latex)
    else:
        lookups = chosen_by[step.turns]
        values = (value for lookup in lookups for value in data.tables[lookup.table].values())
        options, label = [value for value in values if isinstance(value, tuple)], _plain(step.turns)
        keys = dict.fromkeys(key for lookup in lookups for key in lookup.keys)
        caption = f"{'by ' + ', '.join(keys) if keys else ''} {condition}".strip()
    braids = [tuple(shifted(k, step.shift) for k in turns) for turns in dict.fromkeys(options)]
    if positions := [abs(k) for turns in braids for k in turns]:
        yield _Boxed(
            min(positions), max(positions) + 1, label, [*braids, ()] if condition else braids, caption
        )


def _time_slices(events: Sequence[_Event], strands: int) -> list[list[_Event]]:
    """Each event goes into the first slice after all earlier events on its strands.

    One that depends on outcomes waits for all of them, and has its slice to itself.
    """
    slices: list[list[_Event]] = []
    free = [0] * strands
    for event in events:
        if isinstance(event, int):
            touched = range(abs(event) - 1, abs(event) + 1)
        else:
            touched = range(strands) if event.caption else range(event.first - 1, event.last)
        time = max(free[k] for k in touched)
        if time == len(slices):
            slices.append([])
        slices[time].append(event)
        free[touched.start : touched.stop] = [time + 1] * len(touched)
    return slices or [[]]


def _strand(x: float, width: float, start: int, end: int, colour: Colour, thickness: float = 1.4) -> Stroke:
    y, new_y = -start * _GAP, -end * _GAP
    middle = () if start == end else ((x + width / 2, y), (x + width / 2, new_y))
    return Stroke(((x, y), *middle, (x + width, new_y)), colour, thickness)


class _Diagram:
    """A strand is None once it depends on the outcomes which anyon it is."""

    def __init__(self, anyons: Sequence[Anyon]) -> None:
        self.row: list[Anyon | None] = list(anyons)
        self.colours, self.x = colours_of(anyons), 0.0
        self.items: list[Item] = []

    def colour(self, place: int) -> Colour:
        anyon = self.row[place]
        return GREY if anyon is None else self.colours[anyon]

    def name_strands(self, side: Literal["left", "right"]) -> None:
        for k, anyon in enumerate(self.row):
            if anyon is not None:
                point = self.x, -k * _GAP
                self.items.append(Text(point, anyon.label, side, self.colour(k)))

    def _cross(self, k: int, width: float) -> None:
        over, under = (k - 1, k) if k > 0 else (-k, -k - 1)
        self.items.append(_strand(self.x, width, under, over, self.colour(under)))
        self.items.append(_strand(self.x, width, over, under, WHITE, 6))
        self.items.append(_strand(self.x, width, over, under, self.colour(over)))
        self.row[over], self.row[under] = self.row[under], self.row[over]

    def _box(self, box: _Boxed, width: float) -> None:
        top, bottom = -(box.first - 1.35) * _GAP, -(box.last - 0.65) * _GAP
        middle = self.x + width / 2
        fill = WHITE if box.braids else _MEASURED
        self.items.append(Box((self.x + 0.1, top), (self.x + width - 0.1, bottom), fill))
        self.items.append(Text((middle, (top + bottom) / 2), box.label, colour=BLACK))
        if box.caption:
            self.items.append(
                Text((middle, -(len(self.row) - 0.15) * _GAP), _plain(box.caption), colour=GREY)
            )

        endings = []
        for turns in box.braids:
            row = list(self.row)
            for k in map(abs, turns):
                row[k - 1], row[k] = row[k], row[k - 1]
            endings.append(row)
        if endings:
            self.row = [anyons[0] if len(set(anyons)) == 1 else None for anyons in zip(*endings, strict=True)]

    def add_slice(self, events: Sequence[_Event]) -> None:
        crossings = [event for event in events if isinstance(event, int)]
        boxes = [event for event in events if isinstance(event, _Boxed)]
        needed = [max(text_width(box.label) + 0.45, 0.8 * text_width(_plain(box.caption))) for box in boxes]
        width = max([_STEP, *needed])
        crossing = {place for k in crossings for place in (abs(k) - 1, abs(k))}
        straight = [k for k in range(len(self.row)) if k not in crossing]
        self.items += [_strand(self.x, width, k, k, self.colour(k)) for k in straight]
        for k in crossings:
            self._cross(k, width)
        for box in boxes:
            self._box(box, width)
        self.x += width


def _row(space: object, word: object) -> tuple[AnyonModel, Sequence[Anyon]]:
    if isinstance(space, Qubit):
        space = space.space
    if isinstance(space, FusionSpace | Encoding):
        return space.model, space.anyons
    if isinstance(space, AnyonModel) and isinstance(word, Program) and word.data.anyons:
        return space, space.several(word.data.anyons)
    swap = "; swap the first two arguments" if isinstance(word, FusionSpace | Encoding | Qubit) else ""
    raise InputError(f"expected a FusionSpace or an Encoding, or a program that states its anyons{swap}")


def draw_braid(
    space: FusionSpace | Encoding | Qubit | AnyonModel | Program, word: WordLike | Program | None = None
) -> Picture:
    """A word or a program on these anyons, with time running to the right and the first anyon on top.

    In s_k the anyon k passes over the anyon k + 1. A shaded box marks a charge measurement, and a white one a
    braid that depends on outcomes. A program that states its model and anyons needs no space.

    >>> from q8double import FusionSpace, Ising
    >>> draw_braid(FusionSpace(Ising(), "sigma sigma sigma", "sigma"), "s1 s2^-1")
    a picture of s1 s2^-1 on sigma, sigma, sigma; use .svg(), .tikz() or .save(path)
    """
    if isinstance(space, Program) and word is None:
        return draw_braid(space.model_for(None), space)
    model, anyons = _row(space, word)
    if word is None:
        raise InputError("give the word or the program to draw")
    if isinstance(word, Program):
        events = list(islice(_of_program(word.bound(model, len(anyons))), MAX_DRAWN_LETTERS + 1))
        title = f"a program of {counted(len(word), 'step')}"
        if len(events) > MAX_DRAWN_LETTERS:
            raise LimitError(
                f"the program has more than the limit of {MAX_DRAWN_LETTERS} crossings and boxes"
            )
    else:
        parsed = parse_word(word)
        events = [_of_letter(letter, model, len(anyons)) for letter in parsed.timeline(MAX_DRAWN_LETTERS)]
        title = repr(parsed)

    diagram = _Diagram(anyons)
    diagram.name_strands("left")
    for simultaneous in _time_slices(events, len(anyons)):
        diagram.add_slice(simultaneous)
    diagram.name_strands("right")
    return Picture(f"{title} on {listed(anyons)}", tuple(diagram.items))
