"""Where a budget is not to be trusted as it stands."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rfpath.budget.combination import Combination
from rfpath.budget.results import Contribution
from rfpath.engine.mismatch import TermSum
from rfpath.engine.terms import describe
from rfpath.errors import listing
from rfpath.quantities.arrays import Floats
from rfpath.quantities.distributions import Distribution, coverage_factor
from rfpath.quantities.quantity import frequency_text

LARGE_TERM = 0.25  # first order is 1 % low for one such pair, and its limits are 25 % apart
_LEAST_OFFSET = 1e-5  # a term's size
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
    elif largest_sum := _largest_sum(total):
        yield (
            f"terms that share their phases add up to {largest_sum:.2f} of the signal, too large for a first-order "
            "treatment: check the result with `simulate`"
        )
    yield from _fixed_phase_warnings(total, standard)
    if np.any(total.dropped > np.maximum(0.1 * standard, 1e-3)):
        yield (
            f"routes under {20 * math.log10(total.floor):.0f} dB were dropped, and may add up to "
            f"{total.dropped.max():.2g} dB: check the result with `simulate`"
        )


def _largest_sum(total: TermSum) -> float:
    """Its size for a weight of 1, if that is too large."""
    sizes = (
        float((some / np.abs(band.ledger.weights).max(axis=0).clip(1e-300)).max())
        for band in total.bands
        for block in band.ledger.uncertain
        if block.bounds is not None
        for _, some in band.ledger.sizes(block)
    )
    return largest if (largest := max(sizes, default=0.0)) > LARGE_TERM else 0.0


def _fixed_phase_warnings(total: TermSum, standard: Floats) -> Iterator[str]:
    """A route round a cycle may cross the main route's parts backwards, so that their unknown phases drop out.

    Such a term is an offset, but is not in the network of known branches from which the offset comes.
    """
    for band in total.bands:
        ledger = band.ledger
        meshed = np.array([routes.strands.flow.has_cycles for routes in ledger.routes])[ledger.stage]
        lines = np.flatnonzero(meshed & ledger.is_known & ledger.is_left & ledger.may_exceed(_LEAST_OFFSET))
        terms = [describe(total, band, line) for line in lines.tolist() if ledger.crosses_unknown(line)]
        offset = np.abs(sum((term.offset for term in terms), 0 * standard))
        if np.any(offset > np.maximum(0.1 * standard, 1e-3)):
            term = max(terms, key=lambda each: each.size.max())
            yield (
                f"the {term.kind} {term.ends[0]} - {term.ends[1]} has the same unknown phases as the main route, so it "
                f"shifts the result by up to {offset.max():.2g} dB, which is in neither the correction nor U: take "
                "the mean from `simulate`"
            )


def weight_notes(rows: Sequence[Contribution]) -> Iterator[str]:
    """A wrong sign makes an error count twice where it should cancel."""
    twice = [
        f"'{row.name}' ({', '.join(row.stages)})"
        for row in rows
        if len(row.stages) > 1 and abs(sum(row.stages.values())) >= 2 and not any("/" in name for name in row.stages)
    ]
    if twice:
        yield f"{listing(twice, 3)} counts twice or more. If it should cancel, check the signs of the stages' weights"


def coverage_notes(
    combination: Combination,
    largest_term: Floats,
    combined: Floats,
    k: Floats,
    dof: Floats,
    confidence: float | None,
    worst: int,
) -> Iterator[str]:
    shaped = [(f"'{row.name}'", row.distribution, row.standard) for row in combination.rows]
    shaped = [each for each in shaped if each[1] in ("u-shaped", "rectangular")]
    frequency_hz = combination.equation.frequency_hz
    for name, shape, standard in [*shaped, ("one mismatch term", "u-shaped", largest_term)]:
        share = np.divide(standard, combined, out=0 * combined, where=combined > 0) ** 2
        point = worst if share[worst] >= DOMINANT else int(share.argmax())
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
            "Welch-Satterthwaite assumes independent rows: correlated ones with the same degrees of freedom count as "
            "one, and others share their covariance"
        )
