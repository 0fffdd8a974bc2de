"""A report's figures: SVG for the page, PNG for a notebook."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import TYPE_CHECKING

from relia import plot

# matplotlib is slow to load and a text summary needs none of it, so it is imported on use.
if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Picture:
    """A call of a function in `relia.plot`, as plain values, so that a report can be pickled."""

    def __init__(self, function: str, *arguments: object, **options: object) -> None:
        self.function, self.arguments, self.options = function, arguments, options

    def __call__(self, ax: "Axes") -> None:
        getattr(plot, self.function)(*self.arguments, ax=ax, **self.options)


@contextmanager
def _drawn(draw: Picture, size: tuple[float, float] = (6.4, 3.8)) -> Iterator["Figure"]:
    import matplotlib as mpl
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import TightLayoutEngine

    from relia.plot.style import STYLE

    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        mpl.rcParams["svg.fonttype"] = "none"  # text stays text
        mpl.rcParams["svg.hashsalt"] = "relia"  # the same ids on every run
        mpl.rcParams["figure.constrained_layout.use"] = False
        figure = Figure(figsize=size)
        draw(figure.subplots())
        TightLayoutEngine(pad=0.4).execute(figure)  # left to savefig, it would draw twice
        yield figure


def as_svg(draw: Picture, size: tuple[float, float]) -> bytes:
    """The reader's browser draws the text, so a font that is missing here does not matter."""
    image = io.BytesIO()
    with _drawn(draw, size) as figure:
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue()


def show_in_notebook(draw: Picture) -> None:
    """Show a PNG, and under it a line that names any label that no font can draw."""
    from IPython.display import display

    from relia.plot.fonts import missing_font_note

    image = io.BytesIO()
    with _drawn(draw) as figure:
        figure.savefig(image, format="png")
        note = missing_font_note(figure.axes[0])
    display({"image/png": image.getvalue()}, raw=True)
    if note:
        text = f'{note} The page from save("report.html") uses your browser\'s fonts.'
        html = f'<p class="tex2jax_ignore mathjax_ignore">{escape(text)}</p>'
        display({"text/plain": text, "text/html": html}, raw=True)
