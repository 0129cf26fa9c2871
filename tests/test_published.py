"""The published cases against their right values, and docs/published.md against the product."""

import csv
import math
import re
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest

import rfpath

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "examples" / "published"


@cache
def rig_of(name):
    return rfpath.load(FOLDER / f"{name}.yaml")


@cache
def budget_of(rig, measurement):
    return rfpath.evaluate(rig_of(rig), measurement)


@cache
def interval_of(rig, measurement):
    return rfpath.simulate(rig_of(rig), measurement, trials=1_000_000, seed=1).interval[0]


def figure(rig, measurement, name):
    if not rig:
        return eval(name, dict(vars(rfpath.receivers)))
    budget, (kind, _, rest) = budget_of(rig, measurement), name.partition(" ")
    if kind == "simulated":
        return interval_of(rig, measurement)[["low", "high"].index(rest)]
    if kind == "stage":
        return budget.mismatch.by_stage[rest,][0]
    if kind == "group":
        return next(each.standard[0] for each in budget.subtotals if each.group == (rest,))
    if kind == "row":
        return next(row.standard[0] for row in budget.rows if "/".join((*row.group, row.name)).startswith(rest))
    if kind == "pairs":
        parts = set(re.findall(r"[cS]\d", rest))
        ends = ((term, [end.partition(".")[0] in parts for end in term.ends]) for term in budget.terms())
        return math.hypot(*(t.size[0] for t, on in ends if t.kind == "pair" and sum(on) == 1)) * 100 / math.sqrt(2)
    if name == "U per mille":
        return 1000 * budget.expanded[0] / budget.estimate[0]
    figures = {"u": budget.combined, "U": budget.expanded, "estimate": budget.estimate, "dof": budget.dof}
    return (figures | {"mismatch": budget.mismatch.standard, "terms left": [budget.mismatch.terms_left]})[name][0]


def to_its_digits(written, more=0.0):
    return pytest.approx(float(written), abs=0.501 * 10.0 ** Decimal(written).as_tuple().exponent + more, rel=0)


RIGHT = list(csv.reader((ROOT / "tests/data/budgets/published.csv").read_text().splitlines()))[1:]


@pytest.mark.parametrize(("rig", "measurement", "name", "right"), RIGHT)
def test_case_has_its_right_value(rig, measurement, name, right):
    # The right totals of the radiated cases keep rows that are rounded to 0.01 dB, such as 0.58 for 0.577.
    rounded = rig.startswith("radiated") and name.split()[0] in ("u", "U", "group")
    more = (0.004 if name == "U" else 0.002) * rounded + 0.0002 * name.startswith("simulated")
    assert figure(rig, measurement, name) == to_its_digits(right, more)


def pair(*vswrs, loss=0):
    return 20 / math.log(10) * math.prod((v - 1) / (v + 1) for v in vswrs) * 10 ** (-loss / 10) / math.sqrt(2)


def noise(snr):
    return -20 * math.log10(1 - 10 ** (-snr / 20)) / 8


def ranges(loss):
    return math.sqrt(2) * math.hypot(pair(1.5, 1.3, loss=loss), pair(1.5, 2, loss=loss))


LINEARITY = math.hypot(0.015 + 11 * 0.005, 0.005, 0.005) / 2
SHEET_1 = math.hypot(0.057 / 2, 0.02 / 2, pair(1.5, 1.15))
SHEET_2 = math.hypot(LINEARITY, ranges(0), noise(31.61))
SHEET_3 = math.hypot(LINEARITY, ranges(10), pair(1.5, 1.1), pair(1.5, 1.1), noise(21.61))
SHEET_6 = math.hypot(0.07 / 2, 0.02 / 2, pair(1.5, 1.18), LINEARITY, ranges(13), noise(18.61))


@pytest.mark.parametrize(
    ("rig", "measurement", "expected"),
    [
        ("measuring_receiver", "sheet_2", SHEET_2),
        ("measuring_receiver", "sheet_3", SHEET_3),
        ("measuring_receiver", "sheet_4", math.hypot(SHEET_1, SHEET_2)),
        ("measuring_receiver", "sheet_5", math.hypot(SHEET_1, SHEET_3)),
        ("measuring_receiver", "sheet_6", SHEET_6),
        (
            "carrier_power_budget",
            "power_independent",
            math.sqrt(0.330**2 - 0.2883**2 + 0.1541**2 + 0.1118**2 + 0.2248**2),
        ),
        ("power_model", "level", 10 / (0.95256 * math.log(10)) * 0.00590),
    ],
)
def test_case_with_no_published_right_value_has_its_closed_form(rig, measurement, expected):
    assert figure(rig, measurement, "u") == pytest.approx(expected, rel=1e-3)


def test_intermodulation_weighs_three_separate_paths():
    path, sinad = figure("intermodulation", "near_level", "u"), math.sqrt(1.09 / 3)
    expected = math.hypot(2 * path, path, path, sinad)
    assert figure("intermodulation", "fixed_levels", "u") == pytest.approx(expected)
    assert figure("intermodulation", "adjusted_levels", "u") == pytest.approx(expected / 3)


def listed():
    for line in (ROOT / "docs/published.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("| `"):
            case, name, printed, ours, reason = (cell.strip() for cell in line.strip("|").split("|"))
            names = re.findall("`(.*?)`", case)
            yield (*names, name, printed, ours, reason) if len(names) == 2 else ("", "", *names, printed, ours, reason)


@pytest.mark.parametrize(("rig", "measurement", "name", "printed", "ours", "reason"), list(listed()))
def test_page_is_true_and_explains_each_difference(rig, measurement, name, printed, ours, reason):
    found = figure(rig, measurement, name)
    assert found == to_its_digits(ours, 0.0002 * name.startswith("simulated"))
    assert reason or printed == "-" or found == to_its_digits(printed, 0.0002 * name.startswith("simulated"))


def test_page_lists_every_case():
    cases = {line[:3] for line in listed()}
    assert {tuple(line[:3]) for line in RIGHT} <= cases
    assert {path.stem for path in FOLDER.glob("*.yaml")} <= {rig for rig, _, _ in cases}
