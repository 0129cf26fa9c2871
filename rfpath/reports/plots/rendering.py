"""A plot as the content of a file, made with no display and no trace in pyplot."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rfpath.reports.plots.style import INCHES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMS = ("svg", "png", "pdf")
_UNDATED: dict[str, Any] = {"svg": {"Date": None, "Creator": None, "Type": None}, "pdf": {"CreationDate": None}}
_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",  # names stay text, in whatever font has their letters
    "svg.hashsalt": "rfpath",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
}


@dataclass(frozen=True)
class Picture:
    content: bytes
    warnings: tuple[str, ...]


def rendered(plot: Callable[[Axes], object], form: str, inches: tuple[float, float] = INCHES) -> Picture:
    """The same plot gives the same bytes, whatever the date or the user's matplotlibrc."""
    from matplotlib import style
    from matplotlib.figure import Figure

    buffer = io.BytesIO()
    with style.context(["default", _SETTINGS]), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=inches, layout="constrained")
        plot(figure.add_subplot())
        figure.savefig(buffer, format=form, dpi=160, metadata=_UNDATED.get(form))
    lacking = form != "svg" and any("Glyph" in str(each.message) for each in caught)
    return Picture(buffer.getvalue(), ("the plot's font lacks some letters of the names: write it as SVG",) * lacking)
