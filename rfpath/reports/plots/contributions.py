"""A budget's rows by size."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from rfpath.budget.combination import TERMS
from rfpath.budget.results import Budget
from rfpath.quantities.quantity import at_text
from rfpath.reports.document import figure, percent
from rfpath.reports.plots.style import BLUE, GREY, INK, LITERAL, ORANGE, axes_for, label, place_in_sweep, shortened
from rfpath.reports.wording import amount, full_name, per

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BARS = 14


def plot_contributions(budget: Budget, *, ax: Axes | None = None, point: int | None = None) -> Axes:
    """Each row's standard uncertainty and share of the variance, at a place of the sweep or the worst."""
    point = place_in_sweep(point, budget.worst, len(budget.combined))
    ax = axes_for(ax, "x")
    combined = float(budget.combined[point])
    names, sizes, colours = zip(("Combined", combined, INK), *_bars(budget, point), strict=True)
    bars = ax.barh(range(len(names)), sizes, height=0.66, color=colours)
    shares = [f"{figure(u)}  ({percent(u**2 / combined**2)})" if combined else figure(u) for u in sizes[1:]]
    ax.bar_label(bars, [figure(combined), *shares], padding=4, fontsize=8.5, color=INK)
    ax.set_yticks(range(len(names)), [shortened(name) for name in names], **LITERAL)
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=(0, 1.32 * max(sizes) or 1), ylim=(max(len(names), 6) - 0.4, -0.6))
    subtitle = f"U = {amount(budget.expanded[point], budget.unit)}, k = {budget.k[point]:.3f}. In brackets: share of u²"
    if budget.covariances and combined:
        shared = sum(float(each.variance[point]) for each in budget.covariances)
        subtitle += f"\nCorrelations add {percent(shared / combined**2)}"
    title = f"{budget.name}: contributions{at_text(budget.frequency_hz, point)}"
    label(ax, title, subtitle, x=per("Standard uncertainty", budget.unit))
    return ax


def _bars(budget: Budget, point: int) -> list[tuple[str, float, str]]:
    rows = sorted(budget.rows, key=lambda row: -row.standard[point])
    bars = [(full_name(row), float(row.standard[point]), ORANGE if row.distribution == TERMS else BLUE) for row in rows]
    if len(bars) <= _BARS:
        return bars
    rest = [u for _, u, _ in bars[_BARS - 1 :]]
    return [*bars[: _BARS - 1], (f"{len(rest)} other rows together", math.hypot(*rest), GREY)]
