"""One sheet of a workbook into rows of cells. Formulas and macros are never run."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, redirect_stdout
from typing import Any

from rfpath import limits
from rfpath.errors import InputError, Origin, listing, unknown
from rfpath.files.tables_cells import Row, folded

_LITERALS = re.compile(r'"[^"]*"|[\\_*].')  # parts of a number format that scale nothing


def xlsx_rows(content: bytes, file: str, sheet: str | None) -> list[Row]:
    """The rows that hold anything."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.within(unpacked, limits.DATA_FILE_BYTES, "bytes in the unpacked workbook", Origin(file))
        with (
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(io.StringIO()),  # openpyxl prints when it meets a broken style
            closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as values,
            closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True)) as formulas,
        ):
            title = _title(formulas.worksheets, sheet, file)
            return list(_rows(values[title], formulas[title], file))
    except InputError:
        raise
    except Exception:  # a damaged archive can raise nearly anything from the XML and zip readers
        raise InputError("not a readable XLSX workbook: save it again as XLSX or CSV", Origin(file)) from None


def _title(sheets: list[Any], wanted: str | None, file: str) -> str:
    titles = [str(sheet.title) for sheet in sheets]
    if wanted is not None:
        matches = [wanted] if wanted in titles else [t for t in titles if folded(t) == folded(wanted)]
        if len(matches) != 1:
            raise unknown("sheet", wanted, titles, Origin(file))
        return matches[0]
    filled = [
        str(sheet.title)
        for sheet in sheets
        if sheet.sheet_state == "visible" and any(cell.value is not None for row in _cells(sheet, file) for cell in row)
    ]
    if len(filled) > 1:
        raise InputError(f"several sheets hold data ({listing(filled)}): name one with 'sheet'", Origin(file))
    if not filled:
        raise InputError("no visible sheet holds data", Origin(file))
    return filled[0]


def _cells(sheet: Any, file: str) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some writers state a size that would cut the data short
    count = 0
    for row in sheet.iter_rows():
        count += max(len(row), 1)
        limits.within(count, limits.TABLE_CELLS, "cells", Origin(file))
        yield row


def _rows(values: Any, formulas: Any, file: str) -> Iterator[Row]:
    for line, (row, written) in enumerate(zip(_cells(values, file), _cells(formulas, file), strict=True), 1):
        for cell, source in zip(row, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise InputError(
                    f"the formula in {source.coordinate} has no saved value: "
                    "open the workbook in a spreadsheet program and save it",
                    Origin(file, line),
                )
        if any(cells := tuple(map(_text, row))):
            exact = frozenset(n for n, cell in enumerate(row) if type(cell.value) in (int, float))
            dates = frozenset(n for n, cell in enumerate(row) if cell.data_type == "d" and cells[n])
            yield Row(line, cells, exact, dates)


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float):
        percent = "%" in _LITERALS.sub("", cell.number_format)
        return f"{value * 100:.15g} %" if percent else repr(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value).replace("\u200b", "").strip()
