"""Values by frequency, readings and budget rows that are kept in CSV or XLSX files."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rfpath.errors import Faults, InputError, Origin, about, listing, unknown
from rfpath.files.tables import Table, read_table
from rfpath.quantities.choices import fold
from rfpath.quantities.curves import band_edges
from rfpath.quantities.quantity import frequency_text, parse_frequency, parse_quantity
from rfpath.quantities.rows import Dependency, Row
from rfpath.quantities.units import PLAIN, parse_unit

FilePath = str | os.PathLike[str]
_FREQUENCY_HEADINGS = ("frequency", "freq", "freq.", "f", "frequency range", "frequency band", "band")
_SIZES = ("limit", "standard", "expanded", "resolution")
_ROW_COLUMNS = (
    *("name", *_SIZES, "unit", "distribution", "k", "confidence", "dof", "sensitivity", "of"),
    *("dependency", "dependency_sd", "group", "description"),
)
_SYNONYMS = {"source": "name", "contribution": "name", "comment": "description", "note": "description"}
_SYNONYMS |= {"notes": "description", "coveragefactor": "k", "degreesoffreedom": "dof"}
_SYNONYMS |= dict.fromkeys(("comments", "remark", "remarks"), "description")
_TOTAL = re.compile(
    r"(?i)(grand |sub-?)?(total|sum|rss|root sum of squares|combined|expanded|result|u_?c)"
    r"( (standard|expanded|combined|measurement|uncertainty|u_?c?))*\s*([(,:\[].*)?"
)


def read_curve(
    path: FilePath,
    *,
    column: str | None = None,
    frequency: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    phase: str | None = None,
) -> dict[str, str]:
    """A column against frequencies or bands, as a value for a part or a row.

    `unit` is for a column whose heading has none. `phase` names a column of angles in degrees, for a `gamma`.
    """
    table = _table(path, sheet, [name for name in (frequency, column, phase) if name])
    named = [
        n
        for n, name in enumerate(table.columns)
        if name.casefold() in _FREQUENCY_HEADINGS or table.units[n].endswith("Hz")
    ]
    along = table.column(frequency) if frequency else (named or [0])[0]
    values = _only_column(table, column, besides=along)
    curve: dict[str, str] = {}
    met: list[float] = []
    for row, line in zip(table.rows, table.lines, strict=True):
        with about("", Origin(table.file, line)):
            key, hertz = _place_in_frequency(table, row, along)
            if key in curve:
                raise InputError(f"the frequency {row[along]} stands twice")
            if len(met) > 1 and (hertz > met[-1]) != (met[-1] > met[-2]):
                raise InputError(
                    f"{frequency_text(hertz)} follows {frequency_text(met[-2])} and {frequency_text(met[-1])}: "
                    "mend the one that is mistyped, or sort the lines by frequency"
                )
            met.append(hertz)
            curve[key] = _cell(table, row, values, unit)
            if phase:
                curve[key] += f" @ {_cell(table, row, table.column(phase), 'deg')}"
    return curve


def _place_in_frequency(table: Table, row: Sequence[str], column: int) -> tuple[str, float]:
    """A line's key in a map of values, and its frequency or its band's upper edge."""
    edges = band_edges(row[column])
    if edges is None:
        hertz = parse_frequency(_cell(table, row, column, None))
        return f"{hertz!r} Hz", hertz
    low, high = (edge and parse_frequency(_cell(table, [edge] * len(row), column, None)) for edge in edges)
    assert isinstance(high, float)
    return f"{'up' if low is None else f'{low!r} Hz'} to {high!r} Hz", high


def read_readings(
    path: FilePath, *, column: str | None = None, sheet: str | None = None, unit: str | None = None
) -> list[str]:
    """A column of repeated readings. Empty cells are passed over."""
    table = _table(path, sheet, [column] if column else [])
    values = _only_column(table, column)
    readings = []
    for row, line in zip(table.rows, table.lines, strict=True):
        with about("", Origin(table.file, line)):
            summary = [
                cell
                for cell in row
                if re.match(r"(?i)(total|sum|mean|average|avg|std|s\.?d\.?$|standard dev|min|max)", cell)
            ]
            if summary and row[values]:
                raise InputError(
                    f"the line '{summary[0]}' looks like a summary, and would count as a reading: remove it"
                )
            if row[values]:
                readings.append(_cell(table, row, values, unit))
    return readings


def read_rows(path: FilePath, *, sheet: str | None = None, ignore: Sequence[str] = ()) -> list[Row]:
    """Budget rows, one to a line. The headings are a row's keys; `ignore` names any other columns."""
    table = _table(path, sheet, ["name"])
    ignored = {table.column(name) for name in ignore}
    known = {fold(key): key for key in _ROW_COLUMNS} | _SYNONYMS
    keys: dict[str, int] = {}
    for n, heading in enumerate(table.columns):
        if n not in ignored:
            if fold(heading) not in known or known[fold(heading)] in keys:
                error = unknown("column", heading, _ROW_COLUMNS, Origin(table.file))
                raise InputError(f"{error.message} To leave a column out, name it under `ignore`.", error.origin)
            keys[known[fold(heading)]] = n
    faults = Faults()
    rows: dict[object, Row] = {}
    for cells, line in zip(table.rows, table.lines, strict=True):
        with faults.caught(), about("", Origin(table.file, line)):
            row, group = _row(table, cells, keys, line)
            if group:
                held = rows.get(group, Row(group, rows=(), origin=row.origin))
                row = replace(held, rows=(*(held.rows or ()), row))
            rows[group or line] = row
    faults.raise_any()
    return list(rows.values())


def _table(path: FilePath, sheet: str | None, wanted: Sequence[str]) -> Table:
    table = read_table(Path(path), sheet=sheet, wanted=wanted)
    if not table.rows:
        raise InputError("the table has headings but no values", Origin(table.file))
    return table


def _row(table: Table, cells: Sequence[str], keys: dict[str, int], line: int) -> tuple[Row, str | None]:
    values: dict[str, Any] = {key: cells[n] for key, n in keys.items() if cells[n]}
    unit, group = values.pop("unit", None), values.pop("group", None)
    for key in values.keys() & {*_SIZES, "confidence", "of", "dependency", "dependency_sd", "sensitivity"}:
        values[key] = _cell(table, cells, keys[key], unit if key in _SIZES else None)
    if "name" not in values:
        raise InputError("the row has no `name`")
    if _TOTAL.fullmatch(values["name"]):
        raise InputError(f"the line '{values['name']}' looks like a result, and would count as a row: remove it")
    if "dependency_sd" in values and "dependency" not in values:
        raise InputError("`dependency_sd` needs a `dependency`")
    if "dependency" in values:
        values["dependency"] = Dependency(values["dependency"], values.pop("dependency_sd", 0))
    return Row(**values, origin=Origin(table.file, line)), group


def _only_column(table: Table, column: str | None, besides: int | None = None) -> int:
    if column is not None:
        return table.column(column)
    others = [n for n in range(len(table.columns)) if n != besides]
    if not others:
        raise InputError("the table needs a column of frequencies and one of values", Origin(table.file))
    if besides is not None:  # a column of remarks is no candidate
        others = [n for n in others if not _is_text(table, n)] or others
    if len(others) != 1:
        raise InputError(f"say which `column`: {listing(table.columns[n] for n in others)}", Origin(table.file))
    return others[0]


def _is_text(table: Table, column: int) -> bool:
    cells = [row[column] for row in table.rows]
    return not table.units[column] and any(cells) and not any(re.match(r"\W*\d", cell) for cell in cells)


def _cell(table: Table, row: Sequence[str], column: int, unit: str | None) -> str:
    """A cell with its own unit, or else that of its column."""
    with about(f"column '{table.columns[column]}'"):
        if parse_quantity(row[column]).unit != PLAIN:
            return row[column]
        heading = "" if table.units[column] in ("-", "1") else table.units[column].removeprefix("±").strip()
        try:
            own = parse_unit(heading)
        except InputError:
            if unit is None:
                raise
            own = PLAIN
        if own != PLAIN and unit is not None and own != parse_unit(unit) and not (own.symbol == "%" and "%" in unit):
            raise InputError(f"its heading says {own}, but `unit` says {unit}")
        return f"{row[column]} {unit or own.symbol}".strip()
