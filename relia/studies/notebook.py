"""What a notebook shows: the common look, cross-checks and sliders."""

import io
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from relia.display import figure


def setup() -> None:
    """Give this notebook's figures relia's look, and its tables four significant digits."""
    from relia.plot.style import use_style

    use_style()
    pd.set_option("display.float_format", figure, "display.max_colwidth", None)


def cross_check(
    library: str, pairs: Mapping[str, tuple[Any, Any]], *, within: float = 1e-3
) -> pd.DataFrame:
    """Our values beside another library's. Raises if a pair differs by over the share `within`."""
    table = pd.DataFrame(pairs.values(), list(pairs), ["here", library], dtype=float)
    apart = ~np.isclose(table["here"], table[library], rtol=within, atol=0)
    if apart.any():
        raise AssertionError(f"The cross-check with {library} fails:\n{table[apart]}")
    return table


def slider(draw: Callable[[Any], Any], label: str, values: Iterable[Any], *, start: Any) -> None:
    """Redraw ``draw(value)``, which returns an Axes, as a slider moves.

    The first picture is also saved with the notebook, for readers with no kernel.
    """
    import ipywidgets
    from IPython.display import display
    from matplotlib import pyplot as plt

    def picture(value: Any) -> bytes:
        drawing, png = draw(value).figure, io.BytesIO()
        drawing.savefig(png, format="png")
        plt.close(drawing)
        return png.getvalue()

    image = ipywidgets.Image(
        value=picture(start), format="png", layout={"max_width": "min(100%, 800px)"}
    )
    control = ipywidgets.SelectionSlider(
        options=list(values),
        value=start,
        description=label,
        style={"description_width": "initial"},
        layout={"width": "32em"},
    )
    control.observe(lambda change: setattr(image, "value", picture(change["new"])), "value")
    live = ipywidgets.VBox([control, image])._repr_mimebundle_()
    display({**live, "text/plain": f"Slider: {label}", "image/png": bytes(image.value)}, raw=True)
