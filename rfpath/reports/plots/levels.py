"""The level along a path."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rfpath.design.signal_path import SignalPath
from rfpath.quantities.arrays import Floats
from rfpath.quantities.quantity import at_text, short_frequency
from rfpath.reports.plots.style import BLUE, INK, PALE, RED, axes_for, label, legend, name_along_x, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LETTERED = 14
_NAMED = 50


def plot_levels(path: SignalPath, *, ax: Axes | None = None) -> Axes:
    """What leaves each part: in dBm if the source has a level, or else in dB. A sweep is shown as a band."""
    ax = axes_for(ax, "y")
    levels = np.array([step.cumulative_db if step.level_dbm is None else step.level_dbm for step in path.steps])
    x, low, high = np.arange(len(levels)), np.nanmin(levels, axis=1), np.nanmax(levels, axis=1)
    if np.allclose(low, high, rtol=0, atol=0.005):
        _single(ax, high)
    else:
        ax.fill_between(x, low, high, color=PALE, alpha=0.7, lw=0)
        ax.plot(x, high, "o-", color=BLUE, lw=1.8, ms=3.5, label="Highest in the sweep")
        ax.plot(x, low, "o--", color=BLUE, lw=1, ms=3.5, mfc="white", label="Lowest")
    _violations(ax, path)
    every = -(-len(x) // _NAMED)
    names = [shortened(step.part, 30) for step in path.steps[::every]]
    name_along_x(ax, x[::every], names, 9 if len(names) <= 25 else 7)
    ax.margins(x=0.08 if len(x) <= _LETTERED else 0.05, y=0.12)
    quantity = "Gain from the source / dB" if path.steps[0].level_dbm is None else "Level out of the part / dBm"
    label(ax, f"{path.name}: level along the path", _subtitle(path, levels), y=quantity)
    if ax.get_legend_handles_labels()[0]:
        legend(ax)
    return ax


def _single(ax: Axes, levels: Floats) -> None:
    ax.plot(levels, "o-", color=BLUE, lw=1.8, ms=4)
    for n in range(len(levels)) if len(levels) <= _LETTERED else (0, len(levels) - 1):
        text = f"{round(levels[n], 2) + 0:.2f}"
        ax.annotate(text, (n, levels[n]), (3, 5), textcoords="offset points", fontsize=8, color=INK)


def _violations(ax: Axes, path: SignalPath) -> None:
    parts = [step.part for step in path.steps]
    found = [each for each in path.violations if each.part in parts]
    if found:
        places, limits = [parts.index(each.part) for each in found], [each.limit_dbm for each in found]
        ax.plot(places, limits, "_", color=RED, ms=20, mew=2.5, label="Input limit that is not kept")


def _subtitle(path: SignalPath, levels: Floats) -> str:
    hertz = path.frequency_hz
    gains = " to ".join(dict.fromkeys(f"{round(each, 2) + 0:.2f}" for each in (path.gain_db.min(), path.gain_db.max())))
    swept = at_text(hertz)
    if hertz is not None and len(hertz) > 1:
        swept = f" from {short_frequency(hertz.min())} to {short_frequency(hertz.max())}"
    lines = [f"Gain {gains} dB{swept}"]
    if elsewhere := int(np.isnan(levels[-1]).sum()):
        lines.append(f"Not drawn: {elsewhere} frequencies at which another route is the strongest")
    if path.violations:
        lines.append(f"EXCEEDED: a limit of {shortened(', '.join(dict.fromkeys(v.part for v in path.violations)), 60)}")
    return "\n".join(lines)
