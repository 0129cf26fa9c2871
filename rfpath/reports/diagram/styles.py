"""Colours, line widths and type sizes: one table for every format."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

FONTS = ("Helvetica", "Arial", "Liberation Sans")  # all of the same widths

PAPER = "#ffffff"
INK = "#26313d"
QUIET = "#5d6975"
FAINT = "#a3acb6"
ROUTE = "#0b62c9"
TERM = "#d3500c"
MARKED = "#c0158f"


@dataclass(frozen=True)
class Paint:
    """A style with a `size` is one of text."""

    stroke: str = "none"
    width: float = 0
    fill: str = "none"
    dashes: tuple[float, ...] = ()
    opacity: float = 1
    size: float = 0
    bold: bool = False
    anchor: str = "middle"


PAINTS = {
    "paper": Paint(fill=PAPER),
    "hit": Paint(),
    "body": Paint(INK, 1.3, PAPER),
    "line": Paint(INK, 1.2),
    "solid": Paint(fill=INK),
    "blade": Paint(INK, 2),
    "choice": Paint(FAINT, 1, dashes=(2, 2)),
    "way": Paint(ROUTE, 2.4),
    "port": Paint(fill=INK),
    "wire": Paint(INK, 1.2),
    "casing": Paint(PAPER, 1.8),
    "sample": Paint(INK, 1.2),
    "flow": Paint(fill=ROUTE),
    "frame": Paint("#aab5c1", 1, "#f5f7fa"),
    "subframe": Paint("#aab5c1", 1, "#e9eef4"),
    "arc": Paint(TERM, 1.6, opacity=0.85),
    "foot": Paint(TERM, 1.4, PAPER),
    "disc": Paint(PAPER, 1, TERM),
    "rank": Paint(fill=PAPER, size=9.5, bold=True),
    "name": Paint(fill=INK, size=11.5),
    "value": Paint(fill=QUIET, size=9.5),
    "sign": Paint(fill=INK, size=10, bold=True),
    "pin": Paint(fill=QUIET, size=8.5),
    "heading": Paint(fill=INK, size=15, bold=True, anchor="start"),
    "topic": Paint(fill=QUIET, size=10.5, bold=True, anchor="start"),
    "remark": Paint(fill=QUIET, size=11, anchor="start"),
    "entry": Paint(fill=INK, size=11, anchor="start"),
}

IN_ROLE: dict[str, dict[str, dict[str, Any]]] = {
    "patched": {style: {"dashes": (5, 3)} for style in ("wire", "sample")},
    "idle": {
        **{style: {"stroke": FAINT} for style in ("body", "line", "blade", "wire", "sample")},
        **{style: {"fill": FAINT} for style in ("solid", "port", "sign")},
        "name": {"fill": QUIET},
    },
    "lit": {
        "body": {"stroke": ROUTE, "fill": "#e3efff", "width": 1.6},
        **{style: {"stroke": ROUTE} for style in ("line", "blade")},
        **{style: {"fill": ROUTE} for style in ("solid", "port", "sign")},
        **{style: {"stroke": ROUTE, "width": 2.4} for style in ("wire", "sample")},
    },
}
"""What a group's role changes in the styles inside it."""


def paint_of(style: str, roles: Sequence[str]) -> Paint:
    paint = PAINTS[style]
    for role in roles:
        paint = replace(paint, **IN_ROLE.get(role, {}).get(style, {}))
    return paint
