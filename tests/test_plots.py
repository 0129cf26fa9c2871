import math
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from showing import EVERYTHING, hostile_rig, level_terms

import rfpath
from rfpath import Measurement, Row
from rfpath.reports.plots import (
    matrix,
    plot_contributions,
    plot_distribution,
    plot_levels,
    plot_terms,
    plot_uncertainty,
)
from rfpath.reports.plots.rendering import rendered


@pytest.fixture(scope="module")
def rig():
    return rfpath.load(EVERYTHING)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


def plain(*rows, **keys):
    return rfpath.Rig(measurements={"m": Measurement(budget=rows, **keys)})


def test_uncertainty_is_drawn_with_its_requirement(rig, ax):
    assert plot_uncertainty(rfpath.evaluate(rig, "level"), ax=ax) is ax
    u = [math.hypot(*level_terms(eut), 0.1 / math.sqrt(3), 0.2) for eut in (0.2, 0.3, 0.4)]
    assert lines(ax)["u, standard"].get_xydata() == pytest.approx(np.transpose([[1, 2, 3], u]))
    assert lines(ax)["Requirement"].get_ydata() == pytest.approx([0.6] * 3)
    assert ax.get_xlabel() == "Frequency / GHz"


def test_contributions_stand_by_size_at_the_point_asked_for(rig, ax):
    plot_contributions(rfpath.evaluate(rig, "level"), ax=ax, point=0)
    sizes = [0.2, math.hypot(*level_terms(0.2)), 0.1 / math.sqrt(3)]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([math.hypot(*sizes), *sizes])
    assert [each.get_text() for each in ax.get_yticklabels()] == ["Combined", "repeatability", "mismatch", "drift"]


def test_rows_without_a_bar_are_summed_in_one(ax):
    plot_contributions(rfpath.evaluate(plain(*(Row(name=f"r{n}", standard="1 dB") for n in range(38)))), ax=ax)
    assert ax.get_yticklabels()[-1].get_text() == "25 other rows together"
    assert ax.patches[-1].get_width() == pytest.approx(5)


def test_the_matrix_has_each_term_in_its_cell_and_marks_the_cancelled(rig, ax):
    plot_terms(rfpath.evaluate(rig, "level"), ax=ax)
    parts = [each.get_text() for each in ax.get_yticklabels()]
    cells = ax.collections[-1].get_array()
    assert sorted(cells.compressed(), reverse=True) == pytest.approx(level_terms(0.4))
    assert cells[parts.index("eut"), parts.index("gen")] == pytest.approx(level_terms(0.4)[0])
    assert lines(ax)["Cancelled"].get_xydata().tolist() == [[parts.index("gen"), parts.index("pad")]]


def test_the_matrix_says_how_much_it_leaves_out(rig, ax, monkeypatch):
    monkeypatch.setattr(matrix, "_TERMS", 2)
    plot_terms(rfpath.evaluate(rig, "level"), ax=ax)
    assert f"Not drawn: {math.hypot(*level_terms(0.4)[2:]):.4f} dB" in ax.texts[-1].get_text()


def test_levels_fall_by_each_loss(rig, ax):
    plot_levels(rfpath.trace(rig, "test", "level"), ax=ax)
    assert ax.lines[0].get_ydata() == pytest.approx([0, -6, -6])
    assert "dBm" in ax.get_ylabel()


def test_a_rectangle_is_drawn_beside_the_normal_of_the_same_u(ax):
    plot_distribution(rfpath.simulate(plain(Row(name="a", limit="1 dB")), trials=50_000, seed=1), ax=ax)
    assert ax.patches[0].get_data().values[40:60].mean() == pytest.approx(0.5, rel=0.02)
    assert lines(ax)["Normal, the budget's u"].get_ydata().max() == pytest.approx(math.sqrt(3 / (2 * math.pi)))
    assert ax.get_xlabel() == "Error of the result / dB"


def test_what_cannot_be_plotted_is_refused(ax):
    budget = rfpath.evaluate(plain(Row(name="a", limit="1 dB")))
    for plot, words in ((plot_uncertainty, "no frequency"), (plot_terms, "no stages")):
        with pytest.raises(rfpath.InputError, match=words):
            plot(budget, ax=ax)
    with pytest.raises(rfpath.InputError, match="place in the sweep"):
        plot_contributions(budget, ax=ax, point=1)


def test_a_budget_of_nothing_can_be_plotted():
    rig = plain(Row(name="a", limit="0 dB"), frequency="1 GHz")
    for plot in (plot_uncertainty, plot_contributions):
        plot(rfpath.evaluate(rig), ax=Figure().add_subplot())
    plot_distribution(rfpath.simulate(rig, trials=1000, seed=1), ax=Figure().add_subplot())


@pytest.mark.parametrize("plot", [plot_uncertainty, plot_contributions, plot_terms, plot_levels, plot_distribution])
def test_names_stay_text(plot):
    rig = hostile_rig()
    name = next(iter(rig.measurements))
    results = {
        plot_levels: lambda: rfpath.trace(rig, "<b>$a^$", name),
        plot_distribution: lambda: rfpath.simulate(rig, name, trials=1000, seed=1),
    }
    result = results.get(plot, lambda: rfpath.evaluate(rig, name))()
    svg = ElementTree.fromstring(rendered(lambda ax: plot(result, ax=ax), "svg").content)
    assert any("$a^$" in text and "<b>" in text for text in svg.itertext())


def test_letters_that_the_font_lacks_are_a_warning_unless_they_stay_text():
    budget = rfpath.evaluate(plain(Row(name="減衰器", limit="1 dB")))
    warned = [bool(rendered(lambda ax: plot_contributions(budget, ax=ax), form).warnings) for form in ("png", "svg")]
    assert warned == [True, False]


def test_with_no_axes_a_plot_makes_its_own(rig):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    ax = plot_contributions(rfpath.evaluate(rig, "hertz"))
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)


def test_a_budget_loads_no_library_for_plots_or_workbooks():
    code = (
        "import sys; from rfpath.cli.main import main; main(sys.argv[1:]);"
        "sys.exit(' '.join({'matplotlib', 'openpyxl', 'xlsxwriter'} & set(sys.modules)) or 0)"
    )
    ran = subprocess.run([sys.executable, "-c", code, "budget", EVERYTHING], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
