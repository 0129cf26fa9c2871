"""A rig as a block diagram. See docs/diagram.md.

The modules follow the work: `runs`, `roles`, `sides` and `content` say what is shown; `grid`, `ordering`, `bands`,
`heights`, `channels` and `layout` where it lies; `symbols`, `schematic`, `arcs`, `key` and `picture` how it looks;
`svg` and `figure` write it.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from rfpath.budget.results import Budget
from rfpath.errors import InputError, Origin
from rfpath.files.writing import write_file
from rfpath.reports.diagram.picture import picture_of
from rfpath.reports.diagram.svg import as_svg
from rfpath.rig.rig import Rig


def diagram_svg(
    rig: Rig,
    *,
    budget: Budget | None = None,
    stage: str | None = None,
    fold: Sequence[str] | bool = False,
    terms: int = 5,
) -> str:
    """The diagram as one `<svg>` element, fit to stand in a page beside others. The options are those of `draw`."""
    return as_svg(picture_of(rig, budget, stage, fold, terms))


def draw(
    rig: Rig,
    path: str | os.PathLike[str],
    *,
    budget: Budget | None = None,
    stage: str | None = None,
    fold: Sequence[str] | bool = False,
    terms: int = 5,
) -> None:
    """Write a rig's block diagram as SVG, PNG or PDF, by the extension of `path`.

    With a `budget` it shows the connections of that measurement and, as arcs, so many of the largest `terms` at
    the worst frequency. `stage` names one of the budget's stages, whose route is lit and whose switches are set.
    `fold` names the assemblies to draw as one block each, or is True for all the outermost.
    """
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in ("svg", "png", "pdf"):
        raise InputError("a diagram's file name ends in .svg, .png or .pdf", Origin(str(path)))
    picture = picture_of(rig, budget, stage, fold, terms)
    if extension == "svg":
        write_file(path, as_svg(picture) + "\n")
        return
    from rfpath.reports.diagram.figure import as_bytes

    write_file(path, as_bytes(picture, extension))
