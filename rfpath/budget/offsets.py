"""Carrying an error between dB and a linear unit.

Its uncertain part is small, and goes by the slope. Its known offset need not be small, and is converted exactly.
"""

from __future__ import annotations

import numpy as np

from rfpath.budget.tree import Sum
from rfpath.errors import InputError
from rfpath.quantities.arrays import Floats
from rfpath.quantities.quantity import Quantity
from rfpath.quantities.units import DB, PLAIN, Unit, factor, is_percentage


def carried(
    error: Sum, gain: Floats, units: tuple[Unit, Unit], readings: tuple[Quantity | None, Quantity | None]
) -> Sum:
    """`error` in the second of `units`. `gain` is the slope between them, and `readings` what each is an error of."""
    offset = error.estimate
    source, target = (_whole(unit, of) for unit, of in zip(units, readings, strict=True))
    if offset.any() and units[0] == DB and target is not None:
        nepers = gain * offset / target
        slope, exact = gain * np.exp(-nepers), -target * np.expm1(-nepers)
    elif offset.any() and units[1] == DB and source is not None:
        left = 1 - offset / source
        if np.any(left <= 0):
            raise InputError("its known error is larger than its reading, which has no value in dB")
        slope = gain / left if is_percentage(units[0]) else gain  # an absolute unit's is taken at the estimate already
        exact = -slope * source * left * np.log(left)
    else:
        return Sum([(gain, error)])
    return Sum([(slope, error)], exact - slope * offset)


def _whole(unit: Unit, of: Quantity | None) -> Floats | None:
    """The reading, in the unit of its error."""
    if is_percentage(unit):
        return np.array(100 / unit.scale)
    if of is None or unit.dimension == DB.dimension or not np.all(of.linear().value):
        return None
    size, scale = np.abs(of.linear().value), factor(of.linear().unit, unit)
    if scale is None:
        return np.array(1.0) if unit == PLAIN else None
    return size * scale
