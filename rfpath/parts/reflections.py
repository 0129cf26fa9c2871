"""Reflections as data sheets give them, and what a data sheet's figure says of the magnitude."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rfpath.errors import InputError
from rfpath.parts.elements import Spread
from rfpath.quantities.arrays import Floats, Numbers
from rfpath.quantities.curves import Curve, Scope, Value, parse_curve
from rfpath.quantities.quantity import Quantity, parse_frequency, parse_quantity, tidy
from rfpath.quantities.units import DB, PLAIN, UNITS


@dataclass(frozen=True)
class LimitModel:
    spread: Spread
    rms: float  # over the stated value
    peak: float  # the worst case over the rms


def _rayleigh_rms(probability: float) -> float:
    return 1 / math.sqrt(-math.log(1 - probability))


RAYLEIGH_PEAK = 1 / _rayleigh_rms(0.9973)
LIMIT_MODELS = {
    "ring": LimitModel("ring", 1.0, 1.0),
    "disc": LimitModel("disc", math.sqrt(0.5), math.sqrt(2)),
    "rayleigh": LimitModel("rayleigh", _rayleigh_rms(0.9973), RAYLEIGH_PEAK),
    "rayleigh-95": LimitModel("rayleigh", _rayleigh_rms(0.95), RAYLEIGH_PEAK),
    "rayleigh-80": LimitModel("rayleigh", _rayleigh_rms(0.80), RAYLEIGH_PEAK),
    "rayleigh-mean": LimitModel("rayleigh", 2 / math.sqrt(math.pi), RAYLEIGH_PEAK),
    "rayleigh-median": LimitModel("rayleigh", _rayleigh_rms(0.5), RAYLEIGH_PEAK),
}


def loss_in_db(quantity: Quantity) -> Floats:
    """A loss, which is written as a positive number."""
    decibels = quantity.to(DB)
    if np.any(decibels < 0):
        worst = float(decibels.min())
        raise InputError(f"{worst:g} dB is negative. A loss is written as a positive number: {-worst:g} dB")
    return decibels


def magnitude(key: str, quantity: Quantity) -> Floats:
    """|reflection| from a `rho`, `vswr` or `return_loss`."""
    if key == "return_loss":
        return 10 ** (-loss_in_db(quantity) / 20)
    if quantity.unit != PLAIN:
        hint = "; for dB use `return_loss`" if quantity.unit == DB else ""
        raise InputError(f"it is a plain number, not {quantity}{hint}")
    value = quantity.value
    if key == "vswr":
        if np.any(value < 1):
            raise InputError(f"a VSWR is 1 or more, not {value.min():g}; for a reflection coefficient use `rho`")
        return (value - 1) / (value + 1)
    wrong = value[(value < 0) | (value > 1)]
    if wrong.size:
        raise InputError(f"a reflection coefficient is from 0 to 1, not {wrong[0]:g}; for a VSWR use `vswr`")
    return value


@dataclass(frozen=True)
class Phasor:
    """A typed complex reflection. Magnitude and phase are interpolated apart."""

    size: Curve
    radians: Curve

    def at(self, scope: Scope) -> Numbers:
        return np.asarray(magnitude("rho", self.size.at(scope)) * np.exp(1j * self.radians.at(scope).value))


def parse_phasor(written: Value | complex) -> Phasor:
    if not isinstance(written, Mapping):
        value = _complex(written)
        return Phasor(parse_curve(abs(value)), parse_curve(cmath.phase(value)))
    keys = sorted(written, key=parse_frequency)
    values = np.array([_complex(written[key]) for key in keys])
    sizes, angles = np.abs(values), np.unwrap(np.angle(values))
    return Phasor(*(parse_curve(dict(zip(keys, each, strict=True))) for each in (sizes, angles)))


def _complex(written: object) -> complex:
    text = tidy(str(written))
    polar = re.split(r"[@∠]", text)
    if len(polar) == 2:
        size = float(magnitude("rho", parse_quantity(polar[0])))
        return cmath.rect(size, math.radians(parse_quantity(polar[1]).to(UNITS["deg"])))
    try:
        value = complex(re.sub(r"[ij]([0-9.]+)$", r"\1j", text.replace(" ", "")).replace("i", "j"))
    except ValueError:
        raise InputError(f"write it as '0.2 @ 40 deg' or '0.15+0.13j', not '{text[:40]}'") from None
    if not cmath.isfinite(value) or max(abs(value.real), abs(value.imag)) > 1:
        raise InputError(f"'{text}' has a magnitude above 1")
    if value.real > 0 and not re.search("[ij]", text):
        raise InputError(f"{text} has no phase. For a magnitude use `rho`; for a known phase write '{text} @ 0 deg'")
    return value
