"""The ledger of terms: which are the same in several stages, and the net weight of each."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfpath.engine.further import KnownNetwork
from rfpath.engine.routes import Routes, stack_walks
from rfpath.engine.strands import Tags
from rfpath.quantities.arrays import Bools, Floats, Ints, Numbers

_CHUNK = 1 << 16  # values worked on at once: small enough to stay in the cache
_MOST_SOLVED, _LEAST_SOLVED = 100, 0.01  # the sums that get further reflections, and their size over the largest


def net_weight(signed: Floats, gross: Floats) -> Floats:
    """A sum of weights, in which 1/3 + 2/3 - 1 is exactly nothing."""
    return np.where(np.abs(signed) <= 1e-9 * gross, 0.0, signed)


def _classes(tags: Tags) -> tuple[Ints, Ints]:
    """The order that brings equal tags together, and where each run of them starts."""
    order = np.argsort(tags[:, 0])
    ordered = tags[order]
    return order, np.flatnonzero(np.append(len(tags) > 0, np.any(ordered[1:] != ordered[:-1], axis=1)))


@dataclass(frozen=True, eq=False)
class Block:
    """Terms that stand in the same stages.

    Each is one line of the ledger, times `weight`; or, with `bounds`, the weighted complex sum of
    `lines[bounds[n]:bounds[n + 1]]`, which share their unknown phases, and of `further[n]`, which is what
    more than two reflections add where their phases are known.
    """

    stages: tuple[int, ...]
    weight: Floats
    lines: Ints
    bounds: Ints | None = None
    further: Numbers | None = None

    def __len__(self) -> int:
        return len(self.lines) if self.bounds is None else len(self.bounds) - 1

    def members(self, term: int) -> Ints:
        first, stop = (term, term + 1) if self.bounds is None else self.bounds[term : term + 2]
        return self.lines[first:stop]

    def only(self, term: int) -> Block:
        """One of its sums."""
        lines, further = self.members(term), None if self.further is None else self.further[term : term + 1]
        return Block(self.stages, self.weight, lines, np.array([0, len(lines)]), further)

    @property
    def leaders(self) -> Ints:
        return self.lines if self.bounds is None else self.lines[self.bounds[:-1]]


class Ledger:
    """One line for each distinct term of some stages, whose `weights` are [stage][f]."""

    def __init__(self, routes: Sequence[Routes], weights: Floats) -> None:
        self.routes, self.weights = routes, weights
        self.totals = [len(each.walks) for each in routes]
        self.offsets = np.cumsum([0, *(len(each.strands.branch) for each in routes)])
        self.gain = np.concatenate([each.strands.gain for each in routes])
        walks = stack_walks(
            [np.where(r.walks, r.walks + np.int32(n), 0) for r, n in zip(routes, self.offsets, strict=False)]
        )
        hop_tags = np.concatenate([each.strands.tags for each in routes])
        tags = np.zeros((len(walks), 4), np.uint64)
        for hops in walks.T:
            tags += hop_tags[hops]
        order, starts = _classes(tags[:, :2])
        stage = np.repeat(np.arange(len(routes)), self.totals)
        firsts = np.minimum.reduceat(order, starts) if len(starts) else starts
        self.walks, self.tags, self.stage = walks[firsts], tags[firsts], stage[firsts]
        self.pattern, self.counts = _patterns(stage[order], starts, len(routes))
        self.net = net_weight(self.counts @ weights, self.counts @ np.abs(weights))
        self.is_left: Bools = np.any(self.net, axis=1)[self.pattern]
        self.is_known: Bools = ~np.any(self.tags[:, 2:], axis=1)

    @cached_property
    def magnitude(self) -> Floats:
        return np.abs(self.gain) if np.iscomplexobj(self.gain) else self.gain

    @cached_property
    def peak(self) -> Floats:
        """Each line's worst case over its size."""
        return self.product(np.concatenate([each.strands.peak for each in self.routes]), slice(None))

    def product(self, table: Numbers, lines: Ints | slice) -> Numbers:
        """The product of `table[hop]` over the hops of each line."""
        first, *others = self.walks[lines].T
        product: Numbers = table[first]
        for hops in others:
            if not hops.any():
                break
            product *= table[hops]
        return product

    @cached_property
    def phase_classes(self) -> Tags:
        """Equal for lines whose unknown phases are the same, or opposite.

        Only a term's real part counts, so one that turns the other way adds as its conjugate. A leakage forwards
        round a cable and one backwards are such a pair.
        """
        phases = self.tags[:, 2:]
        return np.where(phases[:, :1] > -phases[:, :1], -phases, phases)

    def opposite(self, lines: Ints, leaders: Ints) -> Bools:
        return np.asarray(self.tags[lines, 2] != self.tags[leaders, 2])

    def hops(self, line: int) -> list[int]:
        """A line's hops, as its first stage numbers them."""
        return [int(hop - self.offsets[self.stage[line]]) for hop in self.walks[line] if hop]

    def crosses_unknown(self, line: int) -> bool:
        strands = self.routes[self.stage[line]].strands
        return any(strands.flow.branches[n].phase for n in strands.excursion(self.hops(line)))

    def plain_blocks(self, lines: Ints) -> list[Block]:
        """Each of these lines as a term of its own."""
        depth = np.count_nonzero(self.walks[lines], axis=1)
        lines = lines[np.lexsort((depth, self.pattern[lines]))]
        patterns, starts = np.unique(self.pattern[lines], return_index=True)
        return [
            Block(tuple(np.flatnonzero(self.counts[pattern]).tolist()), self.net[pattern], some)
            for pattern, some in zip(patterns, np.split(lines, starts[1:]), strict=False)
        ]

    @cached_property
    def uncertain(self) -> list[Block]:
        """The terms that are left and have an unknown phase. They are uncorrelated."""
        lines = np.flatnonzero(self.is_left & ~self.is_known)
        order, starts = _classes(self.phase_classes[lines])
        lines, bounds = lines[order], np.append(starts, len(lines))
        further = self._further(lines, starts)
        summed = np.diff(bounds) > 1
        summed[list(further)] = True
        blocks = self.plain_blocks(np.sort(lines[starts[~summed]]))
        sums: dict[tuple[tuple[int, ...], bool], list[int]] = {}
        present = [frozenset(np.flatnonzero(counts).tolist()) for counts in self.counts]
        for n in np.flatnonzero(summed).tolist():
            stages = frozenset[int]().union(*(present[p] for p in self.pattern[lines[bounds[n] : bounds[n + 1]]]))
            sums.setdefault((tuple(sorted(stages)), n in further), []).append(n)
        for (key, has_further), some in sums.items():
            groups = [lines[bounds[n] : bounds[n + 1]] for n in some]
            added = np.array([further[n] for n in some]) if has_further else None
            ones = np.ones(self.net.shape[1])
            blocks.append(Block(key, ones, np.concatenate(groups), np.cumsum([0, *map(len, groups)]), added))
        return blocks

    def _further(self, lines: Ints, starts: Ints) -> dict[int, Numbers]:
        """For the largest of the sums that begin at `starts`, what known reflections add beyond their members'."""
        networks = [KnownNetwork(each) for each in self.routes] if np.iscomplexobj(self.gain) and len(starts) else []
        if not any(network.has_loops for network in networks):
            return {}
        tops = self.product(self.magnitude.max(axis=1), lines) * np.abs(self.net).max(axis=1)[self.pattern[lines]]
        sizes = np.add.reduceat(tops, starts)
        largest = np.argsort(-sizes)[:_MOST_SOLVED]
        found = {}
        for n in largest[sizes[largest] >= _LEAST_SOLVED * sizes.max()].tolist():
            tag = self.tags[lines[starts[n : n + 1]], 2]
            added = np.zeros(self.net.shape[1], complex)
            for network, weight in zip(networks, self.weights, strict=True):
                added += weight * (network.further(tag) + np.conj(network.further(-tag)))
            if np.all(np.isfinite(added)) and np.abs(added).max() > 1e-6 * sizes[n]:
                found[n] = added
        return found

    def sizes(self, block: Block, points: slice = slice(None)) -> Iterator[tuple[slice, Floats]]:
        """Some terms of the block after some more: which, and their sizes as [term][f]."""
        table = (self.magnitude if block.bounds is None else self.gain)[:, points]
        step = max(1, _CHUNK * len(block) // len(block.lines) // table.shape[1])
        for start in range(0, len(block), step):
            terms = slice(start, start + step)
            if block.bounds is None:
                yield terms, self.product(table, block.lines[terms])
                continue
            bounds = block.bounds[start : start + step + 1]
            lines = block.lines[bounds[0] : bounds[-1]]
            weighted = self.product(table, lines) * self.net[:, points][self.pattern[lines]]
            opposite = self.opposite(lines, np.repeat(block.lines[bounds[:-1]], np.diff(bounds)))
            weighted[opposite] = weighted[opposite].conj()
            sums = np.add.reduceat(weighted, bounds[:-1] - bounds[0])
            yield terms, np.abs(sums if block.further is None else sums + block.further[terms, points])

    def may_exceed(self, size: float) -> Bools:
        """Which lines could be above this size, judged by each hop at its largest."""
        return self.product(self.magnitude.max(axis=1), slice(None)) > size

    def largest(self, lines: Ints) -> tuple[int, float] | None:
        """The largest of these lines at any frequency, and its size."""
        if not len(lines):
            return None
        sizes = np.concatenate([some.max(axis=1) for _, some in self.sizes(Block((), np.ones(1), lines))])
        return int(lines[sizes.argmax()]), float(sizes.max())


def _patterns(stage: Ints, starts: Ints, stages: int) -> tuple[Ints, Floats]:
    """Each line's pattern, and for each pattern how often each stage has such a line."""
    if not len(starts):
        return starts, np.zeros((0, stages))
    marks = np.frombuffer(hashlib.shake_128(b"stages").digest(8 * stages), np.uint64)
    _, examples, pattern = np.unique(np.add.reduceat(marks[stage], starts), return_index=True, return_inverse=True)
    bounds = np.append(starts, len(stage))
    counts = [np.bincount(stage[bounds[line] : bounds[line + 1]], minlength=stages) for line in examples]
    return pattern, np.array(counts, float)
