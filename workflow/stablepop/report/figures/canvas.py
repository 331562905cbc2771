"""The look that the figures share, and how one is saved."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
import seaborn as sns
from fontTools import subset
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from stablepop.report.saved import Saved

WIDTH = 7.2
"""Inches: the full width of a journal's page."""
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#333333", "#999999"]
"""After Okabe and Ito, for colour-blind readers."""
BLUE, RED, GREY = COLOURS[0], COLOURS[1], "#8a9099"

_ABBREVIATIONS = {"Republic": "Rep.", "Democratic": "Dem.", "Saint ": "St ", " and the ": " & the "}
_DPI = 250
_STYLE = {
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "axes.labelsize": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "figure.labelsize": 8,
    "legend.fontsize": 7.5,
    "legend.title_fontsize": 7.5,
    "legend.frameon": False,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    # Journals ask for TrueType fonts, and a `$` in a name is no formula.
    "pdf.fonttype": 42,
    "text.parse_math": False,
}


class Drawing(NamedTuple):
    figure: Figure
    title: str
    caption: str


@contextmanager
def style() -> Iterator[None]:
    """The figures' look, whatever the user's own matplotlibrc says."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(sns.axes_style("ticks") | _STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def blank(height: float, width: float = WIDTH) -> Figure:
    figure = Figure(figsize=(width, height), dpi=_DPI, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def save(drawing: Drawing, folder: Path, name: str) -> Saved:
    figure = drawing.figure
    figure.canvas.draw()
    image = Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")  # type: ignore[attr-defined]
    # The layout is found once, and without a date the same results give the same bytes.
    figure.set_layout_engine(None)
    # Pillow releases the interpreter, so its files are written beside the PDF.
    with ThreadPoolExecutor(1) as pool, _bare_glyphs():
        preview = pool.submit(_save_pixels, image, folder / f"{name}.png")
        figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None, "Title": drawing.title})
    return Saved(name, drawing.title, drawing.caption, preview.result())


def _save_pixels(image: Image.Image, path: Path) -> bytes:
    """Gives a smaller copy for the page."""
    image.save(path, dpi=(_DPI, _DPI), compress_level=3)
    image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        preview := BytesIO(), "PNG"
    )
    return preview.getvalue()


@contextmanager
def _bare_glyphs() -> Iterator[None]:
    """Embed fonts without their tables for setting text, which a PDF never reads.

    Cutting those down to the glyphs in use takes as long as the drawing, and Matplotlib has no option for it.
    """
    dropped = getattr(subset.Options, "_drop_tables_default", [])
    before = dropped.copy()
    dropped += ["GDEF", "GPOS", "GSUB", "MATH", "kern"]
    try:
        yield
    finally:
        dropped[:] = before


def short(name: object, letters: int) -> str:
    text = " ".join(str(name).split())
    for word, short in _ABBREVIATIONS.items():
        text = text.replace(word, short) if len(text) > letters else text
    return text if len(text) <= letters else f"{text[: letters - 1].rstrip()}…"
