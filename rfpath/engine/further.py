"""What further reflections among parts of known phase add to a term of unknown phase.

A term holds two reflections at most. Where phases are measured, the rest are known too, and they scale the
term: a load behind a two-port sees S22 + S21 S12 G / (1 - S11 G), and not S22 + S21 S12 G.

Let T(a, b) be the exact gain from node a to node b through the main route and the known branches, and
T' = T - T(a, end) T(start, b) / T(start, end). By Jacobi's formula, a cycle of other branches u adds
(prod T - prod T') prod u to ln(gain), where each T leads from one of the branches to the next.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from functools import cached_property

import networkx as nx
import numpy as np

from rfpath.engine.elimination import Elimination
from rfpath.engine.main_route import Route
from rfpath.engine.routes import Routes
from rfpath.engine.strands import Tags
from rfpath.quantities.arrays import Ints, Numbers
from rfpath.rig.flow import Flow


class KnownNetwork:
    """The main route and the known branches of one stage."""

    def __init__(self, routes: Routes) -> None:
        self.routes, self.flow = routes, routes.strands.flow
        self.inside = _inside(self.flow, routes.strands.main)
        branches = [branch for branch, inside in zip(self.flow.branches, self.inside, strict=True) if inside]
        self._edges = [branch[:2] for branch in branches]
        self._values = [branch.element.value for branch in branches]
        self._from: dict[int, dict[int, Numbers]] = {}

    @cached_property
    def has_loops(self) -> bool:
        return not nx.is_directed_acyclic_graph(nx.DiGraph(self._edges))

    def further(self, phase_tag: Tags) -> Numbers:
        """What the terms with these unknown phases come to with all known reflections, less their own sum."""
        walks = np.flatnonzero(self._phase_tags == phase_tag)
        if not self.has_loops or not len(walks):
            return np.array(0.0)
        listed = self.routes.strands.gain[self.routes.walks[walks]].prod(axis=1).sum(axis=0)
        with np.errstate(all="ignore"):
            return np.asarray(sum(map(self._cycle_gain, self._cycles(walks))) - listed)

    @cached_property
    def _phase_tags(self) -> Tags:
        return np.asarray(self.routes.strands.tags[self.routes.walks, 2].sum(axis=1))

    def _cycles(self, walks: Ints) -> Iterator[list[int]]:
        """Each distinct run of outside branches."""
        for first in np.unique(self._marks[walks], return_index=True)[1]:
            hops = self.routes.walks[walks[first]]
            yield [n for n in self.routes.strands.excursion(hops[hops > 0].tolist()) if not self.inside[n]]

    @cached_property
    def _marks(self) -> Numbers:
        """For each walk, a number that tells its outside branches."""
        own = np.frombuffer(hashlib.shake_128(b"branches").digest(8 * len(self.inside)), np.uint64)
        of_hops = self.routes.strands.summed(np.where(self.inside, np.uint64(0), own)[:, None])[:, 0]
        return np.asarray(of_hops[self.routes.walks].sum(axis=1))

    def _cycle_gain(self, cycle: list[int]) -> Numbers:
        branches = [self.flow.branches[n] for n in cycle]
        arriving = self._waves(self.flow.start)
        direct = unrouted = np.prod([branch.element.value for branch in branches], axis=0)
        for before, after in zip(branches, (*branches[1:], branches[0]), strict=True):
            link = self._waves(before.head).get(after.tail, 0) if len(cycle) > 1 else 0  # a lone one cancels
            through = self._to_end.get(before.head, 0) * arriving.get(after.tail, 0) / arriving[self.flow.end]
            direct, unrouted = direct * link, unrouted * (link - through)
        repeats = sum(cycle == cycle[n:] + cycle[:n] for n in range(len(cycle)))
        return np.asarray((direct - unrouted) / repeats)

    def _waves(self, start: int) -> dict[int, Numbers]:
        if start not in self._from:
            self._from[start] = _all_waves(self._edges, self._values, start)
        return self._from[start]

    @cached_property
    def _to_end(self) -> dict[int, Numbers]:
        return _all_waves([(head, tail) for tail, head in self._edges], self._values, self.flow.end)


def _inside(flow: Flow, main: Route) -> list[bool]:
    """For each branch, whether it is of the main route or known.

    A way round an unknown part of the main route has a phase that is not known after all. So of the known branches
    that would make one, the weakest is left outside.
    """
    joined: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    pieces = [piece := flow.start]
    for branch in (flow.branches[n] for n in main):
        if branch.element.phase is None:
            joined.union(piece, branch.head)
        else:
            pieces.append(piece := branch.head)
    on_main = {joined[node] for node in pieces}
    inside = [False] * len(flow.branches)
    for n in np.argsort(-flow.magnitudes.max(axis=1)).tolist():
        tail, head, _, element = flow.branches[n]
        ends = {joined[tail], joined[head]}
        if element.phase is None and len(ends & on_main) < 2:
            inside[n] = True
            joined.union(tail, head)
            on_main |= {joined[tail]} if ends & on_main else set()
    return [each or n in main for n, each in enumerate(inside)]


def _all_waves(edges: list[tuple[int, int]], values: list[Numbers], start: int) -> dict[int, Numbers]:
    solver = Elimination(edges, start)
    return solver.waves(values[n] for n in solver.used)
