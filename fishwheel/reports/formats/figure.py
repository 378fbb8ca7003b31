"""A plot as a matplotlib figure in the report's style, whatever the caller's own settings."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from cycler import cycler
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from fishwheel.reports.blocks import Plot
from fishwheel.reports.plotting import COLOURS, INK

STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "font.family": "DejaVu Sans",
    "font.size": 10,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": "#8A949C",
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place spares the layout a search
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E3E7EA",
    "xtick.color": "#8A949C",
    "ytick.color": "#8A949C",
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
}
_DRAWING = threading.RLock()  # matplotlib's settings are shared by all threads


@contextmanager
def report_style() -> Iterator[None]:
    """The report's style and nothing else, without complaints about the measuring of labels."""
    with _DRAWING, matplotlib.style.context(STYLE, after_reset=True), warnings.catch_warnings():
        # The reader's browser supplies the letters that the measuring font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        yield


class ReportFigure(Figure):
    """A figure that shows itself in a notebook, and keeps its style whenever it is drawn."""

    def draw(self, renderer: RendererBase) -> None:
        with matplotlib.rc_context(STYLE):  # ticks are made as late as this
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with matplotlib.rc_context(STYLE):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """Twice as fine as it is shown, for sharp screens."""
        buffer = io.BytesIO()
        with report_style():
            self.savefig(buffer, format="png", dpi=2 * self.dpi)
        return buffer.getvalue(), {"width": round(self.get_figwidth() * self.dpi)}


def as_figure(plot: Plot) -> Figure:
    """The plot as a figure of the caller's own, unknown to pyplot."""
    with report_style():
        figure = ReportFigure(figsize=plot.size, layout="constrained")
        plot.draw(figure)
        figure.draw_without_rendering()  # makes the ticks while users' labels cannot be formulas
    return figure


def as_png(plot: Plot) -> bytes:
    """The plot as a picture that is fine enough to print."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    buffer = io.BytesIO()
    with report_style():
        figure = Figure(figsize=plot.size, dpi=200, layout="constrained")
        canvas: Any = FigureCanvasAgg(figure)
        plot.draw(figure)
        canvas.print_png(buffer)
    return buffer.getvalue()
