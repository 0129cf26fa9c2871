"""The commands `draw`, `plot` and `report`."""

from __future__ import annotations

from rfpath.cli.command import Commands


def add_commands(commands: Commands) -> None:
    pass
