"""Levels against power ratings and detectors' ranges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rfpath.budget.stages import SolvedStage
from rfpath.engine.main_route import strongest_gains
from rfpath.errors import about
from rfpath.quantities.arrays import Floats
from rfpath.quantities.curves import parse_curve
from rfpath.quantities.quantity import at_text
from rfpath.quantities.units import DBM
from rfpath.rig.flow import Flow

_PASSED = {
    "max_power": "above its rating",
    "range top": "above the top of its range",
    "range bottom": "below the bottom of its range",
}


@dataclass(frozen=True)
class Violation:
    """A level past a part's `limit`: "max_power", "range top" or "range bottom". It is the worst of the sweep."""

    stage: str
    part: str
    limit: str
    limit_dbm: float
    level_dbm: float
    frequency_hz: float | None

    def __str__(self) -> str:
        at = at_text(self.frequency_hz)
        return f"{self.part} gets {self.level_dbm:.2f} dBm{at}, {_PASSED[self.limit]}, {self.limit_dbm:.2f} dBm"


def arriving_db(flow: Flow) -> dict[str, Floats]:
    """The strongest gain with no reflection from the source into each part."""
    found: dict[str, Floats] = {}
    for node, gain in strongest_gains(flow).items():
        part, decibels = flow.ports[node].part, 20 * np.log10(np.maximum(gain, 1e-300))
        found[part] = np.maximum(found[part], decibels) if part in found else decibels
    return found


def violations(stage: SolvedStage) -> Iterator[Violation]:
    """Every part that the signal reaches is held to its rating, side arms too; the detector also to its range."""
    if stage.level_dbm is None or not has_limits(stage):
        return
    layout, flow = stage.layout, stage.reading.flow
    for name, gain in arriving_db(flow).items():
        device = layout.bench.devices.get(name)
        if device is None:
            continue
        part, level = device.values(layout.state(name)), stage.level_dbm + gain
        bounds = [("max_power", part.max_power, 1)]
        if part.range is not None and name == layout.detector.part:
            bounds += [("range bottom", part.range[0], -1), ("range top", part.range[1], 1)]
        for label, written, sign in bounds:
            if written is None:
                continue
            with about(f"part '{name}': {label}", part.origin):
                limit = parse_curve(written).at(device.scope(layout.state(name), flow.frequency_hz)).to(DBM)
            limit = np.broadcast_to(limit, flow.count)
            point = int((sign * (level - limit)).argmax())
            if sign * (level[point] - limit[point]) > 1e-9:
                hertz = None if flow.frequency_hz is None else float(flow.frequency_hz[point])
                yield Violation(stage.reading.name, name, label, float(limit[point]), float(level[point]), hertz)


def has_limits(stage: SolvedStage) -> bool:
    devices, layout = stage.layout.bench.devices, stage.layout
    parts = (devices[name].values(layout.state(name)) for name in stage.reading.flow.parts if name in devices)
    return any(part.max_power is not None or part.range is not None for part in parts)


def level_warnings(stages: Sequence[SolvedStage]) -> list[str]:
    """A part's stated errors and match do not hold past its limits."""
    return [f"stage '{each.stage}': {each}" for stage in stages for each in violations(stage)]
