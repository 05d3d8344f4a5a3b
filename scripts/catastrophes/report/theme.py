"""One look for every figure: 6.5 in wide, and readable in grey. A style file may change it."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager, ft2font, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from .. import files
from . import style

WIDTH, FONT_SIZE = 6.5, 8
"""In inches and points. Figures give their sizes for these, and a style scales them."""

FONT = "DejaVu Sans"
COLOURS = {
    "lrc": "#5b2a86",
    "les": "#45a85a",
    "population": "#17607d",
}  # dark and light, for grey print
MARKERS = {"lrc": "o", "les": "s", "population": "D"}
MAX_TICKS = 7
GREY = "0.35"
DASHES = ("-", "--", "-.", ":")

LABELS = {
    "time": "time $t$",
    "horizon": "horizon $t$",
    "tau": r"mean extinction time $\tau$",
    "r": "growth rate $r$",
    "K": "carrying capacity $K$",
    "lambda": r"catastrophe rate $\lambda$",
    "f": "surviving fraction $f$",
    "sigma": r"noise strength $\sigma$",
    "demographic": "demographic variance $v$",
    "harvest": "harvest $h$",
    "alpha": r"scale $\alpha$",
    "x0": "initial population $x_0$",
    "threshold": "threshold $x^*$",
}
SYMBOLS = {"lambda": "λ", "sigma": "σ", "alpha": "α", "mu": "μ", "tau": "τ", "time": "t"}
SYMBOLS |= {"horizon": "t", "x0": "x₀", "threshold": "x*", "demographic": "v", "harvest": "h"}
"""For users' figures, in plain text: typesetting mathematics would take a third of their time."""

TIME = "time $t$ (time units)"
TAU = r"mean extinction time $\tau$ (time units)"
# No dates or versions, so that the same data give the same bytes.
SAVING: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "pdf": {"metadata": dict.fromkeys(["CreationDate", "Creator", "Producer"])},
    "svg": {"metadata": dict.fromkeys(["Date", "Creator"])},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
}


def draw(make: Callable[[], Figure], paths: Iterable[str], style_file: str = "") -> None:
    with applied(style_file):
        _save(make(), paths)


def _save(figure: Figure, paths: Iterable[str]) -> None:
    if mpl.rcParams["savefig.dpi"] != "figure":
        figure.set_dpi(mpl.rcParams["savefig.dpi"])
    if layout := figure.get_layout_engine():  # once, for all formats, and without a trial drawing
        layout.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        kind = Path(path).suffix[1:]
        with files.atomic(path) as file:
            figure.savefig(file, format=kind, **SAVING[kind])


def applied(style_file: str = "") -> AbstractContextManager[None]:
    """Only for a while, as a Python user has a style of their own."""
    yours = _with_fonts(style.read(style_file)) if style_file else {}
    size = yours.get("font.size", FONT_SIZE)
    lesser = ["xtick.labelsize", "ytick.labelsize", "legend.fontsize", "legend.title_fontsize"]
    small = dict.fromkeys(lesser, 7 * size / FONT_SIZE)
    normal = dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize"], size)
    ink = ["axes.edgecolor", "axes.labelcolor", "text.color", "xtick.color", "ytick.color"]
    ticks = {"major.size": 4.8, "major.width": 1.0, "minor.size": 3.2, "minor.width": 0.8}
    lengths = {f"{axis}tick.{key}": value for axis in "xy" for key, value in ticks.items()}
    ours: Any = (
        small
        | normal
        | dict.fromkeys(ink, "0.15")
        | lengths
        | {
            "font.family": [FONT],
            "figure.figsize": (WIDTH, 4.8),
            "axes.axisbelow": True,
            "lines.solid_capstyle": "round",
            "patch.linewidth": 0.8,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.linewidth": 0.7,
            "legend.frameon": False,
            "lines.linewidth": 1.0,
            "lines.markersize": 3.5,
            "pdf.fonttype": 42,
            "savefig.dpi": 220,
            "svg.hashsalt": "catastrophes",  # or its ids are random
        }
    )
    return mpl.rc_context(ours | yours)


def _with_fonts(yours: dict[str, Any]) -> dict[str, Any]:
    """Mathematics takes the style's font too, and ours supplies the characters that it lacks."""
    families = yours["font.family"]
    mathematics = {}
    if families[0] != FONT and "mathtext.fontset" not in yours:
        name = families[0].replace("-", r"\-")  # in a font's pattern, a dash starts its size
        faces = {"rm": "", "sf": "", "cal": "", "it": ":italic", "bf": ":bold"}
        mathematics = {f"mathtext.{key}": name + face for key, face in faces.items()}
        mathematics |= {"mathtext.fontset": "custom", "mathtext.fallback": "stixsans"}
    return mathematics | yours | {"font.family": list(dict.fromkeys([*families, FONT]))}


def font_size(points: float) -> float:
    """These points, scaled as the style scales the text."""
    return float(points * mpl.rcParams["font.size"] / FONT_SIZE)


def figure_size(width: float, height: float) -> tuple[float, float]:
    """These inches, scaled by the style. Larger text needs more height, whatever the width."""
    return width * mpl.rcParams["figure.figsize"][0] / WIDTH, height * max(font_size(1), 1)


def can_draw(text: str) -> bool:
    """Whether an installed font has every character; if so, it is added to those in use."""
    needed, families = set(map(ord, text)), mpl.rcParams["font.family"]
    default = font_manager.findfont(font_manager.FontProperties())
    needed -= font_manager.get_font(default).get_charmap().keys()
    fonts = font_manager.fontManager.ttflist
    for font in sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name)):
        if not needed:
            break
        if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name:
            with suppress(OSError, RuntimeError):  # removed since it was listed, or a bitmap font
                if found := needed & ft2font.FT2Font(font.fname).get_charmap().keys():
                    families, needed = [*families, font.name], needed - found
    if not needed:
        mpl.rcParams["font.family"] = list(dict.fromkeys(families))
    return not needed


def user_text(text: str, otherwise: str) -> str:
    """A user's words, never as mathematics or as empty boxes."""
    return text.replace("$", r"\$") if can_draw(text) else otherwise


def label(parameter: str) -> str:
    return LABELS[parameter.partition("_")[0]].partition("$")[0] + symbol(parameter)


def symbol(parameter: str) -> str:
    """A named kind's parameters are lambda_NAME and f_NAME."""
    base, _, kind = parameter.removesuffix("_base").partition("_")
    return SYMBOLS.get(base, base) + (f" ({user_text(kind, ascii(kind)[1:-1])})" if kind else "")


def number(value: float) -> str:
    return "∞" if value == np.inf else f"{float(f'{value:.3g}'):g}"


def note(axes: Axes, text: str) -> None:
    """What a panel leaves out."""
    axes.set_title(text, loc="right", fontsize=font_size(6.5), color=GREY)


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figure_size(width, height), layout="constrained")


def letter(axes: Axes, text: str) -> None:
    axes.set_title(text, loc="left", fontweight="bold", fontsize=font_size(10))


def shade(model: str, index: int, count: int) -> tuple[float, ...]:
    """The model's colour, lighter for the later of several series."""
    colour = np.array(to_rgb(COLOURS[model]))
    return tuple(colour + (1 - colour) * 0.55 * index / max(count - 1, 1))


def even_ticks(axis: Axis, values: Iterable[Any]) -> None:
    """Label the places 0, 1, 2 … with these values, or with as many of them as fit."""
    labels = [number(float(value)) for value in values]
    places = range(0, len(labels), -(-len(labels) // MAX_TICKS))
    axis.set_ticks(places, [labels[place] for place in places])


def plain_log_ticks(*axes: Axis) -> None:
    """0.2, 0.5, 1, 2: for log axes that span about a decade."""
    for axis in axes:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(ticker.NullFormatter())


def plain_numbers(axes: Axes) -> None:
    """Label the log axes of a user's figure as 100 and 1e+06, whatever they span."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            plain_log_ticks(axis)
            if high > 100 * low:
                axis.set_major_locator(ticker.LogLocator(numticks=6))
            elif high < 5 * low:
                axis.set_major_locator(ticker.MaxNLocator(4))
            axis.set_minor_locator(ticker.NullLocator())
