"""The part of a stage's mismatch that measured phases make known."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from rfpath.engine.elimination import Elimination
from rfpath.engine.main_route import MainRoutes, Route
from rfpath.errors import InputError
from rfpath.quantities.arrays import Floats, Numbers
from rfpath.quantities.conventions import DB_PER_NEPER
from rfpath.rig.flow import Flow


@dataclass(eq=False)
class Known:
    """`offset_db` is the expectation of 20 lg(true gain / main route's gain).

    `vna_db` is how far it moves for one standard uncertainty of each measured transmission: the real
    part for the magnitude, and the imaginary part for the phase, taken as equally uncertain.

    The magnitude of one on the main route is a row of the budget. So that part is not in `vna_db`, but in
    `loop_slopes`: what the loops add to the row's sensitivity of 1.
    """

    offset_db: Floats
    vna_db: dict[Hashable, Numbers] = field(default_factory=dict)
    loop_slopes: dict[Hashable, Floats] = field(default_factory=dict)


def known_part(flow: Flow, mains: MainRoutes) -> Known:
    """Solve exactly the network that is left when every branch of unknown phase is taken out.

    A route that holds an unknown phase averages to nothing, so this is the mean with all multiple
    reflections. Where the main route itself has an unknown phase it is cut, and each piece is solved.
    """
    known = Known(np.zeros(flow.count))
    measured = [n for n, branch in enumerate(flow.branches) if branch.element.phase is None]
    for number, route in enumerate(mains.routes if measured else ()):
        piece: list[int] = []
        start = flow.start
        for n in (*route, None):
            if n is not None and flow.branches[n].element.phase is None:
                piece.append(n)
                continue
            end = flow.branches[piece[-1]].head if piece else start
            _add_piece(known, flow, measured, tuple(piece), (start, end), mains.choice == number)
            piece, start = [], flow.end if n is None else flow.branches[n].head
    return known


def _add_piece(
    known: Known, flow: Flow, measured: list[int], piece: Route, ends: tuple[int, int], where: Numbers
) -> None:
    edges = [flow.branches[n][:2] for n in measured]
    forward = Elimination(edges, *ends)
    if len(forward.used) == len(piece):
        return
    used = [flow.branches[measured[n]] for n in forward.used]
    values = [branch.element.value[where] for branch in used]
    with np.errstate(all="ignore"):
        waves = forward.waves(values)
    gain = waves[ends[1]]
    if not np.all(np.isfinite(gain) & (gain != 0)):
        raise InputError("with its measured phases the stage has a lossless resonance or a perfect null")
    main = np.prod([flow.magnitudes[n, where] for n in piece], axis=0)
    known.offset_db[where] += 20 * np.log10(np.abs(gain) / main)
    if all(branch.element.vna_db is None for branch in used):
        return
    onward = Elimination([(b.head, b.tail) for b in used], ends[1], ends[0]).waves(values)
    on_main = {id(flow.branches[n]) for n in piece}
    rows = {flow.branches[n].quantity for n in piece}
    for branch, value in zip(used, values, strict=True):
        if branch.element.vna_db is not None:
            slope = waves[branch.tail] * value * onward[branch.head] / gain - (id(branch) in on_main)
            if branch.quantity in rows:
                known.loop_slopes.setdefault(branch.quantity, np.zeros(flow.count))[where] += slope.real
                slope = 1j * slope.imag
            moved = known.vna_db.setdefault(branch.quantity, np.zeros(flow.count, complex))
            moved[where] += slope * np.broadcast_to(branch.element.vna_db, flow.count)[where]


def first_order_offset_db(term: Numbers) -> Floats:
    """What one known term adds to a reading."""
    return np.asarray(DB_PER_NEPER * term.real)
