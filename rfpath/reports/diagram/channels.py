"""Wires across a channel: each runs level to a track of its own, along that, and level again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from rfpath.reports.diagram.grid import Segment, Terminal

_CLEAR = 5  # level runs closer than this look like one wire
_MERGING = 1000  # the cost of that, against 1 for a crossing


@dataclass(eq=False)
class Riser:
    """An upright run from height `start` to `stop`. Level runs leave it to the left at `lefts`, and at `rights`."""

    start: float
    stop: float
    lefts: tuple[float, ...]
    rights: tuple[float, ...]
    track: int = 0

    def passes(self, y: float) -> bool:
        return min(self.start, self.stop) < y < max(self.start, self.stop)

    def distance(self, other: Riser) -> float:
        """Below zero if they run side by side."""
        return max(min(self.start, self.stop), min(other.start, other.stop)) - min(
            max(self.start, self.stop), max(other.start, other.stop)
        )


def risers_of(segments: Sequence[Segment], height: Mapping[Terminal, float]) -> dict[Segment, list[Riser]]:
    """The upright runs of the segments of one channel, each from its `a` to its `b`. A level one has none."""
    found = {s: [_riser(s, height)] if height[s.a] != height[s.b] else [] for s in segments}
    order: list[Riser] = []
    for riser in (riser for risers in found.values() for riser in risers):
        changes = (_cost(other, riser) - _cost(riser, other) for other in order)
        costs = list(accumulate(changes, initial=0))
        order.insert(min(range(len(costs)), key=lambda n: (costs[n], -n)), riser)
    taken = [height[terminal] for segment in segments for terminal in segment[:2]]
    for segment, risers in found.items():
        if risers and _must_split(risers[0], order):
            left, right = _split(risers[0], taken)
            order = [left, *(other for other in order if other is not risers[0]), right]
            found[segment] = [left, right] if segment.a.right else [right, left]
    for n, riser in enumerate(order):
        riser.track = max((other.track + 1 for other in order[:n] if other.distance(riser) < 2 * _CLEAR), default=0)
    return found


def _riser(segment: Segment, height: Mapping[Terminal, float]) -> Riser:
    lefts, rights = (tuple(height[t] for t in segment[:2] if t.right == side) for side in (True, False))
    return Riser(height[segment.a], height[segment.b], lefts, rights)


def _merges(left: Riser, right: Riser) -> bool:
    return any(abs(a - b) < _CLEAR for a in left.rights for b in right.lefts)


def _cost(left: Riser, right: Riser) -> int:
    return sum(map(right.passes, left.rights)) + sum(map(left.passes, right.lefts)) + _MERGING * _merges(left, right)


def _must_split(riser: Riser, order: list[Riser]) -> bool:
    """Two wires that swap heights would lie on each other in either order."""
    place = order.index(riser)
    merged = any(_merges(other, riser) for other in order[:place]) or any(_merges(riser, o) for o in order[place + 1 :])
    return merged and len(riser.lefts) == 1


def _split(riser: Riser, taken: list[float]) -> tuple[Riser, Riser]:
    """Two steps in place of one, with the level run between them as far from any other as may be."""
    low, high = sorted((riser.start, riser.stop))
    ys = sorted({y for y in taken if low <= y <= high})
    gap, below = max((b - a, b) for a, b in pairwise(ys))
    middle = below - gap / 2
    taken.append(middle)
    (left,), (right,) = riser.lefts, riser.rights
    if riser.start == left:
        return Riser(left, middle, (left,), (middle,)), Riser(middle, right, (middle,), (right,))
    return Riser(middle, left, (left,), (middle,)), Riser(right, middle, (middle,), (right,))
