"""The table of a budget sheet: rows, subtotals and correlations, each with its formulas.

Every row and correlation has its variance in one column, and a group's stand together. So a subtotal and the
combined uncertainty are each the root of the sum of one range.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from rfpath.budget.combination import TERMS
from rfpath.budget.results import Budget, Covariance, Subtotal
from rfpath.budget.tree import shared_group
from rfpath.errors import listing
from rfpath.quantities.distributions import LIMIT_DIVISORS
from rfpath.reports.wording import per
from rfpath.reports.workbook.sheets import Cell, Formula, Line, Sheet

WIDTHS = (50, 14, 9, 16, 9, 13, 13, 13, 9, 11, 11)
_MOST_IN_A_SET = 30  # the formula of a larger one would be too long for a cell
Entry = int | Subtotal | Covariance  # an int is a place in Budget.rows


@dataclass(frozen=True, eq=False)
class RowsTable:
    """`first` is the sheet's row of the first entry; `combined` is the cell that holds u."""

    budget: Budget
    first: int
    combined: str
    feeds: Mapping[tuple[str, ...], str]

    @cached_property
    def entries(self) -> dict[Entry, int]:
        """Each with its row of the sheet."""
        return {entry: n for n, entry in enumerate(self._inside(()), self.first)}

    @cached_property
    def sets(self) -> list[set[int]]:
        """Rows that correlations join and that have the same degrees of freedom. They count as one in those."""
        rows = self.budget.rows
        return [
            {n for n in joined if rows[n].dof == dof}
            for joined in nx.connected_components(nx.Graph(each.rows for each in self.budget.covariances))
            for dof in sorted({rows[n].dof for n in joined})
        ]

    def column(self, letter: str) -> str:
        return f"{letter}{self.first}:{letter}{self.first + max(len(self.entries) + len(self.sets), 1) - 1}"

    @cached_property
    def gives_dof(self) -> bool:
        """Not where rows are joined through a cancelled one, which leaves no covariance to see."""
        budget, joined = self.budget, set[int]().union(*self.sets)
        parts = sum(map(self._dof_part, [*self.sets, *({n} for n in range(len(budget.rows)) if n not in joined)]))
        agrees = math.isclose(parts, 1 / budget.dof[budget.worst], rel_tol=1e-6, abs_tol=1e-12)
        return agrees and all(len(members) <= _MOST_IN_A_SET for members in self.sets)

    def write(self, sheet: Sheet) -> None:
        names = ["Contribution", "Value", "Unit", "Distribution", "Divisor", "Sensitivity", per("u", self.budget.unit)]
        sheet.header([*names, "Variance", "Share", "Degrees of freedom", "Share² / degrees"], "lrllrrrrrrr")
        for entry, row in self.entries.items():
            if isinstance(entry, Subtotal):
                sheet.add(self._subtotal(entry, row), "line strong")
            elif isinstance(entry, Covariance):
                sheet.add(self._covariance(entry, row), "line")
            else:
                sheet.add(self._row(entry, row), "line")
                if self._has_limit(entry):
                    choices = {"validate": "list", "source": list(LIMIT_DIVISORS)}
                    sheet.worksheet.data_validation(f"D{row}", choices)
        for members in self.sets if self.gives_dof else ():
            sheet.add(self._set(members, sheet.row), "line")

    def _inside(self, group: tuple[str, ...]) -> Iterator[Entry]:
        """Largest first, as in the text."""
        budget = self.budget
        sized: list[tuple[float, list[Entry]]] = [
            (row.standard[budget.worst], [n]) for n, row in enumerate(budget.rows) if row.group == group
        ]
        inner = (each for each in budget.subtotals if each.group[:-1] == group)
        sized += [(each.standard[budget.worst], [each, *self._inside(each.group)]) for each in inner]
        for _, entries in sorted(sized, key=lambda each: -each[0]):
            yield from entries
        yield from (each for each in budget.covariances if self._group(each) == group)

    def _group(self, covariance: Covariance) -> tuple[str, ...]:
        return shared_group([self.budget.rows[n].group for n in covariance.rows])

    def _share_of(self, variance: float) -> float:
        return variance / (float(self.budget.combined[self.budget.worst]) ** 2 or math.inf)

    def _share(self, text: str, variance: float) -> Cell:
        return Cell(Formula(f"IF({self.combined}>0,{text}/{self.combined}^2,0)", self._share_of(variance)), "percent")

    def _has_limit(self, place: int) -> bool:
        row = self.budget.rows[place]
        return math.isclose(row.divisor, LIMIT_DIVISORS.get(row.distribution, 0))

    def _row(self, place: int, n: int) -> Line:
        row, point = self.budget.rows[place], self.budget.worst
        stated, u, limited = float(row.stated[point]), float(row.standard[point]), self._has_limit(place)
        fed = row.distribution == TERMS
        by_shape = f'SQRT(IF(D{n}="rectangular",3,IF(D{n}="u-shaped",2,IF(D{n}="triangular",6,NA()))))'
        alone = not any(place in members for members in self.sets)
        return [
            Cell(row.name, "wrap", indent=len(row.group)),
            Cell(Formula(self.feeds[row.group], stated), digits=4) if fed else Cell(stated, "input", 4),
            Cell(row.unit, "apart"),
            Cell(row.distribution, "apart input" if limited else "apart"),
            Cell(Formula(by_shape, row.divisor), digits=4) if limited else Cell(float(row.divisor), "input", 4),
            Cell(float(row.sensitivity[point]), "input", 4),
            Cell(Formula(f"ABS({_signed(n)})", u), digits=4),
            Cell(Formula(f"G{n}^2", u**2), digits=4),
            self._share(f"H{n}", u**2),
            Cell(row.dof, "input right" if self.gives_dof else "right"),
            self._dof_cell({place}, n) if alone and self.gives_dof else None,
        ]

    def _subtotal(self, subtotal: Subtotal, n: int) -> Line:
        u, last = float(subtotal.standard[self.budget.worst]), n + len(list(self._inside(subtotal.group)))
        name = Cell(subtotal.group[-1], "wrap", indent=len(subtotal.group) - 1)
        root = Cell(Formula(f"SQRT(MAX(0,SUM(H{n + 1}:H{last})))", u), digits=4)
        kind = Cell("subtotal", "apart")
        return [name, None, None, kind, None, None, root, None, self._share(f"G{n}^2", u**2), None, None]

    def _covariance(self, covariance: Covariance, n: int) -> Line:
        point, (a, b) = self.budget.worst, (self.entries[place] for place in covariance.rows)
        names = " with ".join(self.budget.rows[place].name for place in covariance.rows)
        variance = float(covariance.variance[point])
        return [
            Cell(names, "wrap", indent=len(self._group(covariance))),
            Cell(float(covariance.r[point]), "input", 4),
            *(None, Cell("correlation", "apart"), None, None, None),
            Cell(Formula(f"2*B{n}*({_signed(a)})*({_signed(b)})", variance), digits=4),
            *(self._share(f"H{n}", variance), None, None),
        ]

    def _halves(self, members: set[int]) -> list[Covariance]:
        """A covariance once for each of its rows that is among these."""
        return [each for each in self.budget.covariances for n in each.rows if n in members]

    def _variance(self, members: set[int]) -> float:
        point = self.budget.worst
        own = sum(float(self.budget.rows[n].standard[point]) ** 2 for n in members)
        return own + sum(float(each.variance[point]) / 2 for each in self._halves(members))

    def _dof(self, members: set[int]) -> float:
        return min(self.budget.rows[n].dof for n in members)

    def _dof_part(self, members: set[int]) -> float:
        """What these rows add to the reciprocal of the effective degrees of freedom (JCGM 100, G.4.1)."""
        return self._share_of(self._variance(members)) ** 2 / self._dof(members)

    def _dof_cell(self, members: set[int], n: int) -> Cell:
        return Cell(Formula(f"IF(ISNUMBER(J{n}),I{n}^2/J{n},0)", self._dof_part(members)), digits=3)

    def _set(self, members: set[int], n: int) -> Line:
        rows = sorted(self.entries[place] for place in members)
        cells = "+".join(
            [*(f"H{row}" for row in rows), *(f"H{self.entries[each]}/2" for each in self._halves(members))]
        )
        names = listing(self.budget.rows[place].name for place in sorted(members))
        dofs = ",".join(f"J{row}" for row in rows)
        return [
            Cell(f"For the degrees of freedom, with half of each covariance: {names}", "note wrap"),
            *[None] * 7,
            self._share(f"({cells})", self._variance(members)),
            Cell(Formula(f'IF(COUNT({dofs})>0,MIN({dofs}),"infinite")', self._dof(members)), "right"),
            self._dof_cell(members, n),
        ]


def _signed(n: int) -> str:
    return f"B{n}/E{n}*F{n}"
