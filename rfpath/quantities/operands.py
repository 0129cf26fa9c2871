"""Arithmetic that carries units, and derivatives by the chain rule."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rfpath.errors import InputError
from rfpath.quantities.arrays import Floats
from rfpath.quantities.quantity import LINEAR_OF_LEVEL, Quantity
from rfpath.quantities.units import DB, PERCENT, PERCENTAGES, Dimension, Unit, base_unit, combine


@dataclass(frozen=True, eq=False)
class Operand:
    """A value in base units.

    `levels` counts the level references summed into it: 2 dBm - 1 dBm is a level, dBm - dBm is not.
    `slopes` holds its derivative with respect to each named input.
    """

    value: Floats
    dimension: Dimension = ()
    levels: Dimension = ()
    slopes: Mapping[str, Floats] = field(default_factory=dict)

    @staticmethod
    def number(value: float) -> Operand:
        return Operand(np.array(value))

    @staticmethod
    def of(quantity: Quantity, name: str | None = None) -> Operand:
        """A quantity as an operand; with a name, derivatives are taken with respect to it."""
        unit = quantity.unit
        levels = ((unit.reference, 1),) if unit.reference else ()
        slopes = {name: np.array(unit.scale)} if name else {}
        return Operand(quantity.value * unit.scale + unit.shift, unit.dimension, levels, slopes)

    @property
    def is_bare_zero(self) -> bool:
        """An exact 0 needs no unit."""
        return not (self.dimension or self.slopes or self.value.ndim or self.value)

    @property
    def unit(self) -> Unit:
        if not self.levels:
            return base_unit(self.dimension)
        if len(self.levels) > 1 or self.levels[0][1] != 1:
            raise InputError("this sum of levels is neither a level nor a ratio; add powers with linear()")
        return base_unit(self.dimension, self.levels[0][0])

    def quantity(self) -> Quantity:
        return Quantity(self.value, self.unit)

    def becomes(self, value: Floats, slope: Floats | float, dimension: Dimension = ()) -> Operand:
        """A function of this operand, from its value and its slope."""
        return Operand(value, dimension, (), _chain((self, slope)))

    def fraction(self) -> Operand:
        """A percentage as a plain number; anything else as it is."""
        return self.becomes(self.value / 100, 0.01) if self.dimension in PERCENTAGES else self

    def linear(self) -> Operand:
        """A level as a power, voltage or field strength; anything else as it is."""
        if not self.levels:
            return self
        per_decade = LINEAR_OF_LEVEL[self.unit.reference][2]
        linear = self.quantity().linear()
        return self.becomes(linear.value, linear.value * np.log(10) / per_decade, linear.unit.dimension)

    def expressed_in(self, unit: Unit) -> Operand:
        """The value and slopes as plain numbers of `unit`."""
        own = self.linear() if unit.dimension != DB.dimension else self
        if unit.reference and not own.levels:
            level = own.quantity().to(unit)
            return own.becomes(level, LINEAR_OF_LEVEL[unit.reference][2] / np.log(10) / own.value)
        if not unit.dimension:
            own = own.fraction()
        if unit.dimension == PERCENT.dimension and not own.dimension:
            own = own.becomes(own.value * 100, 100.0, unit.dimension)
        if (own.dimension, own.unit.reference) != (unit.dimension, unit.reference):
            raise InputError(f"{own.unit} does not convert to {unit}")
        return own.becomes((own.value - unit.shift) / unit.scale, 1 / unit.scale)


def _chain(*terms: tuple[Operand, Floats | float]) -> dict[str, Floats]:
    slopes: dict[str, Floats] = {}
    for operand, weight in terms:
        for name, slope in operand.slopes.items():
            slopes[name] = slopes.get(name, 0.0) + slope * weight
    return slopes


def alike(a: Operand, b: Operand, verb: str) -> tuple[Operand, Operand]:
    """Two operands in the same base unit."""
    if not (a.levels or b.levels) and (a.is_bare_zero or b.is_bare_zero):
        dimension = a.dimension or b.dimension
        return replace(a, dimension=dimension), replace(b, dimension=dimension)
    if a.dimension != b.dimension and () in (a.dimension, b.dimension):
        a, b = a.fraction(), b.fraction()
    if a.dimension != b.dimension:
        units = [str(base_unit(x.dimension, x.levels[0][0] if x.levels else "")) for x in (a, b)]
        raise InputError(f"cannot {verb} {units[0]} and {units[1]}")
    return a, b


def add(a: Operand, b: Operand, sign: float = 1.0) -> Operand:
    a, b = alike(a, b, "add" if sign > 0 else "subtract")
    levels = combine((a.levels, 1), (b.levels, sign))
    return Operand(a.value + sign * b.value, a.dimension, levels, _chain((a, 1.0), (b, sign)))


def subtract(a: Operand, b: Operand) -> Operand:
    return add(a, b, -1.0)


def multiply(a: Operand, b: Operand) -> Operand:
    for percent, other in (("%V", "W"), ("%P", "V")):
        if {a.dimension, b.dimension} == {((percent, 1),), ((other, 1),)}:
            raise InputError(f"{percent} is no percentage of a value in {other}: 1 %V is 2 %P")
    if a.dimension and b.dimension and combine((a.dimension, 1), (b.dimension, 1)):
        a, b = a.fraction(), b.fraction()
    dimension = combine((a.dimension, 1), (b.dimension, 1))
    product = Operand(a.value * b.value, dimension, (), _chain((a, b.value), (b, a.value)))
    level, scale = (a, b) if a.levels else (b, a)
    if not level.levels:
        return product
    if scale.dimension or scale.slopes or scale.value.ndim:
        raise InputError("a level in dB can be multiplied by a fixed number only; use linear() on it first")
    return replace(product, levels=combine((level.levels, float(scale.value))))


def divide(a: Operand, b: Operand) -> Operand:
    if b.levels:
        raise InputError("cannot divide by a level in dB; subtract it, or use linear() on it first")
    if a.is_bare_zero:
        return Operand(a.value / b.value)
    if b.dimension != a.dimension:
        b = b.fraction()
    return multiply(a, b.becomes(1 / b.value, -1 / b.value**2, combine((b.dimension, -1))))


def power(a: Operand, b: Operand) -> Operand:
    a, b = a.fraction(), b.fraction()
    if b.dimension or a.levels:
        raise InputError("an exponent is a plain number, and a level has no power; divide by '1 dB' first")
    if a.dimension and (b.slopes or b.value.ndim):
        raise InputError("a value with a unit can be raised to a fixed number only")
    value = a.value**b.value
    terms = [(a, b.value * a.value ** (b.value - 1))] if a.slopes else []
    terms += [(b, value * np.log(a.value))] if b.slopes else []
    dimension = combine((a.dimension, float(b.value))) if a.dimension else ()
    return Operand(value, dimension, (), _chain(*terms))


def select(take_first: Floats, a: Operand, b: Operand) -> Operand:
    """`a` where `take_first` is 1 and `b` where it is 0."""
    slopes = _chain((a, take_first), (b, 1 - take_first))
    return Operand(np.where(take_first > 0, a.value, b.value), a.dimension, a.levels, slopes)
