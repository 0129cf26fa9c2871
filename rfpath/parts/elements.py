"""One S-parameter over frequency: all that the engine knows of a part."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from rfpath.quantities.arrays import Floats, Numbers

Role: TypeAlias = Literal["through", "stray", "off", "reflection"]
"""`through` is what a part is made for; `stray` its isolation or directivity; `off` an open switch."""

Spread: TypeAlias = Literal["ring", "disc", "rayleigh"]


@dataclass(frozen=True, eq=False)
class Element:
    """The gain from the wave arriving at port `into` to the wave leaving port `out`.

    `quantity` is its identity within the part. `phase` names its unknown phase, which two elements may
    share; it is None when the phase is known, and `value` is then complex. Otherwise `value` is the
    root-mean-square magnitude, distributed as `spread` says, and at most `peak` times that.
    """

    into: str
    out: str
    role: Role
    value: Numbers
    quantity: tuple[str, ...]
    phase: tuple[str, ...] | None
    spread: Spread = "ring"
    peak: float = 1.0
    vna_db: Floats | None = None  # standard uncertainty of a measured transmission
    is_vna_error: bool = False  # the error of a measured reflection, beside that reflection
