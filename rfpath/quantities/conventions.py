"""The rules on which published methods differ."""

import math
from dataclasses import dataclass

import numpy as np

from rfpath.quantities.arrays import Floats
from rfpath.quantities.choices import choose

DB_PER_NEPER = 20 / math.log(10)


@dataclass(frozen=True)
class Convention:
    name: str
    formula: str
    percent_per_db: float  # of voltage; that of power is twice this
    logarithmic: bool = False

    def term_limit(self, size: Floats) -> Floats:
        """The half-width in dB of a term's U-shaped distribution."""
        if self.logarithmic:
            return -DB_PER_NEPER * np.log1p(-size)
        return size * (100 / self.percent_per_db)


CONVENTIONS = {
    each.name: each
    for each in (
        Convention("first-order", "8.686 x / sqrt(2)", 100 / DB_PER_NEPER),
        Convention("etsi", "100 x / (11.5 sqrt(2))", 11.5),  # ETSI TR 100 028-1
        Convention("limit", "|20 lg(1 - x)| / sqrt(2)", 100 / DB_PER_NEPER, logarithmic=True),  # NIS 81
    )
}
FIRST_ORDER = CONVENTIONS["first-order"]


def convention_named(name: str) -> Convention:
    return CONVENTIONS[choose("convention", name, CONVENTIONS)]
