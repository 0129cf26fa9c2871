"""A stage as a signal-flow graph: the engine's whole view of a rig."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rfpath import limits
from rfpath.errors import about
from rfpath.parts.device import Evaluated
from rfpath.parts.elements import Element
from rfpath.quantities.arrays import Floats, Ints
from rfpath.rig.layout import Layout
from rfpath.rig.wiring import Port

OPEN = "open"


class Branch(NamedTuple):
    """An element, from the node that it takes a wave from to the node that it sends it to."""

    tail: int
    head: int
    part: str
    element: Element

    @property
    def reflects(self) -> bool:
        return self.element.role == "reflection"

    @property
    def quantity(self) -> Hashable:
        return (self.part, self.element.quantity)

    @property
    def phase(self) -> Hashable | None:
        return self.element.phase and (self.part, self.element.phase)


@dataclass(frozen=True, eq=False)
class Flow:
    """Node n is the wave that arrives at `ports[n]`, and node n ^ 1 the wave that leaves it.

    Node 0 arrives at the source, so the source's own wave is node 1. Only what the signal reaches is here.
    """

    ports: list[Port]
    branches: list[Branch]
    end: int
    frequency_hz: Floats | None
    warnings: tuple[tuple[str, str], ...] = ()  # (part, text)
    opens: tuple[Port, ...] = ()
    start: int = 1

    @property
    def count(self) -> int:
        """The number of frequencies."""
        return 1 if self.frequency_hz is None else len(self.frequency_hz)

    @cached_property
    def magnitudes(self) -> Floats:
        """[branch][f]"""
        return np.asarray(np.abs([branch.element.value for branch in self.branches])).reshape(-1, self.count)

    @cached_property
    def port_names(self) -> list[str]:
        return [str(port) for port in self.ports]

    @cached_property
    def parts(self) -> list[str]:
        return list(dict.fromkeys(port.part for port in self.ports))

    @cached_property
    def has_cycles(self) -> bool:
        """Whether the parts, which are all joined, are joined more often than in a tree."""
        return len(self.ports) // 2 >= len(self.parts)

    def only(self, points: Ints) -> Flow:
        """The same flow at some of its frequencies."""
        if len(points) == self.count:
            return self
        branches = [b._replace(element=_only(b.element, points)) for b in self.branches]
        frequency_hz = None if self.frequency_hz is None else self.frequency_hz[points]
        return replace(self, branches=branches, frequency_hz=frequency_hz)


def _only(element: Element, points: Ints) -> Element:
    vna = element.vna_db if element.vna_db is None or not element.vna_db.ndim else element.vna_db[points]
    return replace(element, value=element.value[points], vna_db=vna)


def open_circuit_at(port: Port) -> Port:
    return Port(f"{OPEN} at {port}", "1")


def build_flow(layout: Layout, frequency_hz: Floats | None) -> Flow:
    """Follow the signal from the source. A part that it does not reach needs no value at these frequencies."""
    count = 1 if frequency_hz is None else len(frequency_hz)
    nodes: dict[Port, int] = {}
    parts: dict[str, Evaluated] = {}
    opens: list[Port] = []

    def leaving(port: Port) -> int:
        if port not in nodes:
            mate = layout.mates.get(port)
            if mate is None:
                mate = open_circuit_at(port)
                circuit = Element("1", "1", "reflection", np.ones(count, complex), (OPEN,), None)
                parts[mate.part] = Evaluated({"1": [circuit]}, ())
                opens.append(port)
            nodes[port], nodes[mate] = len(nodes), len(nodes) + 1
            ports.extend((port, mate))
        return nodes[port] ^ 1

    ports: list[Port] = []
    branches: list[Branch] = []
    reached = {leaving(layout.source): None}
    waiting = list(reached)
    for node in waiting:
        part, port = ports[node]
        if part not in parts:
            limits.within(len(branches) * count, limits.STAGE_VALUES, "S-parameter values in one stage")
            device = layout.bench.devices[part]
            with about(f"part '{part}'", device.part.origin):
                parts[part] = device.evaluate(layout.state(part), frequency_hz, layout.bench.assumptions)
            if part in layout.bench.flawed:
                parts[part] = parts[part].with_flaws_times(layout.bench.flawed[part])
        for element in parts[part].elements[port]:
            head = leaving(Port(part, element.out))
            branches.append(Branch(node, head, part, element))
            if head not in reached:
                reached[head] = None
                waiting.append(head)
    warnings = tuple((name, text) for name, each in parts.items() for text in each.warnings)
    return Flow(ports, branches, leaving(layout.detector) ^ 1, frequency_hz, warnings, tuple(opens))
