"""A picture as PDF or PNG, painted by matplotlib at the size and in the type that TikZ gives it."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from q8double.categories.anyons.spelling import unicode_name
from q8double.common.errors import missing_extra
from q8double.render.pictures.scene import BOX_LINE_WIDTH, Box, Item, Point, Stroke, Text, hex_colour

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CM_PER_INCH = 2.54
_MARGIN = 0.3
_DOTS_PER_INCH = 300
_MOST_PIXELS_ON_A_SIDE = 10_000
# Journals refuse the fonts of type 3 that matplotlib embeds by default.
_STYLE = {"mathtext.fontset": "cm", "font.family": "STIXGeneral", "font.size": 10, "pdf.fonttype": 42}


def _is_mathtext(latex: str) -> bool:
    """matplotlib knows most of LaTeX's mathematics, but not users' macros or the escapes in their text."""
    from matplotlib.mathtext import MathTextParser

    if latex.startswith(r"\text{"):
        return False
    try:
        MathTextParser("path").parse(f"${latex}$")
    except ValueError:
        return False
    return True


def _write(axes: Axes, text: Text, layer: int) -> None:
    alignment, shift = {"left": ("right", -0.12), "right": ("left", 0.12), "on": ("center", 0)}[text.side]
    is_mathematics = _is_mathtext(text.label.latex)
    axes.text(
        text.point[0] + shift,
        text.point[1] - 0.11,
        f"${text.label.latex}$" if is_mathematics else "".join(unicode_name(text.label.text)),
        horizontalalignment=alignment,
        color=hex_colour(text.colour),
        parse_math=is_mathematics,
        zorder=layer,
    )


def _draw(axes: Axes, item: Box | Stroke, layer: int) -> None:
    from matplotlib.patches import FancyBboxPatch, Patch, PathPatch
    from matplotlib.path import Path

    patch: Patch
    if isinstance(item, Box):
        (left, right), (low, high) = (sorted(pair) for pair in zip(item.corner, item.opposite, strict=True))
        patch = FancyBboxPatch(
            (left, low), right - left, high - low, f"round,pad=0,rounding_size={item.radius}"
        )
        patch.set(facecolor=hex_colour(item.fill), edgecolor="black", linewidth=BOX_LINE_WIDTH)
    else:
        steps = [Path.LINETO] if len(item.points) == 2 else [Path.CURVE4] * 3
        patch = PathPatch(Path(item.points, [Path.MOVETO, *steps]))
        patch.set(fill=False, edgecolor=hex_colour(item.colour), linewidth=item.width)
        patch.set(linestyle="dotted" if item.is_dotted else "solid")
    patch.set(zorder=layer, clip_on=False, snap=False)
    axes.add_artist(patch)


@contextmanager
def _quiet_fonts() -> Iterator[None]:
    """fontTools remarks on the dates in matplotlib's own fonts each time that it embeds one."""
    logger = logging.getLogger("fontTools.ttLib.tables._h_e_a_d")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


def painted(items: Sequence[Item], extent: Sequence[Point], form: str) -> bytes:
    """The file's content, for the form "pdf" or "png"."""
    try:
        from matplotlib import style
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra(f"saving a picture as {form.upper()}", "plot", "matplotlib") from None
    xs, ys = zip(*extent, strict=True)
    left, right, low, high = min(xs) - _MARGIN, max(xs) + _MARGIN, min(ys) - _MARGIN, max(ys) + _MARGIN
    inches = (right - left) / _CM_PER_INCH, (high - low) / _CM_PER_INCH
    output = io.BytesIO()
    with style.context(["default", _STYLE]), _quiet_fonts():
        figure = Figure(figsize=inches)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(low, high))
        axes.set_axis_off()
        for layer, item in enumerate(items):
            if isinstance(item, Text):
                _write(axes, item, layer)
            else:
                _draw(axes, item, layer)
        resolution = min(_DOTS_PER_INCH, _MOST_PIXELS_ON_A_SIDE / max(inches))
        undated = {"CreationDate": None} if form == "pdf" else None
        figure.savefig(
            output, format=form, dpi=resolution, metadata=undated, bbox_inches="tight", pad_inches=0
        )
    return output.getvalue()
