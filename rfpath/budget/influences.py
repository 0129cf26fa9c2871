"""The ledger of errors: a row met again, at the same frequency, is the same influence and can cancel."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from rfpath import limits
from rfpath.budget.tree import Influence, Node, Sum
from rfpath.errors import InputError, about
from rfpath.quantities.arrays import Floats
from rfpath.quantities.conventions import Convention
from rfpath.quantities.curves import Constant, Scope, parse_curve, parse_given
from rfpath.quantities.distributions import Distribution
from rfpath.quantities.quantity import Quantity, sensitivity_between
from rfpath.quantities.rows import Row
from rfpath.quantities.sizes import Size, evaluate_key
from rfpath.quantities.units import PERCENT, PLAIN, Unit, is_percentage, is_relative
from rfpath.rig.frequencies import Tuning

_SAME_READING = 0.2  # two readings this close give much the same relative error


@dataclass(frozen=True)
class Target:
    """Where a row is evaluated, the unit that it must reach, and the reading that it is relative to.

    In a model, `part_of` says which side of it the row stands on.
    """

    scope: Scope
    tuning: Tuning
    unit: Unit
    of: Quantity | None = None
    part_of: Literal["input", "result"] | None = None

    def inside(self, row: Row) -> Target:
        return replace(self, scope=self.scope.with_given(parse_given(row.given or {})))

    def at_value(self, value: Quantity) -> Target:
        """For the error of a model's input."""
        return replace(self, scope=self.scope.with_given({"value": Constant(value)}), unit=value.unit, of=value)


def changes_unit(row: Row, target: Target) -> bool:
    return row.sensitivity is not None and bool(evaluate_key(row, "sensitivity", target.scope).unit.dimension)


def _percent_of_percent(row: Row, unit: Unit, of: Quantity, target: Target) -> Floats:
    """2 % on a calibration factor of 80 % is 2 points to some, and 1.6 to others."""
    if row.of is not None:
        return np.abs(of.to(PERCENT)) / 100
    stated = row.limit or row.standard or row.expanded or row.limits or row.measurement
    doubtful = of.value.any() and np.any(of.to(PERCENT) != 100) and PERCENT in (unit, of.unit)  # ppm on ppm is a sum
    if stated and doubtful and target.part_of and row.sensitivity is None and not row.dependencies:
        name = "value" if target.part_of == "input" else "reading"
        raise InputError(
            f"a percentage of {of} can be read in two ways: add `of: {name}` if it is relative to that, "
            "or `of: 100 %` if it is in percentage points"
        )
    return np.array(1.0)


def _share_of_reading(of: Quantity, target: Target) -> Floats:
    """In a relative result, 1 % of a full scale of 20 kHz is 5 % of a reading of 4 kHz."""
    whole, reading = of.linear(), target.of and target.of.linear()
    if not is_relative(target.unit) or reading is None or reading.unit.dimension != whole.unit.dimension:
        return np.array(1.0)
    if not np.all(reading.value):
        raise InputError("nothing is relative to a reading of zero")
    return np.abs(whole.to(reading.unit) / reading.value)


@dataclass
class Influences:
    frequency_hz: Floats | None
    convention: Convention
    of_parts: dict[tuple[tuple[str, ...], str], dict[Influence, None]] = field(default_factory=dict)  # by world, name
    _met: dict[Hashable, list[tuple[Tuning, Influence]]] = field(default_factory=dict)

    def conversion(self, row: Row, unit: Unit, target: Target) -> Floats:
        """The row's `sensitivity`, with whatever takes `unit` on to the target's."""
        gain: Floats = np.array(1.0)
        if row.sensitivity is not None:
            sensitivity = evaluate_key(row, "sensitivity", target.scope)
            gain, unit = sensitivity.value, unit.times(sensitivity.unit)
        of = target.of if row.of is None else evaluate_key(row, "of", target.scope)
        if of is not None and unit.dimension == of.unit.dimension == target.unit.dimension == PERCENT.dimension:
            gain = gain * _percent_of_percent(row, unit, of, target)
        elif of is not None and row.of is not None and is_percentage(unit):
            gain = gain * _share_of_reading(of, target)
        return gain * sensitivity_between(unit, target.unit.difference, self.convention, of)

    def error(
        self, row: Row, size: Size, target: Target, identity: Hashable, name: str, part: str | None = None
    ) -> tuple[Sum, list[Influence]]:
        """The row's error in the target's unit, and the influences that it is made of."""
        unit, mean, rms = size.stated.unit, np.array(1.0), np.array(1.0)
        dependencies = []
        for dependency in row.dependencies:  # u sqrt(A^2 + s^2): ETSI TR 100 028-1
            with about("dependency", dependency.origin):
                slope = parse_curve(dependency.mean).at(target.scope)
                sd = parse_curve(dependency.sd).at(target.scope)
                slope_unit = sd.unit if slope.unit == PLAIN else slope.unit
                a, s = slope.to(slope_unit), sd.to(slope_unit)
                if np.any(s < 0):
                    raise InputError("`sd` cannot be negative")
            both = np.hypot(a, s)
            unit, mean, rms = unit.times(slope_unit), mean * a, rms * np.copysign(both, a)
            dependencies.append((np.abs(a) / np.maximum(both, 1e-300), s / np.maximum(both, 1e-300)))
        if size.stated.unit == PLAIN and not size.stated.value.any() and not size.centre.any():
            gain = np.array(1.0)  # nothing needs no unit
        elif size.reading and row.of is None and not row.dependencies and not changes_unit(row, target):
            gain = self._conversion_of_readings(row, size.stated, size.reading, target)
        else:  # readings of an influence quantity are not what the result is relative to
            gain = self.conversion(row, unit, target)
        tuning = Tuning() if row.same_at_all_frequencies else target.tuning
        terms = self._terms(identity, tuning, Influence(name, size, gain * rms, dependencies, part))
        spread = np.abs(size.centre) * np.sqrt(np.maximum(rms**2 - mean**2, 0))
        if spread.any():
            shift = Size(Quantity(np.abs(size.centre), size.stated.unit), 1.0, Distribution("normal"))
            slope_sd = gain * np.sqrt(np.maximum(rms**2 - mean**2, 0))
            extra = Influence(f"{name}: its mean through the dependency's sd", shift, slope_sd, (), part)
            terms = [*self._terms((identity, "mean"), tuning, extra), *terms]
        nodes: list[tuple[Floats, Node]] = [*terms]
        return Sum(nodes, size.centre * mean * gain), [influence for _, influence in terms]

    def _conversion_of_readings(self, row: Row, deviation: Quantity, mean: Quantity, target: Target) -> Floats:
        """They are relative to their own mean, unless they may be deviations from the measurement's reading."""
        gains = []
        for of in (None, mean, target.of):
            with suppress(InputError):
                gains.append((of, self.conversion(row, deviation.unit, replace(target, of=of))))
        if not gains:
            return self.conversion(row, deviation.unit, replace(target, of=mean))
        (of, gain), (_, other) = gains[0], gains[-1]
        about_zero = not mean.unit.reference and deviation.value > np.abs(mean.value)
        if of is mean and (about_zero or not np.allclose(gain, other, rtol=_SAME_READING, atol=0)):
            raise InputError(f"say what the readings are relative to, with `of`: their mean, {mean}, may not be it")
        return gain

    def _terms(self, identity: Hashable, tuning: Tuning, new: Influence) -> list[tuple[Floats, Influence]]:
        """At each frequency, the influence met there before, or else the new one."""
        limits.within(len(self._met), limits.ROWS, "rows")
        met = self._met.setdefault(identity, [])
        stated = new.size.stated
        standard = stated.value / new.size.divisor * new.sensitivity
        terms, unmet = [], np.array(1.0)
        for earlier, influence in met:
            same = tuning.meets(earlier, self.frequency_hz) * unmet
            if same.any():
                terms.append((standard * same, influence))
                unmet = unmet - same
                if stated.unit == influence.size.stated.unit:
                    largest = np.maximum(stated.value, influence.size.stated.value)
                    influence.size = replace(influence.size, stated=Quantity(largest, stated.unit))
        if unmet.any():
            met.append((tuning, new))
            terms.append((standard * unmet, new))
        return terms
