"""A report as one HTML file that needs nothing from outside itself."""

from __future__ import annotations

import json
from importlib import resources
from string import Template
from typing import Any

from rfpath.reports.contents import Chapter, Report, provenance_blocks, scope_text, summary_table
from rfpath.reports.page.frequencies import frequency_data
from rfpath.reports.page.markup import as_html, text
from rfpath.reports.page.pictures import Pictures
from rfpath.reports.page.sections import measurement_html
from rfpath.reports.page.store import Store

# The measurements share these, which keeps a page under 5 MB.
_LINES = 12_000  # rows and terms, each counted at every frequency that it is shown at
_PICTURE_BYTES = 2_400_000


def page_of(report: Report) -> str:
    tables, drawings, count = Store(), Store(), len(report.chapters)
    articles, measurements = [], []
    for number, chapter in enumerate(report.chapters, 1):
        pictures = Pictures(report, chapter.budget, drawings, _PICTURE_BYTES * number // count)
        articles.append(measurement_html(chapter, pictures))
        measurements.append(_measurement_data(chapter, pictures, tables, _LINES // count))
    data = {"measurements": measurements, "tables": list(tables.pieces), "drawings": list(drawings.pieces)}
    return Template(_resource("page.html")).substitute(
        title=text(report.title),
        style=_resource("page.css"),
        introduction=_introduction(report),
        articles="\n".join(articles),
        inputs=as_html(provenance_blocks(report)),
        data=_script_safe(data),
        script=_resource("page.js"),
    )


def _resource(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text("utf-8")


def _measurement_data(chapter: Chapter, pictures: Pictures, tables: Store, lines: int) -> dict[str, Any]:
    budget = chapter.budget
    return {
        "name": budget.name,
        "frequencies": len(budget.combined),
        "stage": budget.stages.index(pictures.first_stage) if budget.stages else 0,
        "stages": pictures.stage_data() if budget.stages else [],
        **frequency_data(budget, tables, lines),
    }


def _introduction(report: Report) -> str:
    description, scope = report.rig.description, scope_text(report)
    return (
        (f'<p class="aside">{text(description)}</p>' if description else "")
        + (f'<p class="caution">{text(scope)}</p>' if scope else "")
        + (f'<div class="summary">{as_html([summary_table(report)])}</div>' if len(report.chapters) > 1 else "")
    )


def _script_safe(data: dict[str, Any]) -> str:
    """JSON in which nothing can end the element that holds it."""
    written = json.dumps(data, separators=(",", ":"), ensure_ascii=False)
    return written.replace("</", "<\\/").replace("<!--", "\\u003c!--")
