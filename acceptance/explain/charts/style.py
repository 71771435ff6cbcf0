"""The one way to draw a chart: safe in threads, the same bytes every time, and no inline styles."""

import math
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from io import BytesIO
from threading import RLock
from typing import Any
from xml.etree import ElementTree

import matplotlib
from markupsafe import Markup
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from acceptance.explain.charts import fonts
from acceptance.figures import figure
from acceptance.prose import for_page

INK, MUTED, RULE, ACCENT = "#1b2430", "#5b6675", "#dde1e6", "#1f4e79"
ACCEPT, ACCEPT_TINT, REJECT, REJECT_TINT = "#1d6b45", "#e6f3eb", "#a8321f", "#f1d3cc"
# Series differ in dash as well as colour, so that they stay apart in greyscale.
SERIES: tuple[dict[str, Any], ...] = (
    {"color": ACCENT, "linestyle": "-"},
    {"color": "#b5561b", "linestyle": (0, (5, 2))},
    {"color": ACCEPT, "linestyle": (0, (6, 1.5, 1, 1.5))},
    {"color": MUTED, "linestyle": (0, (1, 1.5))},
    {"color": "#7a3e8f", "linestyle": (0, (2.5, 1.5))},
    {"color": "#8a7400", "linestyle": (0, (6, 1.5, 1, 1.5, 1, 1.5))},
)
BAND: dict[str, Any] = {"color": "#dbe6f1", "linewidth": 0, "zorder": 0}
# Inches. At these widths a chart prints at its true size, across the page or two abreast.
WIDE, HALF = (6.7, 2.9), (3.25, 2.35)
_POINTS_PER_INCH = 72

_STYLE: dict[Any, Any] = {
    "font.family": fonts.FAMILY,
    "font.size": 9,
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "acceptance",
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # Or else it is sought anew, past every tick, at each drawing.
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 2.6,
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (("color", MUTED), ("labelsize", 8.5))},
    **{f"{axis}tick.major.{key}": value for axis in "xy" for key, value in (("size", 0), ("pad", 4))},
    "xtick.bottom": False,
    "ytick.left": False,
}
# matplotlib's settings and font cache are global.
_EASEL = RLock()


@contextmanager
def easel() -> Iterator[None]:
    """matplotlib in the house style, whatever the user's own settings, for one thread at a time."""
    with _EASEL:
        _add_fonts()
        settings: dict[Any, Any] = dict(matplotlib.rcParamsDefault.items())
        del settings["backend"]
        with matplotlib.rc_context(settings | _STYLE):
            yield


@cache
def _add_fonts() -> None:
    for file in fonts.FILES.values():
        font_manager.fontManager.addfont(file)
    # Text stays text in the SVG, so whatever shows the chart finds a font for a rare character.
    warnings.filterwarnings("ignore", "Glyph .* missing from font", module="acceptance|matplotlib")


@dataclass(frozen=True)
class Drawing:
    """What `paint` draws on a pair of axes. `description` is what a screen reader says."""

    paint: Callable[[Axes], None]
    description: str
    size: tuple[float, float] = WIDE

    @cached_property
    def svg(self) -> Markup:
        """The drawing as an SVG element."""
        with easel():
            drawing = Figure(figsize=self.size, dpi=_POINTS_PER_INCH)
            FigureCanvasSVG(drawing)
            self.on(drawing.add_subplot())
            # Left to `savefig`, the layout would cost a second drawing of everything.
            ConstrainedLayoutEngine().execute(drawing)
            saved = BytesIO()
            drawing.savefig(saved, format="svg", transparent=True, metadata={"Date": None})
        return _inline(saved.getvalue().decode(errors="replace"), self.description)

    def __html__(self) -> Markup:
        return self.svg

    def on(self, axes: Axes) -> None:
        """Draw it on these axes."""
        _add_fonts()
        tick_labels(axes.xaxis)
        tick_labels(axes.yaxis)
        self.paint(axes)


def tick_labels(axis: Axis, label: Callable[[float], str] = lambda value: figure(value, 9)) -> None:
    """Label ticks as the reports write figures. Call it again after `set_xscale`, which undoes it."""

    def text(value: float, _: object) -> str:
        low, high = axis.get_view_interval()
        dust = axis.get_scale() == "linear" and abs(value) < abs(high - low) * 1e-9
        return label(0.0 if dust else float(value)).replace("-", "−")

    axis.set_major_formatter(FuncFormatter(text))
    axis.set_minor_formatter(NullFormatter())


def log_ticks(axes: Axes, which: str, span: tuple[float, float]) -> None:
    """Make the `x` or the `y` axis logarithmic over a span, with ticks that suit its width."""
    axes.set(**{f"{which}scale": "log"})
    axes.set(**{f"{which}lim": span})
    axis, decades = getattr(axes, f"{which}axis"), math.log10(span[1] / span[0])
    if decades < 0.8:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.6 else (1,), numticks=9))
    extreme = span[0] < 1e-4 or span[1] > 1e8
    tick_labels(axis, lambda value: f"{value:g}" if extreme else figure(value, 9))


def percent_ticks(axis: Axis) -> None:
    """Label an axis of shares as percentages."""
    tick_labels(axis, lambda value: f"{figure(100 * value, 12)}%")


def short(text: str, most: int = 32) -> str:
    """Someone's text as a label: one line, short enough to leave room for the chart."""
    line = " ".join(for_page(text).split())
    # A legend leaves out a label that starts with an underscore.
    return re.sub("^_", "\u200b_", line if len(line) <= most else f"{line[: most - 1]}…")


def _inline(document: str, description: str) -> Markup:
    """The drawing as an element for a page whose content security policy forbids inline styles."""
    root = ElementTree.fromstring(for_page(document))
    prefix = f"c{sha256(document.encode()).hexdigest()[:8]}-"
    for element in list(root.iter()):
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if not child.tag.endswith(("}metadata", "}style"))]
        declarations = (part.partition(":") for part in element.attrib.pop("style", "").split(";"))
        attributes = {name.strip(): value.strip() for name, _, value in declarations if value}
        attributes |= {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        element.attrib = {name: _scoped(name, value, prefix) for name, value in attributes.items()}
        if element.tag == "g":
            element.attrib.pop("id", None)
        if "font-family" in element.attrib:
            element.set("font-family", f"{fonts.FAMILY}, sans-serif")
    _expand_uses(root)
    _ungroup(root)
    root.attrib = {
        "xmlns": "http://www.w3.org/2000/svg",
        "class": "chart",
        "role": "img",
        "aria-label": for_page(description),
        "stroke-linejoin": "round",
        **{name: root.attrib[name] for name in ("viewBox", "width", "height")},
    }
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _expand_uses(root: ElementTree.Element) -> None:
    """Draw each marker in place: WeasyPrint makes a slow transparency group of every <use>."""
    shapes = {f"#{path.get('id')}": path.attrib for path in root.iter("path") if "id" in path.attrib}
    for use in root.iter("use"):
        shape, own = shapes[use.attrib.pop("href")], use.attrib
        moves = f"{own.pop('transform', '')} translate({own.pop('x', 0)} {own.pop('y', 0)})"
        use.tag = "path"
        use.attrib = {**own, **shape, "transform": f"{moves} {shape.get('transform', '')}".strip()}
        del use.attrib["id"]
    for definitions in root.iter("defs"):
        definitions[:] = [child for child in definitions if child.tag != "path"]


def _ungroup(parent: ElementTree.Element) -> None:
    """Take out the groups that set nothing, which are most of the elements and slow to lay out."""
    for child in parent:
        _ungroup(child)
    parent[:] = [
        kept for child in parent for kept in (child if child.tag == "g" and not child.attrib else [child])
    ]


def _scoped(name: str, value: str, prefix: str) -> str:
    """Ids are made the chart's own, since a page holds several charts."""
    if name == "id":
        return prefix + value
    return re.sub(r"^#" if name == "href" else r"(?<=url\()#", f"#{prefix}", " ".join(value.split()))
