"""Terms as numbered arcs between their ends, each bent the way that hides least."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from rfpath.quantities.arrays import Floats
from rfpath.reports.diagram.lettering import width_of
from rfpath.reports.diagram.shapes import Box, Circle, Group, Path, Point, Shape, Text

_STEPS = np.linspace(0, 1, 81)
_BEZIER = np.stack([(1 - _STEPS) ** 3, 3 * (1 - _STEPS) ** 2 * _STEPS, 3 * (1 - _STEPS) * _STEPS**2, _STEPS**3], 1)
_RISES = (30, 42, 56, 74, 98, 130, 170)
_BADGE_STEPS = np.array(sorted(range(8, 73, 2), key=lambda step: abs(step - 40)))  # the middle first

# Costs, against 1 for a unit of length in the open.
_OVER_LABEL = 60
_OVER_PART = 25
_ALONG_ARC = 5
_ALONG_LINE = 3
_HANGING = 25
_OFF_CENTRE = 1.5
_NO_BADGE = 1e5
_OFF_PAGE = 1e7


def badge(rank: int, at: Point) -> list[Shape]:
    return [Circle(at, _radius(rank), "disc"), Text((at[0], at[1] + 3.4), str(rank), "rank")]


def _radius(rank: int) -> float:
    return max(7.5, width_of(str(rank), "rank") / 2 + 2.5)


class Arcs:
    """Arcs keep inside `area` and, as far as they can, off `labels` and `parts`. A badge covers nothing."""

    def __init__(self, area: Box, labels: Sequence[Box], parts: Sequence[Box], lines: Sequence[Box]) -> None:
        self._area = np.array([area])
        self._labels, self._parts, self._lines = (np.reshape(boxes, (-1, 4)) for boxes in (labels, parts, lines))
        self._drawn = np.zeros((0, 4))
        self._curves: list[Shape] = []
        self._marks: list[Shape] = []

    @property
    def layer(self) -> Group:
        return Group("arcs", [*self._curves, *self._marks])

    def add(self, rank: int, a: Point, b: Point, ends: tuple[str, str]) -> None:
        """If the picture is too crowded for its badge, the arc has none; the key still names its ends."""
        controls = np.array(list(_bends(a, b)))
        curves = _BEZIER @ controls
        free = self._is_free(curves[:, _BADGE_STEPS], _radius(rank))
        shift = np.where(free.any(axis=1), _OFF_CENTRE * free.argmax(axis=1), _NO_BADGE)
        hanging = (controls[:, 1, 1] > a[1]) & (controls[:, 2, 1] > b[1])
        best = int((self._cost(curves) + shift + _HANGING * hanging).argmin())
        bend = tuple((round(x), round(y)) for x, y in controls[best, 1:3].tolist())
        self._curves.append(Path((("M", (a,)), ("C", (*bend, b))), "arc", {"a": ends[0], "b": ends[1]}))
        self._marks += [Circle(end, 2.8, "foot") for end in (a, b)]
        self._drawn = np.concatenate([self._drawn, np.tile(curves[best, 4:-4], 2)])[-_STEPS.size * 12 :]
        if free[best].any():
            x, y = curves[best, _BADGE_STEPS[free[best].argmax()]].round().tolist()
            self._marks += badge(rank, (x, y))
            self._labels = np.concatenate([self._labels, [Box(x, y, x, y).grown(_radius(rank))]])

    def _is_free(self, points: Floats, radius: float) -> NDArray[np.bool_]:
        taken = _within(points, np.concatenate([self._labels, self._parts, self._lines]), radius + 2)
        return ~taken & ~_within(points, self._drawn, radius) & _within(points, self._area, -radius)

    def _cost(self, curves: Floats) -> Floats:
        lengths = np.linalg.norm(np.diff(curves, axis=1), axis=2)
        points = (curves[:, 1:] + curves[:, :-1]) / 2
        rate = (
            1.0
            + _OVER_LABEL * _within(points, self._labels, 3)
            + _OVER_PART * _within(points, self._parts, 0)
            + _ALONG_ARC * _within(points, self._drawn, 5)
            + _ALONG_LINE * _within(points, self._lines, 4)
            + _OFF_PAGE * ~_within(points, self._area, 0)
        )
        return np.asarray((lengths * rate).sum(axis=1))


def _within(points: Floats, boxes: Floats, margin: float) -> NDArray[np.bool_]:
    """Whether each point is in any box, or within `margin` of it."""
    low, high = boxes[:, :2] - margin, boxes[:, 2:] + margin
    near = ((low < points.max(axis=(0, 1))) & (high > points.min(axis=(0, 1)))).all(axis=1)
    x, y, low, high = points[..., :1], points[..., 1:], low[near], high[near]
    return np.asarray(((x > low[:, 0]) & (x < high[:, 0]) & (y > low[:, 1]) & (y < high[:, 1])).any(axis=-1))


def _bends(a: Point, b: Point) -> Iterator[list[Point]]:
    """The control points of curves that leave each end upwards or downwards, and of some that bow sideways."""
    run = b[0] - a[0]
    for rise, lean, (first, second) in product(_RISES, (0.2, 0.35) if a == b else (0, 0.2), product((-1, 1), repeat=2)):
        if first == second or first * (b[1] - a[1]) > 30:
            spread = lean * run if abs(run) > 30 else -lean * 4 * np.copysign(rise / 2, run)
            yield [a, (a[0] + spread, a[1] + first * rise), (b[0] - spread, b[1] + second * rise), b]
    if abs(b[1] - a[1]) > 15:
        for rise, side, (first, second) in product(_RISES[::2], (-1, 1), ((0, 0), (-1, -1), (-1, 0), (0, -1))):
            yield [a, (a[0] + side * rise, a[1] + first * rise), (b[0] + side * rise, b[1] + second * rise), b]
