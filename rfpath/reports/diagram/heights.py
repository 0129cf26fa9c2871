"""How high each slot of a band stands, so that wires run level wherever they can."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import pairwise

from rfpath.reports.diagram.differences import Differences
from rfpath.reports.diagram.footprints import GRID, Footprint
from rfpath.reports.diagram.grid import Grid, Segment, Slot, Terminal

_BETWEEN_BLOCKS = 10
_BESIDE_WIRES = 9
_FRAME_TITLE = 12

_BAND_WEIGHT = 1.0  # the cost of a unit of height, against those of `_weight` for a unit of bend
_FRAME_WEIGHT = 0.5


def heights_in(grid: Grid, band: range, footprints: Mapping[Slot, Footprint]) -> tuple[dict[Slot, int], int]:
    """The middle of each slot's symbol from the top of the band, and the band's height."""
    programme = Differences()
    programme.apart("top", "bottom", 0, _BAND_WEIGHT)
    for column in (grid.columns[n] for n in band):
        programme.apart("top", _name(column[0]), _on_grid(_above(column[0], footprints)))
        programme.apart(_name(column[-1]), "bottom", _on_grid(_below(column[-1], footprints)))
        for upper, lower in pairwise(column):
            gap = _BETWEEN_BLOCKS if upper.block and lower.block else _BESIDE_WIRES
            gap += _below(upper, footprints) + _above(lower, footprints)
            programme.apart(_name(upper), _name(lower), _on_grid(gap))
    for frame in dict.fromkeys(slot.frames[-1] for n in band for slot in grid.columns[n] if slot.edge):
        programme.apart((frame, "top"), (frame, "bottom"), 0, _FRAME_WEIGHT)
    for segment in (s for n in band[1:] for s in grid.channels[n] if s.wire and s.a.right != s.b.right):
        offset = offset_of(segment.a, footprints) - offset_of(segment.b, footprints)
        programme.near(segment.a.slot, segment.b.slot, offset, _weight(segment))
    for segment in (s for n in range(band.start, band.stop + 1) for s in grid.channels[n] if s.a.right == s.b.right):
        if segment.a.slot.column in band and segment.a.slot is not segment.b.slot:
            programme.near(segment.a.slot, segment.b.slot, 0, _FRAME_WEIGHT)
    found = programme.solve()
    heights = {slot: found[_name(slot)] - found["top"] for n in band for slot in grid.columns[n]}
    return heights, found["bottom"] - found["top"]


def offset_of(terminal: Terminal, footprints: Mapping[Slot, Footprint]) -> int:
    """How far a terminal is below the middle of its slot."""
    return footprints[terminal.slot].pins[terminal.pin][1] if terminal.pin else 0


def _on_grid(gap: int) -> int:
    """Pins lie on the same grid, so a wire is either level or plainly bent."""
    return -(-gap // GRID) * GRID


def _name(slot: Slot) -> Hashable:
    """A frame's edge has one height in all its columns."""
    return (slot.frames[-1], slot.edge) if slot.edge else slot


def _above(slot: Slot, footprints: Mapping[Slot, Footprint]) -> int:
    return footprints[slot].height // 2 if slot.block else 0


def _below(slot: Slot, footprints: Mapping[Slot, Footprint]) -> int:
    return footprints[slot].depth if slot.block else _FRAME_TITLE * (slot.edge == "top")


def _weight(segment: Segment) -> float:
    """A bend belongs where wires branch, not in a chain or halfway along a wire; and least on a route."""
    assert segment.wire
    plain = sum(len(end.slot.sides[end.right]) == 1 and len(end.peers) == 1 for end in segment[:2])
    return (1, 1.5, 6)[plain] + segment.wire.carries / 4 + segment.wire.permanent / 8
