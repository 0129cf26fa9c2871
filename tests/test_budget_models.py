"""Model functions and measurements inside each other, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rfpath import Correlation, InputError, Measurement, Part, Rig, Row, Stage, evaluate, simulate

DB = 20 / math.log(10)
PAIR = DB * 0.1 * 0.2 / math.sqrt(2)
LEVEL = Measurement(stages={"s": Stage(source="gen", detector="meter")}, budget=[Row("random", standard="0.1 dB")])
ERRORS = [Row("static", standard="0.3 dB"), Row("drift", standard="0.05 dB", per_stage=True)]
PARTS = {"gen": Part(kind="generator", rho=0.1, level="-30 dBm"), "meter": Part(kind="sensor", rho=0.2, errors=ERRORS)}


def rig_of(outer, parts=PARTS, **others):
    measurements = {"level": LEVEL, "again": LEVEL, "m": outer, **others}
    return Rig(frequency=["1 GHz", "2 GHz"], parts=parts, connections=[["gen", "meter"]], measurements=measurements)


def check(rig, expected, estimate=None):
    budget, simulation = evaluate(rig, "m"), simulate(rig, "m", trials=20_000, seed=2)
    expected = np.broadcast_to(expected, 2)
    assert budget.combined == pytest.approx(expected, rel=1e-6)
    assert simulation.combined == pytest.approx(expected, rel=0.03, abs=1e-6)
    if estimate is not None:
        assert budget.estimate == pytest.approx(np.broadcast_to(estimate, 2))
        assert simulation.mean == pytest.approx(budget.estimate, abs=0.05 * expected.max())
    return budget


WHOLE = math.hypot(PAIR, 0.3, 0.05, 0.1)


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ({"measurement": "level"}, 2 * WHOLE),
        ({"measurement": "level", "sensitivity": -1}, 0),
        ({"measurement": "again"}, math.hypot(2 * PAIR, 0.6, 0.05, 0.05, 0.1, 0.1)),
        ({"measurement": "again", "sensitivity": -1}, math.hypot(0.05, 0.05, 0.1, 0.1)),
        ({"measurement": "level", "sensitivity": -1, "independent": True}, math.sqrt(2) * WHOLE),
        ({"measurement": "level", "sensitivity": -1, "mismatch_only": True}, math.hypot(0.3, 0.05, 0.1)),
        ({"measurement": "level", "sensitivity": -1, "frequency_offset": "1 MHz"}, math.sqrt(2) * WHOLE),
        ({"measurement": "level", "sensitivity": -1, "frequency_factor": 2}, math.sqrt(2) * WHOLE),
    ],
)
def test_nested_measurements_share_what_they_physically_share(second, expected):
    check(rig_of(Measurement(budget=[Row("a", measurement="level"), Row("b", **second)])), expected)


def test_error_that_is_the_same_at_all_frequencies_cancels_across_them():
    parts = {**PARTS, "meter": Part(kind="sensor", rho=0, errors=[replace(ERRORS[0], same_at_all_frequencies=True)])}
    rows = [Row("a", measurement="level"), Row("b", measurement="level", sensitivity=-1, frequency_factor=2)]
    check(rig_of(Measurement(budget=rows), parts), 0.1 * math.sqrt(2))


def test_error_in_watts_follows_the_level_of_each_stage():
    parts = {**PARTS, "meter": Part(kind="sensor", rho=0, errors=[Row("zero", standard="1 nW")])}
    high = Stage(source="gen", detector="meter", weight=-1, level="-20 dBm")
    stages = {"high": high, "low": replace(high, weight=1, level=None)}
    check(rig_of(Measurement(stages=stages), parts), DB / 2 * (1e-3 - 1e-4))


def test_errors_of_parts_can_be_correlated():
    parts = {**PARTS, "gen": Part(kind="generator", rho=0, errors=ERRORS[:1])}
    correlation = Correlation(rows=["gen: static", "meter: static"], r=0.5)
    check(rig_of(replace(LEVEL, correlations=[correlation]), parts), math.hypot(0.3 * math.sqrt(3), 0.05, 0.1))


def test_stages_give_a_result_in_watts():
    check(rig_of(replace(LEVEL, unit="mW", reading="3 dBm")), 10**0.3 * WHOLE / (DB / 2))


def test_inner_convention_that_is_not_followed_is_reported():
    rig = rig_of(Measurement(budget=[Row("a", measurement="other")]), other=replace(LEVEL, convention="etsi"))
    assert "asks for the etsi convention" in evaluate(rig, "m").warnings[0]


def test_measurement_cannot_contain_itself():
    with pytest.raises(InputError, match="contains itself"):
        rig_of(Measurement(budget=[Row("a", measurement="m")]))


VOLTS = [Row("U", value="2 V", standard="1 %"), Row("R", value="50 ohm", standard="0.5 ohm")]
RATIO = [Row("a", value="2 mW", standard="1 %P"), Row("b", value="0 dBm", standard="0.02 dB")]
RELATIVE = math.hypot(0.01, 0.04 / DB)


@pytest.mark.parametrize(
    ("model", "inputs", "unit", "estimate", "expected"),
    [
        ("a - linear(b)", RATIO, "mW", 1, math.hypot(0.02, 0.04 / DB)),
        ("a^2 / linear(b)", RATIO, "dBm", 10 * math.log10(4), DB / 2 * math.hypot(0.02, 0.04 / DB)),
        ("dBm(a) + b - 0 dBm", RATIO, "W", 2e-3, 2e-3 * RELATIVE),
        ("power_dB(a / linear(b))", RATIO, "dB", 10 * math.log10(2), DB / 2 * RELATIVE),
        ("linear(b) / a", RATIO, "%", 50, 50 * RELATIVE),
        ("U^2 / R", VOLTS, "mW", 80, 80 * math.hypot(0.02, 0.01)),
        ("U / R", VOLTS, "mA", 40, 40 * math.hypot(0.01, 0.01)),
        ("1 / t", [Row("t", value="2 ms", resolution="1 us")], "Hz", 500, 0.25 / math.sqrt(12)),
        ("n / f", [Row("n", value=4, standard=0.1)], "ns", [4, 2], [0.1, 0.05]),
        ("x + y", [Row("x", value="1 V", limits=["0 V", "0.6 V"]), Row("y", value="1 V")], "V", 2.3, 0.3 / 3**0.5),
        ("x", [Row("x", value="1 V", rows=[Row("p", standard="3 mV"), Row("q", standard="0.4 %")])], "V", 1, 0.005),
        ("x - x / 2", [Row("x", value="1 V", standard="1 mV")], "V", 0.5, 0.0005),
    ],
)
def test_model(model, inputs, unit, estimate, expected):
    check(rig_of(Measurement(model=model, inputs=inputs, unit=unit)), expected, estimate)


def test_mismatch_as_an_input():
    inputs = [Row("P", value="2 mW"), Row("M", measurement="level", mismatch_only=True)]
    budget = check(rig_of(Measurement(model="P / power_ratio(M)", inputs=inputs, unit="mW")), 4 * PAIR / DB, 2)
    assert budget.relative[0] == pytest.approx(2 * PAIR / DB)
    assert "'m' = P / power_ratio(M), with P = 2 mW, M = 0 dB" in budget.notes


def test_inputs_that_share_a_rig_cancel_in_a_ratio():
    inputs = [Row("a", value="2 mW", measurement="level"), Row("b", value="1 mW", measurement="again")]
    budget = evaluate(rig_of(Measurement(model="power_dB(a / b)", inputs=inputs)), "m")
    assert budget.combined[0] == pytest.approx(math.hypot(0.05, 0.05, 0.1, 0.1))


def test_model_inside_a_model():
    inner = Measurement(model="a / 2 + linear(b)", inputs=RATIO, unit="mW")
    outer = Measurement(model="x^2 / 1 mW", inputs=[Row("x", measurement="inner")], unit="mW")
    check(rig_of(outer, inner=inner), 4 * RELATIVE, 4)


READS_HIGH = Measurement(budget=[Row("r", limits=["0 dB", "0.2 dB"])])
EXACT = [Row("x", value="10 dBm")]


@pytest.mark.parametrize(
    "outer",
    [
        Measurement(unit="dBm", reading="10 dBm", budget=[Row("e", measurement="high")]),
        Measurement(unit="dBm", model="x", inputs=EXACT, budget=[Row("e", measurement="high")]),
        Measurement(unit="dBm", model="x", inputs=[Row("x", value="10 dBm", measurement="high")]),
        Measurement(unit="dBm", model="x", inputs=[Row("x", value="10 dBm", rows=[Row("e", measurement="high")])]),
        Measurement(unit="dBm", model="x - e", inputs=[*EXACT, Row("e", measurement="high")]),
    ],
)
def test_known_error_is_taken_off_however_it_is_written(outer):
    assert evaluate(rig_of(outer, high=READS_HIGH), "m").estimate[0] == pytest.approx(9.9)


def test_model_with_no_slope_warns_and_the_simulation_sees_it():
    rig = rig_of(Measurement(model="x^2", inputs=[Row("x", value=0, standard=1)], unit="1"))
    assert "no slope in 'x'" in evaluate(rig, "m").warnings[0]
    assert simulate(rig, "m", trials=30_000, seed=1).combined[0] == pytest.approx(math.sqrt(2), rel=0.05)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": "Hz"}, "does not convert to Hz"),
        ({"model": "x + y"}, "unknown input 'y'"),
        ({"model": "1 dBm"}, "does not use the input x"),
        ({"inputs": [Row("x", standard="1 mW")]}, "needs a `value`"),
        ({"budget": READS_HIGH.budget}, "make it an input"),
    ],
)
def test_unsound_model_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        evaluate(rig_of(Measurement(**{"model": "x", "inputs": EXACT, "unit": "dBm", **keys})), "m")


@pytest.mark.parametrize("form", ["value", "estimate", "model", "rows"])
def test_a_shared_error_cancels_however_each_measurement_is_brought_in(form):
    """The truth is a reading less its error. Only the drift and the random row are new in the second reading."""
    corrected = Measurement(model="-10 dBm - E", inputs=[Row("E", measurement="again")], unit="dBm")
    read = replace(LEVEL, unit="dBm", reading="-10 dBm")
    first = {
        "value": Row("A", value="-10 dBm", measurement="level"),
        "estimate": Row("A", measurement="read"),
        "model": Row("A", measurement="modelled"),
    }
    if form == "rows":
        outer = Measurement(budget=[Row("A", measurement="read"), Row("B", measurement="corrected", sensitivity=-1)])
    else:
        outer = Measurement(model="A - B", inputs=[first[form], Row("B", measurement="corrected")])
    modelled = replace(corrected, inputs=[Row("E", measurement="level")])
    check(rig_of(outer, corrected=corrected, read=read, modelled=modelled), math.sqrt(2) * math.hypot(0.05, 0.1))


def test_a_measurement_at_one_frequency_stays_there_inside_another():
    calibration = Measurement(frequency="1 GHz", budget=[Row("error", standard={"1 GHz": "0.1 dB", "2 GHz": "0.5 dB"})])
    outer = Measurement(budget=[Row("calibration", measurement="calibration")])
    rig = Rig(frequency="1 GHz", measurements={"calibration": calibration, "m": outer})
    assert evaluate(rig, "m", at="2 GHz").combined == pytest.approx([0.1])


@pytest.mark.parametrize(("of", "relative"), [("value", 0.01), ("100 %", 0.01 / 0.8), (None, None)])
def test_a_percentage_of_a_percentage_must_say_which_it_is(of, relative):
    factor = Row("CF", value="80 %", expanded="2 %", k=2, of=of)
    rig = Rig(measurements={"m": Measurement(model="1 mW / CF", inputs=[factor], unit="mW")})
    if of is None:
        with pytest.raises(InputError, match="two ways"):
            evaluate(rig)
    else:
        assert evaluate(rig).relative == pytest.approx([relative])


def test_mismatch_only_keeps_that_of_the_measurements_inside():
    twice = Measurement(budget=[Row("level", measurement="level", sensitivity=2), Row("other", standard="1 dB")])
    check(rig_of(Measurement(budget=[Row("only", measurement="twice", mismatch_only=True)]), twice=twice), 2 * PAIR)
    plain = Measurement(budget=[Row("other", standard="1 dB")])
    with pytest.raises(InputError, match="no mismatch to take"):
        evaluate(rig_of(Measurement(budget=[Row("only", measurement="plain", mismatch_only=True)]), plain=plain), "m")


def test_a_reading_in_db_is_an_estimate():
    loss = Measurement(reading="20 dB", budget=[Row("calibration", standard="0.1 dB")])
    outer = Measurement(model="-10 dBm + A", inputs=[Row("A", measurement="loss")], unit="dBm")
    check(rig_of(outer, loss=loss), 0.1, estimate=10)


def test_an_input_and_a_row_of_one_name_are_independent_of_each_other():
    row = Row("x", measurement="plain", independent=True)
    outer = Measurement(model="x", inputs=[row], budget=[row])
    check(rig_of(outer, plain=Measurement(budget=[Row("r", standard="0.5 dB")])), 0.5 * math.sqrt(2))


def test_a_known_offset_is_converted_exactly():
    """With reflections of 0.5 and 0.2 in phase, the meter takes 1 / (1 - 0.1)^2 of the power."""
    meter = Part(kind="sensor", gamma=0.2 + 0j, errors=[Row("scale", standard="0.01 dB")])
    parts, level = {"gen": Part(kind="generator", gamma=0.5 + 0j), "meter": meter}, replace(LEVEL, budget=())
    watts, volts = replace(level, unit="mW", reading="1 mW"), replace(level, unit="V", reading="1 V")
    valued = Measurement(model="P", inputs=[Row("P", value="1 mW", measurement="plain")], unit="mW")
    for outer, estimate, per_neper in ((watts, 0.81, 2), (valued, 0.81, 2), (volts, 0.9, 1)):
        rig = rig_of(outer, parts, plain=level)
        check(rig, estimate * 0.01 * per_neper / DB)
        assert evaluate(rig, "m").estimate == pytest.approx([estimate] * 2)
    for inner in (watts, volts, replace(level, unit="%P"), replace(watts, unit="%")):
        budget = evaluate(rig_of(Measurement(budget=[Row("p", measurement="inner")]), parts, inner=inner), "m")
        assert (budget.offset[0], budget.combined[0]) == pytest.approx((-20 * math.log10(0.9), 0.01))


def test_a_percentage_of_a_power_stays_one_in_a_result_in_volts():
    inner = Measurement(unit="%", reading="1 mW", budget=[Row("r", standard="0.1 dB")])
    check(
        rig_of(Measurement(unit="dBuV", reading="107 dBuV", budget=[Row("p", measurement="inner")]), inner=inner), 0.1
    )


@pytest.mark.parametrize(("unit", "expected"), [("%", 5), ("Hz", 200)])
def test_a_percentage_of_full_scale_is_the_same_error_in_any_unit(unit, expected):
    check(rig_of(Measurement(unit=unit, reading="4 kHz", budget=[Row("r", standard="1 %", of="20 kHz")])), expected)


def test_a_small_correlated_row_does_not_take_the_degrees_of_freedom_of_a_large_one():
    rows = [Row("large", standard="1 dB"), Row("small", standard="0.1 dB", dof=1)]
    budget = evaluate(rig_of(Measurement(budget=rows, correlations=[Correlation(rows=["large", "small"], r=0.1)])), "m")
    assert budget.dof[0] == pytest.approx((1.03 / 0.02) ** 2)
