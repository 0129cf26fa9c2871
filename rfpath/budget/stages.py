"""A stage made ready for a budget: its reading, the levels along it, and what a user should know of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfpath.engine.readings import Reading
from rfpath.errors import InputError, about, listing
from rfpath.quantities.arrays import Floats
from rfpath.quantities.curves import Scope, Value, parse_curve
from rfpath.quantities.units import DBM
from rfpath.rig.flow import Branch, build_flow
from rfpath.rig.frequencies import Tuning
from rfpath.rig.layout import Layout

_ONE_WAY = 3.0  # about 10 dB


@dataclass(frozen=True, eq=False)
class SolvedStage:
    layout: Layout
    reading: Reading
    weight: float
    level_dbm: Floats | None  # the source's

    @cached_property
    def on_route(self) -> dict[str, Floats]:
        """Each part of the main route, source and detector too, with 1 where its errors count and else 0."""
        mains = self.reading.mains
        found: dict[str, Floats] = {}
        for number in range(len(mains.routes)):
            where = (mains.choice == number).astype(float)
            for part in dict.fromkeys(self.route(int(where.argmax()))):
                found[part] = found[part] + where if part in found else where
        return {part: where * self.layout.bench.flawed.get(part, 1.0) for part, where in found.items()}

    def route(self, point: int) -> tuple[str, ...]:
        passed = (self.reading.flow.branches[n].part for n in self.reading.mains.at(point))
        return (self.layout.source.part, *passed, self.layout.detector.part)

    def gain_to(self, part: str) -> Floats:
        """The main route's gain from the source to the part's input, in dB."""
        flow, mains = self.reading.flow, self.reading.mains
        gain = np.zeros(flow.count)
        for number, route in enumerate(mains.routes if part != self.layout.source.part else ()):
            stop = next((place for place, n in enumerate(route) if flow.branches[n].part == part), len(route))
            where = mains.choice == number
            gain[where] = 20 * np.log10(flow.magnitudes[list(route[:stop])][:, where].prod(axis=0))
        return gain

    @property
    def settings(self) -> dict[str, tuple[str, str]]:
        """The state of each part that the signal reaches, and how it was decided."""
        reached = set(self.reading.flow.parts)
        return {part: (self.layout.state(part), how) for part, how in self.layout.decided.items() if part in reached}

    def cautions(self) -> Iterator[str]:
        flow = self.reading.flow
        if flow.opens:
            yield f"nothing terminates {listing(flow.opens, 50)}: taken as an open circuit"
        assumed = [f"{part} at {state}" for part, (state, how) in self.settings.items() if how == "assumed"]
        if assumed:
            yield f"the signal reaches what is not set; assumed: {listing(assumed, 50)}"
        passed = [flow.branches[n] for route in self.reading.mains.routes for n in route]
        leaking = dict.fromkeys(branch.part for branch in passed if branch.element.role == "off")
        if leaking:
            yield f"the strongest way is the leakage of {listing(leaking)}, so that is taken as the main route"
        backwards = dict.fromkeys(branch.part for branch in passed if self._runs_backwards(branch))
        if backwards:
            yield f"the signal runs backwards through {listing(backwards)}: a chain enters a two-port at its port 1"
        source, detector = (self.layout.bench.devices[end.part] for end in (self.layout.source, self.layout.detector))
        if detector.kind == "generator" or source.kind == "sensor":
            yield "`from` is the source and `to` the detector, but their kinds say that they are the other way round"
        for via in self.layout.via:
            nodes = {n for n, port in enumerate(flow.ports) if port in via.ports}
            for route in self.reading.mains.routes:
                if nodes.isdisjoint(n ^ side for b in route for n in flow.branches[b][:2] for side in (0, 1)):
                    yield f"the strongest way does not pass {via.name} at every frequency"

    def _runs_backwards(self, branch: Branch) -> bool:
        """Whether the part passes far more the other way, as an amplifier or an isolator does."""
        bench, element = self.layout.bench, branch.element
        state, frequency_hz = self.layout.state(branch.part), self.reading.flow.frequency_hz
        others = bench.devices[branch.part].evaluate(state, frequency_hz, bench.assumptions).elements[element.out]
        return any(
            other.out == element.into and np.all(np.abs(other.value) > _ONE_WAY * np.abs(element.value))
            for other in others
        )


def solve_stage(
    name: str,
    layout: Layout,
    scope: Scope,
    *,
    weight: float = 1.0,
    level: Value | None = None,
    tuning: Tuning | None = None,
    world: tuple[str, ...] = (),
) -> SolvedStage:
    """`scope` holds the stage's own frequencies; `tuning` says how they came from the measurement's."""
    reading = Reading.of(name, build_flow(layout, scope.frequency_hz), tuning or Tuning(), world)
    device, state = layout.bench.devices[layout.source.part], layout.state(layout.source.part)
    if level is None:
        level, scope = device.values(state).level, device.scope(state, scope.frequency_hz)
    with about("level"):
        level_dbm = None if level is None else parse_curve(level).at(scope).to(DBM)
    stage = SolvedStage(layout, reading, weight, level_dbm)
    for part in stage.on_route:
        if layout.decided.get(part) == "assumed":
            device = layout.bench.devices[part]
            why = " More than one of them passes this way: check its `ports` and files." * device.is_switch
            raise InputError(
                f"'{part}' is on the main route, so its state must be `set`. Choices: {listing(device.states)}.{why}"
            )
    return stage


def warnings_of(stages: Sequence[SolvedStage]) -> list[str]:
    """Each thing said once, however many parts or stages it is true of."""
    about_parts: dict[str, dict[str, None]] = defaultdict(dict)
    about_stages: dict[str, dict[str, None]] = defaultdict(dict)
    for stage in stages:
        for part, text in stage.reading.flow.warnings:
            about_parts[text][f"'{part}'"] = None
        for text in stage.cautions():
            about_stages[text][f"'{stage.reading.name}'"] = None
    return [
        f"{what} {listing(names)}: {text}"
        for what, found in (("part", about_parts), ("stage", about_stages))
        for text, names in found.items()
    ]
