"""Where a budget is not to be trusted as it stands."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from rfpath.budget.combination import Combination
from rfpath.engine.mismatch import TermSum
from rfpath.engine.terms import describe
from rfpath.quantities.arrays import Floats
from rfpath.quantities.distributions import Distribution, coverage_factor
from rfpath.quantities.quantity import frequency_text

LARGE_TERM = 0.25  # first order is 1 % low for one such pair, and its limits are 25 % apart
DOMINANT = 0.8  # of the variance


def term_warnings(total: TermSum, standard: Floats) -> Iterator[str]:
    found = []
    for band in total.bands:  # a large term that cancels still alters those that do not
        large = band.ledger.largest(np.flatnonzero(band.ledger.may_exceed(LARGE_TERM) & ~band.ledger.is_known))
        if large and large[1] > LARGE_TERM:
            found.append((*large, band))
    if found:
        line, size, band = max(found, key=lambda each: each[1])
        term = describe(total, band, line)
        yield (
            f"the {term.kind} {term.ends[0]} - {term.ends[1]} reaches {size:.2f} of the signal, too large "
            "for a first-order treatment: check the result with `simulate`"
        )
    if np.any(total.dropped > np.maximum(0.1 * standard, 1e-3)):
        yield (
            f"routes under {20 * math.log10(total.floor):.0f} dB were dropped, and may add up to "
            f"{total.dropped.max():.2g} dB: check the result with `simulate`"
        )


def coverage_notes(
    combination: Combination,
    largest_term: Floats,
    combined: Floats,
    k: Floats,
    dof: Floats,
    confidence: float | None,
) -> Iterator[str]:
    shaped = [(f"'{row.name}'", row.distribution, row.standard) for row in combination.rows]
    shaped = [each for each in shaped if each[1] in ("u-shaped", "rectangular")]
    frequency_hz = combination.equation.frequency_hz
    for name, shape, standard in [*shaped, ("one mismatch term", "u-shaped", largest_term)]:
        share = np.divide(standard, combined, out=0 * combined, where=combined > 0) ** 2
        point = int(share.argmax())
        if share[point] >= DOMINANT and not combination.covariances:
            p = confidence or 0.95
            alone = float(Distribution(shape).quantile(np.array((1 + p) / 2)))
            at = "" if frequency_hz is None or len(frequency_hz) == 1 else f" at {frequency_text(frequency_hz[point])}"
            yield (
                f"{name} is {shape} and makes {share[point] * 100:.0f} % of the variance{at}, so k = {k[point]:.2f} "
                f"misleads: on its own it needs k = {alone:.2f} for {p * 100:.4g} %. `simulate` gives the true interval"
            )
    if confidence is None and dof.min() < 20:
        student = coverage_factor(0.95, dof.min(keepdims=True))[0]
        if student > k[0]:
            yield (
                f"with {dof.min():.1f} effective degrees of freedom, 95 % needs k = {student:.2f}, and not the "
                f"stated {k[0]:g}"
            )
    correlated = {n for covariance in combination.covariances for n in covariance.rows}
    if any(math.isfinite(combination.rows[n].dof) for n in correlated):
        yield (
            "Welch-Satterthwaite assumes independent rows: correlated ones count as one, with their fewest degrees "
            "of freedom"
        )
