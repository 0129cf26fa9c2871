"""What a measurement comes to, and how it enters another."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rfpath.budget.influences import Influences, Target, changes_unit
from rfpath.budget.offsets import carried
from rfpath.budget.tree import Sum, estimate_of
from rfpath.engine.ledger import net_weight
from rfpath.quantities.arrays import Floats
from rfpath.quantities.quantity import Quantity, percent_of
from rfpath.quantities.rows import Row
from rfpath.quantities.units import DB, PERCENT, PLAIN, Unit, factor, is_relative


@dataclass(frozen=True, eq=False)
class Measurand:
    """A model's `node` is its value. Any other measurement's is its error: what was read, less the truth."""

    node: Sum
    target: Target
    is_model: bool

    @property
    def offset(self) -> Floats:
        if self.is_model:
            return np.array(0.0)
        gross = sum((np.abs(c * estimate_of(node)) for c, node in self.node.terms), np.array(0.0))
        return net_weight(self.node.estimate, gross)

    @property
    def estimate(self) -> Floats | None:
        if self.is_model:
            return self.node.estimate
        reading, unit = self.target.of, self.target.unit
        if reading is None or (is_relative(unit) and not unit.reference and not _is_ratio_in_db(reading.unit, unit)):
            return None
        if unit == PLAIN and reading.unit.dimension:  # the result is a fraction of the reading
            return None
        return reading.to(unit) - self.offset

    @property
    def error(self) -> Sum:
        """What was read or computed, less the truth."""
        return Sum([(np.array(-1.0), self.node)], self.node.estimate) if self.is_model else self.node

    def _error_unit(self, outer: Target) -> Unit:
        """A bare percentage of a power is %P, in a measurement that tells powers from voltages."""
        unit = self.target.unit.difference
        own, others = (
            PERCENT if each.of is None else percent_of(each.of.linear().unit) for each in (self.target, outer)
        )
        tells = others != PERCENT or factor(outer.unit.difference, DB) is not None
        return replace(own, scale=unit.scale) if unit.dimension == PERCENT.dimension and tells else unit

    def error_in(self, target: Target, row: Row, influences: Influences) -> Sum:
        """Its error in the unit of the measurement that `row` brings it into."""
        unit, estimate = self.target.unit, self.estimate
        own = None if estimate is None else Quantity(estimate, unit)
        of = (target.of or own) if is_relative(unit) else (own or target.of)
        source = self._error_unit(target)
        gain = influences.conversion(row, source, replace(target, of=of))
        if changes_unit(row, target):
            return Sum([(gain, self.error)])
        return carried(self.error, gain, (source, target.unit.difference), (self.target.of, of))


def _is_ratio_in_db(*units: Unit) -> bool:
    return all(unit.dimension == DB.dimension and not unit.reference for unit in units)
