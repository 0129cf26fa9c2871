"""The functions that a formula may call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rfpath.errors import InputError, about
from rfpath.quantities import operands
from rfpath.quantities.arrays import Floats
from rfpath.quantities.operands import Operand
from rfpath.quantities.units import DB, DBM, PLAIN, Unit

_LN10 = float(np.log(10))


@dataclass(frozen=True)
class Function:
    arguments: tuple[str, ...]
    apply: Callable[..., Operand]


def _unary(
    value: Callable[[Floats], Floats],
    slope: Callable[[Floats], Floats],
    takes: Unit = PLAIN,
    gives: Unit = PLAIN,
) -> Function:
    def apply(x: Operand) -> Operand:
        with about("a function's argument"):
            x = x.expressed_in(takes)
        return x.becomes(value(x.value), slope(x.value) if x.slopes else 0.0, gives.dimension)

    return Function(("x",), apply)


def _to_db(per_decade: float) -> Function:
    return _unary(lambda x: per_decade * np.log10(x), lambda x: per_decade / _LN10 / x, gives=DB)


def _from_db(per_decade: float) -> Function:
    def ratio(x: Floats) -> Floats:
        return 10 ** (x / per_decade)

    return _unary(ratio, lambda x: ratio(x) * _LN10 / per_decade, takes=DB)


def _angular(value: Callable[[Floats], Floats], slope: Callable[[Floats], Floats]) -> Function:
    def apply(x: Operand) -> Operand:
        in_degrees = x.dimension == (("deg", 1),)
        return _unary(value, slope).apply(x.becomes(np.radians(x.value), np.pi / 180) if in_degrees else x)

    return Function(("x",), apply)


def _extreme(sign: float) -> Function:
    def apply(a: Operand, b: Operand) -> Operand:
        a, b = operands.alike(a, b, "compare")
        if a.levels != b.levels:
            raise InputError("cannot compare a level with a ratio, or with another kind of level")
        return operands.select((sign * a.value >= sign * b.value).astype(float), a, b)

    return Function(("a", "b"), apply)


def _absolute(x: Operand) -> Operand:
    if x.levels:
        raise InputError("abs() takes a difference of levels, not a level")
    return x.becomes(np.abs(x.value), np.where(x.value < 0, -1.0, 1.0), x.dimension)


def _dbm(x: Operand) -> Operand:
    level = x.expressed_in(DBM)
    return Operand(level.value, DB.dimension, (("dBm", 1),), level.slopes)


FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(("x",), lambda x: operands.power(x, Operand.number(0.5))),
    "abs": Function(("x",), _absolute),
    "min": _extreme(-1.0),
    "max": _extreme(1.0),
    "floor": _unary(lambda x: np.floor(x + 1e-9), np.zeros_like),
    "ceil": _unary(lambda x: np.ceil(x - 1e-9), np.zeros_like),
    "exp": _unary(np.exp, np.exp),
    "ln": _unary(np.log, np.reciprocal),
    "lg": _unary(np.log10, lambda x: 1 / (_LN10 * x)),
    "sin": _angular(np.sin, np.cos),
    "cos": _angular(np.cos, lambda x: -np.sin(x)),
    "tan": _angular(np.tan, lambda x: 1 / np.cos(x) ** 2),
    "atan": _unary(np.arctan, lambda x: 1 / (1 + x**2)),
    "power_dB": _to_db(10.0),
    "voltage_dB": _to_db(20.0),
    "power_ratio": _from_db(10.0),
    "voltage_ratio": _from_db(20.0),
    "linear": Function(("level",), Operand.linear),
    "dBm": Function(("power",), _dbm),
}
