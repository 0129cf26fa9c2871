"""Checking where output is to go, before any time is spent on it."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Collection
from pathlib import Path

from rfpath.errors import InputError, Origin
from rfpath.rig.rig import Rig


def form_of(path: str | os.PathLike[str], forms: Collection[str]) -> str:
    """The format that a file's extension asks for."""
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in forms:
        choices = ", ".join(f".{each}" for each in forms)
        raise InputError(f"the extension chooses the format, and must be one of {choices}", Origin(str(path)))
    return form


def spare_inputs(rig: Rig, path: str | os.PathLike[str]) -> None:
    """Refuse a file that the rig was read from, under whatever name or link."""
    for file in rig.files:
        with contextlib.suppress(OSError):
            if Path(path).samefile(file.path):
                raise InputError(
                    "the rig reads this file, so it is not written over: choose another", Origin(str(path))
                )
