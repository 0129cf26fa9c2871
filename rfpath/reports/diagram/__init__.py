"""A rig as a block diagram."""

from __future__ import annotations

import os
from collections.abc import Sequence
from html import escape
from pathlib import Path

from rfpath.budget.results import Budget
from rfpath.errors import InputError, Origin
from rfpath.files.writing import write_file
from rfpath.rig.rig import Rig, bench_of
from rfpath.rig.wiring import Port, junctions


def diagram_svg(
    rig: Rig,
    *,
    budget: Budget | None = None,
    stage: str | None = None,
    fold: Sequence[str] | bool = False,
    terms: int = 5,
) -> str:
    """One `<svg>` element, fit to stand inside a page."""
    bench, out, at = bench_of(rig), [], {}
    for n, (name, device) in enumerate(bench.devices.items()):
        x, y = 20 + n % 12 * 90, 30 + n // 12 * 80
        out.append(f'<g class="part" data-part="{escape(name)}">')
        out.append(f'<rect x="{x}" y="{y}" width="50" height="30" fill="#fff" stroke="#000"/>')
        out.append(f'<text x="{x}" y="{y - 4}" font-size="11">{escape(name)}</text></g>')
        for k, port in enumerate(device.ports):
            px, py = at[Port(name, port)] = x + 50 * bool(k), y + 8 + 6 * k
            hooks = f'data-port="{escape(name)}.{escape(port)}" data-x="{px}" data-y="{py}"'
            out.append(f'<circle class="port" {hooks} cx="{px}" cy="{py}" r="2"/>')
    for a, b in junctions(bench.wiring.mates):
        hooks = f'data-a="{escape(str(a))}" data-b="{escape(str(b))}"'
        out.append(f'<path class="wire" {hooks} d="M{at[a][0]} {at[a][1]}L{at[b][0]} {at[b][1]}" stroke="#000"/>')
    box = f"0 0 1100 {110 + len(bench.devices) // 12 * 80}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}">{"".join(out)}<g class="arcs"></g></svg>'


def draw(
    rig: Rig,
    path: str | os.PathLike[str],
    *,
    budget: Budget | None = None,
    stage: str | None = None,
    fold: Sequence[str] | bool = False,
    terms: int = 5,
) -> None:
    """Write the diagram to a file."""
    if Path(path).suffix.lower() != ".svg":
        raise InputError("a diagram is written as .svg", Origin(str(path)))
    write_file(path, diagram_svg(rig, budget=budget, stage=stage, fold=fold, terms=terms))
