"""The mismatch uncertainty of a weighted sum of readings, from the terms that do not cancel."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfpath.engine.ledger import Ledger
from rfpath.engine.readings import Reading, channels_of
from rfpath.engine.routes import list_routes
from rfpath.engine.strands import Strands
from rfpath.errors import InputError, about
from rfpath.quantities.arrays import Floats, Ints, Numbers
from rfpath.quantities.conventions import DB_PER_NEPER, Convention

_FACTORS = 100  # so few factors near 1 cannot overflow


@dataclass(frozen=True, eq=False)
class Band:
    """The points of a sweep over which every main route, and so every term, stays the same."""

    points: Ints
    ledger: Ledger


@dataclass(frozen=True, eq=False)
class Totals:
    """In dB, each [f]. `variance` is by the set of readings that its terms stand in."""

    variance: dict[tuple[int, ...], Floats]
    largest: Floats  # the standard uncertainty of the largest term
    low: Floats
    high: Floats


class TermSum:
    def __init__(
        self,
        readings: Sequence[Reading],
        weights: Floats,
        frequency_hz: Floats | None,
        convention: Convention,
    ) -> None:
        self.readings, self.weights, self.convention = readings, weights, convention
        self.count = weights.shape[1]
        self.channels = channels_of(readings, frequency_hz)
        marks = np.vstack([self.channels, *(reading.mains.choice for reading in readings)])
        bands = (
            np.unique(marks, axis=1, return_inverse=True)[1].ravel() if np.ptp(marks, axis=1).any() else marks[0] * 0
        )
        self.bands = [self._band(np.flatnonzero(bands == n)) for n in range(bands.max() + 1)]

    def _band(self, points: Ints) -> Band:
        routes = []
        for reading, channel in zip(self.readings, self.channels[:, points[0]].tolist(), strict=True):
            with about(f"stage '{reading.name}'"):
                routes.append(list_routes(Strands(reading.flow.only(points), reading.mains.at(points[0]), channel)))
        return Band(points, Ledger(routes, self.weights[:, points]))

    def totals(self) -> Totals:
        variance: dict[tuple[int, ...], Floats] = defaultdict(lambda: np.zeros(self.count))
        largest, low, high = np.zeros((3, self.count))
        for band in self.bands:
            ledger, points = band.ledger, band.points
            for block in ledger.uncertain:
                squares, top, up, down = np.zeros((4, len(points)))
                peaks = ledger.peak[block.leaders]
                for terms, sizes in ledger.sizes(block):
                    if self.convention.logarithmic and sizes.max() >= 1:
                        raise InputError("a term is as large as the signal, which the limit convention cannot take")
                    halves = self.convention.term_limit(sizes) if self.convention.logarithmic else sizes
                    squares += np.einsum("ij,ij->j", halves, halves)
                    top = np.maximum(top, sizes.max(axis=0))
                    _add_extremes(sizes, peaks[terms], up, down)
                per_size = 1.0 if self.convention.logarithmic else self.convention.term_limit(np.array(1.0))
                weight = block.weight
                variance[block.stages][points] += (per_size * weight) ** 2 * squares / 2  # U-shaped
                largest[points] = np.maximum(
                    largest[points], np.abs(weight) * self.convention.term_limit(top) / math.sqrt(2)
                )
                high[points] += DB_PER_NEPER * weight * np.where(weight > 0, up, np.where(weight < 0, down, 0))
                low[points] += DB_PER_NEPER * weight * np.where(weight > 0, down, np.where(weight < 0, up, 0))
        for stages, moved in self._vna_transmissions():
            variance[stages] += np.abs(moved) ** 2
            low, high = low - 2 * np.abs(moved), high + 2 * np.abs(moved)
        return Totals(dict(variance), largest, low, high)

    def _vna_transmissions(self) -> list[tuple[tuple[int, ...], Numbers]]:
        """How far each measured transmission's uncertainty moves the offset, over all the stages."""
        moved: dict[Hashable, Numbers] = defaultdict(lambda: np.zeros(self.count, complex))
        stages = defaultdict(list)
        for n, reading in enumerate(self.readings):
            for quantity, slope in reading.known.vna_db.items():
                for channel in np.unique(self.channels[n]):
                    moved[channel, quantity] += self.weights[n] * slope * (self.channels[n] == channel)
                    stages[channel, quantity].append(n)
        return [(tuple(stages[key]), moved[key]) for key in stages]

    @cached_property
    def offset(self) -> Floats:
        offsets = np.array([reading.known.offset_db for reading in self.readings])
        return np.asarray((self.weights * offsets).sum(axis=0))

    @cached_property
    def dropped(self) -> Floats:
        """A bound on the standard uncertainty of all the terms under the floor.

        It lets a route add in phase with its twin in every other stage, and with its own reverse.
        """
        bound = np.zeros(self.count)
        for band in self.bands:
            sizes = np.sqrt([routes.dropped for routes in band.ledger.routes])
            bound[band.points] = DB_PER_NEPER * sizes @ np.abs(band.ledger.weights)
        return bound

    @property
    def floor(self) -> float:
        return max(routes.floor for band in self.bands for routes in band.ledger.routes)

    def term_counts(self, reading: int | None = None) -> tuple[int, int]:
        """How many terms there are and how many are left: in one reading, or over them all."""
        if reading is None:
            total = sum(self.term_counts(n)[0] for n in range(len(self.readings)))
            return total, _distinct([(band.ledger, band.ledger.is_left * 1.0) for band in self.bands])
        times = [(band.ledger, band.ledger.counts[band.ledger.pattern, reading]) for band in self.bands]
        return _distinct(times), _distinct([(ledger, each * ledger.is_left) for ledger, each in times])


def _distinct(times: list[tuple[Ledger, Floats]]) -> int:
    """The sum of `times` over the lines, counting once a line that several bands have."""
    if len(times) == 1:
        return int(times[0][1].sum())
    tags = np.concatenate([ledger.tags[each > 0, 0] for ledger, each in times])
    counts = np.concatenate([each[each > 0] for _, each in times])
    return int(counts[np.unique(tags, return_index=True)[1]].sum())


def _add_extremes(sizes: Floats, peaks: Floats, up: Floats, down: Floats) -> None:
    """Add the sums of ln(1 + x) and ln(1 - x), as logarithms of products, which is far quicker."""
    if np.any(peaks != 1):
        sizes = sizes * peaks[:, None]
    for start in range(0, len(sizes), _FACTORS):
        some = sizes[start : start + _FACTORS]
        with np.errstate(divide="ignore", over="ignore"):
            up += np.log((1 + some).prod(axis=0))
            down += np.log(np.maximum(1 - some, 0).prod(axis=0))
