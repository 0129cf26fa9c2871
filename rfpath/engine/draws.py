"""Random S-parameters for a block of trials. Each unknown is drawn once, for every stage that shares it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rfpath.engine.exact import Entry
from rfpath.quantities.arrays import Numbers
from rfpath.quantities.conventions import DB_PER_NEPER
from rfpath.rig.flow import Branch

_STEPS = 256
_PHASORS = np.exp(2j * np.pi * np.arange(_STEPS) / _STEPS)
_SQUARES = _PHASORS**2


@dataclass
class Draws:
    """The values at one frequency `point`, in one `channel`.

    A phase is one random byte that picks from a table. The table is turned by a random angle for each
    block, so the phase is exactly uniform and not a multiple of 1/256 turn.
    """

    rng: np.random.Generator
    count: int
    point: int
    dtype: type[np.complexfloating[Any, Any]]
    _phases: dict[Hashable, tuple[Numbers, complex]] = field(default_factory=dict)
    _scales: dict[Hashable, Numbers] = field(default_factory=dict)

    def of(self, entry: Entry) -> Numbers:
        if not entry:
            return np.zeros(self.count, self.dtype)
        total = self._drawn(entry[0])
        for branch in entry[1:]:
            total += self._drawn(branch)
        return total

    def round_trip(self, there: Entry, back: Entry) -> Numbers:
        if there and back:
            a, b = there[0], back[0]
            if a.phase is not None and a.phase == b.phase and a.element.vna_db is None:
                steps, turn = self._phase(a)
                size = a.element.value[self.point] * b.element.value[self.point]
                return np.asarray(_SQUARES * (size * turn**2), self.dtype).take(steps, mode="wrap")
        return self.of(there) * self.of(back)

    def _phase(self, branch: Branch) -> tuple[Numbers, complex]:
        key = branch.phase
        if key not in self._phases:
            words = self.rng.bit_generator.random_raw(self.count // 8 + 2)
            turn = cmath.exp(2j * math.pi * int(words[-1]) / 2**64)
            self._phases[key] = words.view(np.uint8)[: self.count], turn
        return self._phases[key]

    def _drawn(self, branch: Branch) -> Numbers:
        element = branch.element
        value = element.value[self.point]
        if element.phase is None:
            drawn = np.full(self.count, value, self.dtype)
        else:
            steps, turn = self._phase(branch)
            drawn = np.asarray(_PHASORS * (value * turn), self.dtype).take(steps, mode="wrap")
        if element.spread != "ring" or element.vna_db is not None:
            if branch.quantity not in self._scales:
                self._scales[branch.quantity] = self._scale(branch)
            drawn *= self._scales[branch.quantity]
        return drawn

    def _scale(self, branch: Branch) -> Numbers:
        """A random factor of mean square 1."""
        element = branch.element
        if element.vna_db is not None:
            u = element.vna_db[self.point] if element.vna_db.ndim else element.vna_db
            normal = self.rng.standard_normal(2 * self.count, np.float32).view(np.complex64)
            return np.asarray(1 + normal * np.float32(u / DB_PER_NEPER))
        if element.spread == "disc":
            return np.sqrt(2 * self.rng.random(self.count, np.float32))
        passive = np.float32(0.999 / max(element.value[self.point], 1e-9))  # no reflection is above 1
        return np.minimum(np.sqrt(self.rng.standard_exponential(self.count, np.float32)), passive)
