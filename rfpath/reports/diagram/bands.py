"""Breaking a long diagram into bands, as text is broken into lines, so that it stays legible on a page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from rfpath.reports.diagram.grid import Grid, Segment

_PAGE_WIDTH = 1240  # names are then about 7 pt high across a sheet of A4 on its side
_ROW_HEIGHT = 60
_ASPECT = 1.4
_SHELF_WIDTH = 480

_BAND_COST = 6.0  # against 1 for each wire that is carried over
_FRAME_COST = 0.6
_CHAIN_COST = 0.5
_SLACK_COST = 12.0


def bands_of(grid: Grid, widths: Sequence[float]) -> list[range]:
    """The columns of each band. `widths` are those of the columns with their channels."""
    edges = [0.0, *accumulate(widths)]
    rows = max((sum(1 if s.block else 0.25 for s in column) for column in grid.columns), default=0)
    limit = max(_PAGE_WIDTH, math.sqrt(edges[-1] * (rows + 1) * _ROW_HEIGHT * _ASPECT))
    wired = _broken(grid, edges, range(grid.shelf), limit)
    shelf = math.sqrt((edges[-1] - edges[grid.shelf]) * _ROW_HEIGHT * _ASPECT)
    limit = max(_SHELF_WIDTH, shelf, *(edges[band.stop] - edges[band.start] for band in wired))
    return wired + _broken(grid, edges, range(grid.shelf, len(widths)), limit)


def _cut_cost(segments: Sequence[Segment]) -> float:
    """An inner frame is small, and so suffers more from a cut than an outer one. A chain is best cut at an end."""
    cut = [segment for segment in segments if segment.a.right != segment.b.right]
    in_chain = all(len(end.slot.sides[0]) + len(end.slot.sides[1]) <= 2 for segment in cut for end in segment[:2])
    return sum(1 if s.wire else _FRAME_COST * len(s.a.slot.frames) for s in cut) + _CHAIN_COST * in_chain


def _broken(grid: Grid, edges: Sequence[float], columns: range, limit: float) -> list[range]:
    """Few bands of even width, cut where few wires pass."""
    best = {columns.start: (0.0, columns.start)}
    for stop in (column + 1 for column in columns):
        offers: list[tuple[float, int]] = []
        for start in range(stop - 1, columns.start - 1, -1):
            slack = 1 - (edges[stop] - edges[start]) / limit
            if slack < 0 and offers:
                break
            offers.append((best[start][0] + _BAND_COST + _SLACK_COST * slack**2, start))
        cost, start = min(offers)
        best[stop] = cost + _cut_cost(grid.channels[stop]), start
    bands, stop = [], columns.stop
    while stop > columns.start:
        bands.append(range(best[stop][1], stop))
        stop = best[stop][1]
    return bands[::-1]
