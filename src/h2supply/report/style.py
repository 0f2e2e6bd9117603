"""One look for every figure, which leaves the look of the caller's own alone."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from h2supply import files
from h2supply.process import in_turn

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, SKY, GREEN, YELLOW = "#0072B2", "#56B4E9", "#009E73", "#F0E442"
ORANGE, RED, PURPLE, GREY = "#E69F00", "#D55E00", "#CC79A7", "#999999"
INK, LAND, BORDER = "#222222", "#FAFAF6", "#8A8A8A"
SEA, ABROAD = "#E4EFF6", "#DEDEDA"
PALETTE = (BLUE, ORANGE, GREEN, RED, SKY, PURPLE, GREY, YELLOW, INK)
LINE_STYLES = ("-", "--", "-.", ":")
PAGE_WIDTH_IN = 6.5

Look = dict[str, Any]  # keywords for one of matplotlib's artists

_OPTIONS: dict[str, Look] = {
    ".pdf": {"metadata": {"CreationDate": None}},
    ".png": {"pil_kwargs": {"compress_level": 3}},
}

_SETTINGS: Any = {
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,  # a name with dollar signs is still a name
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "figure.titlesize": 10,
    "grid.color": "#E3E3E3",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}


@contextmanager
def applied() -> Iterator[None]:
    """Apply the package's matplotlib style within the block.

    All code that makes a figure, or adds to one, runs in here.
    """
    with in_turn(), mpl.rc_context(_SETTINGS):
        yield


class _Figure(Figure):
    """A figure that keeps the package's style wherever it is shown or saved.

    Its ticks and their labels are made only then.
    """

    draw = applied()(Figure.draw)
    savefig = applied()(Figure.savefig)

    def _repr_png_(self) -> bytes:
        """Return the figure as PNG, so that a notebook shows it without pyplot."""
        self.savefig(picture := io.BytesIO(), format="png", dpi=110)
        return picture.getvalue()


@applied()
def new_figure(width_in: float = PAGE_WIDTH_IN, height_in: float = 3.6) -> Figure:
    return _Figure(figsize=(width_in, height_in), layout="constrained")


def date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(maxticks=14)
    axes.xaxis.set(
        major_locator=locator, major_formatter=ConciseDateFormatter(locator, show_offset=False)
    )
    axes.margins(x=0)


def colours(names: list[str], preferred: dict[str, str] | None = None) -> dict[str, str]:
    """Return a colour for each name: its preferred one, or else one that no other name here has."""
    chosen = {name: colour for name, colour in (preferred or {}).items() if name in names}
    free = cycle([colour for colour in PALETTE if colour not in chosen.values()] or PALETTE)
    return {name: chosen.get(name) or next(free) for name in names}


@applied()
def footnote(figure: Figure, text: str) -> None:
    if text:
        lines = textwrap.fill(text, int(17 * figure.get_figwidth()))
        figure.supxlabel(lines, x=0.01, ha="left", fontsize=7, color="#555555")


def save(figure: Figure, *paths: files.PathLike) -> None:
    """Write a figure as PNG or PDF. The same figure gives the same bytes."""
    engine = figure.get_layout_engine()
    try:
        for path in paths:
            with files.atomic(path) as scratch:
                figure.savefig(scratch, **_OPTIONS.get(scratch.suffix, {}))
            figure.set_layout_engine(None)  # The first file's layout serves the rest.
    finally:
        figure.set_layout_engine(engine)
