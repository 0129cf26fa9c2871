"""Listing the terms of one stage: every way to leave the main route and rejoin it, with at most two reflections.

A route that leaves it twice is the product of two terms, which in dB just add, and is not listed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rfpath import limits
from rfpath.engine.strands import Strands
from rfpath.errors import InputError
from rfpath.quantities.arrays import Floats, Ints

Walks = NDArray[np.int32]
FLOORS = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3)  # on a term's size; raised only if there are too many terms
_LAYERS = 3  # 0, 1 or 2 reflections so far
_LONGEST = 400
_CHUNK = 1 << 18


@dataclass(frozen=True, eq=False)
class Routes:
    """`walks[term]` holds its hops, padded with 0. `dropped` bounds the sum of squares under the `floor`."""

    strands: Strands
    walks: Walks
    floor: float = 0.0
    dropped: float = 0.0


def list_routes(strands: Strands) -> Routes:
    moves = _Moves(strands)
    if not strands.flow.has_cycles:
        routes = _walk(moves, None, 0.0, limits.ROUTES)
        limits.within(0 if routes else np.inf, limits.ROUTES, "terms in one stage")
    else:
        shares = _shares(moves)
        attempts = (_walk(moves, shares, floor, limits.ROUTES_WITH_CYCLES) for floor in FLOORS)
        routes = next(filter(None, attempts), None)
    if routes is None:
        raise InputError(
            f"the rig is so densely meshed that a stage has over {limits.ROUTES_WITH_CYCLES} routes above "
            f"{20 * np.log10(FLOORS[-1]):.0f} dB. A list of terms cannot describe it"
        )
    return routes


def _ranges(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Every index of every range, and the range that each belongs to."""
    owner = np.repeat(np.arange(len(starts)), counts)
    return np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner], owner


class _Moves:
    """The hops open to a wave in each state: a slot, and the reflections that it has had.

    The last state is that of a wave on the main route, which may leave it anywhere.
    """

    def __init__(self, strands: Strands) -> None:
        self.strands, self.slots = strands, len(strands.along)
        slots = np.append(np.tile(np.arange(self.slots), _LAYERS), 0)
        used = np.append(np.repeat(np.arange(_LAYERS), self.slots), 0)
        first, stop = np.searchsorted(strands.tail, slots), np.searchsorted(strands.tail, strands.stop[slots])
        counts = np.where(strands.on_main(slots), 0, stop - first)
        counts[-1] = stop[-1] - first[-1]
        limits.within(counts.sum(), 8 * limits.ROUTES, "routes in one stage")
        hop, state = _ranges(first, counts)
        after = used[state] + strands.reflects[hop]
        legal = after < _LAYERS
        self.hop, self.state = hop[legal], state[legal]
        self.onto = after[legal] * self.slots + strands.head[self.hop]
        self.ends = strands.on_main(strands.head[self.hop])
        self.count = np.bincount(self.state, minlength=len(slots))
        self.first = np.cumsum(self.count) - self.count


def _walk(moves: _Moves, shares: Floats | None, floor: float, most: int) -> Routes | None:
    """All the walks at once, one hop at a time. None if there are too many."""
    walks, states, power = np.zeros((1, 0), np.int32), np.array([len(moves.count) - 1]), np.ones(1)
    finished: list[Walks] = []
    total, dropped = 0, 0.0
    while len(states) and (shares is None or walks.shape[1] < _LONGEST):
        if moves.count[states].sum() > max(limits.ROUTES, most):
            return None
        move, parent = _ranges(moves.first[states], moves.count[states])
        power = power[parent]
        if shares is not None:
            power *= shares[move]
            kept = power >= floor**2
            dropped += float(power[~kept].sum())
            move, parent, power = move[kept], parent[kept], power[kept]
        if total + len(move) > most or (total + len(move)) * (walks.shape[1] + 1) > 60 * min(most, 2_000_000):
            return None
        walks = np.column_stack([walks[parent], moves.hop[move].astype(np.int32)])
        ends = moves.ends[move]
        if ends.any():
            finished.append(walks[ends])
            total += len(finished[-1])
        walks, states, power = walks[~ends], moves.onto[move[~ends]], power[~ends]
    return Routes(moves.strands, stack_walks(finished), floor, dropped + float(power.sum()))


def stack_walks(blocks: list[Walks]) -> Walks:
    stacked = np.zeros((sum(map(len, blocks)), max((block.shape[1] for block in blocks), default=1)), np.int32)
    row = 0
    for block in blocks:
        stacked[row : row + len(block), : block.shape[1]] = block
        row += len(block)
    return stacked


def _shares(moves: _Moves) -> Floats:
    """For each move, the largest share, at any frequency, that it takes of all the terms still to come.

    The product of these along a walk bounds the sum of squares of every term that begins with it. So a
    walk is cut for what it can still become, and never for the distance or loss behind it.
    """
    power = np.abs(moves.strands.gain) ** 2
    to_come = np.vstack([*_power_to_come(moves.strands, power), np.ones(power.shape[1])])
    shares = np.zeros(len(moves.hop))
    step = max(1, _CHUNK // power.shape[1])
    for start in range(0, len(shares), step):
        some = slice(start, start + step)
        share = power[moves.hop[some]] * to_come[moves.onto[some]] / np.maximum(to_come[moves.state[some]], 1e-300)
        shares[some] = share.max(axis=1)
    return shares


def _power_to_come(strands: Strands, power: Floats) -> list[Floats]:
    """[reflections so far][slot][f]: the sum of squares of all the ways from there back to the main route."""
    off_main = ~strands.on_main(strands.tail)
    reflections = np.flatnonzero(off_main & strands.reflects)
    onward = np.flatnonzero(off_main & ~strands.reflects)  # these leave a strand at its end
    leaving, starts = np.unique(strands.strand[strands.tail[onward]], return_index=True)
    layers: list[Floats] = []
    for _ in range(_LAYERS):
        reflected = np.zeros((len(strands.along), power.shape[1]))
        if layers:
            np.add.at(
                reflected,
                strands.tail[reflections],
                power[reflections] * layers[0][strands.head[reflections]],
            )
            for slot in np.flatnonzero(np.array(strands.along) >= 0)[::-1]:
                reflected[slot - 1] += reflected[slot]
        reflected[: len(strands.main) + 1] = 1
        beyond = np.zeros((strands.strand[-1] + 1, power.shape[1]))
        gains, landing, entered = (
            power[onward],
            reflected[strands.head[onward]],
            strands.strand[strands.head[onward]],
        )
        for _round in range(len(beyond) + 2000 if len(onward) else 0):
            with np.errstate(over="ignore", invalid="ignore"):
                update = np.add.reduceat(gains * (landing + beyond[entered]), starts)
            settled = np.all(update <= beyond[leaving] * (1 + 1e-6))
            beyond[leaving] = update
            if settled or not np.all(update < 1e250):
                break
        if len(onward) and not settled:
            raise InputError("the loops of this stage together have no loss, so it can oscillate")
        layers.insert(0, reflected + beyond[strands.strand])
    return layers
