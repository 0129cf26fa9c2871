"""Where a budget's variance comes from: by part, and by the junctions that its terms cross."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rfpath.budget.combination import TERMS
from rfpath.budget.results import Budget
from rfpath.engine.terms import Term

_MOST_TERMS = 20_000


def terms_with_variance(budget: Budget, point: int, enough: float = 0.9999) -> Iterator[tuple[Term, float]]:
    """The terms that make up `enough` of the mismatch, largest first, each with its variance in the budget's unit.

    A sum gives its members, which share its variance by their sizes.
    """
    scale = next((row.sensitivity[point] for row in budget.rows if row.distribution == TERMS), 1.0)
    terms = budget.terms(point=point)
    variances = (terms.standards * scale) ** 2
    count = int(np.searchsorted(np.cumsum(variances), enough * variances.sum())) + 1
    for n in range(min(count, len(terms), _MOST_TERMS)):
        if variances[n]:
            term = terms[n]
            sizes = np.array([abs(each.weight) * each.size[point] for each in term.members or (term,)])
            shares = variances[n] * sizes / (sizes.sum() or 1.0)
            yield from zip(term.members or (term,), shares.tolist(), strict=True)


@dataclass(frozen=True)
class Variances:
    """A term is split between its two ends. It counts in full at every junction that it crosses."""

    of_mismatch: dict[str, float]
    of_errors: dict[str, float]
    through_junction: dict[tuple[str, str], float]


def variances(budget: Budget, point: int, permanent: dict[str, str]) -> Variances:
    """`permanent` holds the mate of each port that has the same one in every stage."""
    found = Variances(defaultdict(float), defaultdict(float), defaultdict(float))
    for row in budget.rows:
        if row.part is not None:
            found.of_errors[row.part] += float(row.standard[point] ** 2)
    mates = {
        stage.name: {**permanent, **dict(stage.connections), **{b: a for a, b in stage.connections}}
        for stage in budget.stages
    }
    for term, variance in terms_with_variance(budget, point):
        for part in (term.route[0], term.route[-1]):
            found.of_mismatch[part] += variance / 2
        mate = mates[next(iter(term.stages))]
        for a, b in sorted({tuple(sorted((port, mate[port]))) for port in term.ports[1:-1] if port in mate}):
            found.through_junction[a, b] += variance
    return found
