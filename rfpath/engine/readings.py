"""A stage, solved as far as both the term list and the simulation need."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfpath.engine.known_phases import Known, known_part
from rfpath.engine.main_route import MainRoutes, find_main_routes
from rfpath.quantities.arrays import Floats, Ints
from rfpath.rig.flow import Flow
from rfpath.rig.frequencies import Tuning


@dataclass(frozen=True, eq=False)
class Reading:
    """Readings in different `world`s are taken as independent, whatever parts they share."""

    name: str
    flow: Flow
    mains: MainRoutes
    tuning: Tuning
    world: tuple[str, ...] = ()

    @staticmethod
    def of(name: str, flow: Flow, tuning: Tuning, world: tuple[str, ...] = ()) -> Reading:
        return Reading(name, flow, find_main_routes(flow), tuning, world)

    @cached_property
    def known(self) -> Known:
        return known_part(self.flow, self.mains)


def channels_of(readings: Sequence[Reading], frequency_hz: Floats | None) -> Ints:
    """[reading][f]: a number that two readings share where they see the same S-parameters."""
    kinds = list(dict.fromkeys((reading.world, reading.tuning) for reading in readings))
    channels = np.zeros((len(kinds), 1 if frequency_hz is None else len(frequency_hz)), np.intp)
    for number, (world, tuning) in enumerate(kinds):
        channels[number] = number
        for earlier in reversed(range(number)):
            if kinds[earlier][0] == world:
                channels[number, tuning.meets(kinds[earlier][1], frequency_hz) > 0] = earlier
    return channels[[kinds.index((reading.world, reading.tuning)) for reading in readings]]
