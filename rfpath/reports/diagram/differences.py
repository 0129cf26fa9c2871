"""Coordinates from constraints on their differences, as in Gansner et al. (1993), "A technique for drawing
directed graphs". With whole gaps and offsets the linear programme has a solution in whole numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from typing import Any


class Differences:
    """Any hashable thing names a coordinate. None is negative."""

    def __init__(self) -> None:
        self._index: dict[Hashable, int] = {}
        self._costs: dict[int, float] = defaultdict(float)
        self._gaps: list[tuple[int, int, int]] = []

    def _number(self, name: Hashable) -> int:
        return self._index.setdefault(name, len(self._index))

    def apart(self, low: Hashable, high: Hashable, gap: int, weight: float = 0) -> None:
        """`high` is at least `gap` past `low`, and each unit between them costs `weight`."""
        a, b = self._number(low), self._number(high)
        self._gaps.append((a, b, gap))
        self._costs[a] -= weight
        self._costs[b] += weight

    def near(self, a: Hashable, b: Hashable, offset: int, weight: float) -> None:
        """Each unit by which `b` misses `a` + `offset` costs `weight`."""
        lesser = object()
        self.apart(lesser, a, -max(offset, 0), weight)
        self.apart(lesser, b, min(offset, 0), weight)

    def solve(self) -> dict[Hashable, int]:
        from scipy.optimize import linprog
        from scipy.sparse import coo_array

        if not self._gaps:
            return {}
        lows, highs, gaps = zip(*self._gaps, strict=True)
        rows, count = list(range(len(gaps))), len(self._index)
        matrix: Any = coo_array(  # linprog takes a sparse one, though its stubs do not say so
            ([1.0] * len(rows) + [-1.0] * len(rows), (rows * 2, lows + highs)), (len(rows), count)
        )
        costs = [self._costs[n] for n in range(count)]
        found = linprog(costs, matrix, [-gap for gap in gaps], method="highs-ds").x
        assert found is not None
        return {name: round(found[n]) for name, n in self._index.items()}
