"""The shipped instruments and the receiver statistics, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rfpath import InputError, Library, Measurement, Part, Rig, Row, Stage, evaluate, receivers, simulate

LIBRARY = Library()
DB = 20 / math.log(10)


def standard(row, **keys):
    return evaluate(Rig(measurements={"m": Measurement(budget=[row], **keys)})).combined[0]


ABSOLUTE = "absolute level, frequency response, attenuator, IF gain, linearity, bandwidth switching, mismatch"
ANALYSER = {f"{name}_error": "0.2 dB" for name in ("absolute_level", "frequency_response", "attenuator", "if_gain")}
ANALYSER |= {f"{name}_error": "0.2 dB" for name in ("linearity", "bandwidth_switching", "limited_samples")}
ANALYSER |= {"bandwidth_error": "10 %", "source_vswr": 1.5, "analyser_vswr": 3}


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("cw-level", ABSOLUTE),
        ("third-order-intercept", ABSOLUTE),
        ("channel-power", ABSOLUTE + ", bandwidth, limited samples"),
        ("harmonic-distortion", "frequency response, linearity, mismatch"),
        ("close-intermodulation", "linearity"),
        ("power-against-time", "linearity"),
        ("adjacent-channel-ratio", "linearity, bandwidth, limited samples"),
        ("phase-noise-close", "linearity, bandwidth"),
        ("phase-noise-far", "attenuator, IF gain, linearity, bandwidth"),
    ],
)
def test_kind_of_measurement_selects_the_analysers_errors(kind, names):
    budget = evaluate(Rig(given=ANALYSER, measurements={"m": LIBRARY.measurement(f"analyser-{kind}")}))
    special = {"bandwidth": 10 * math.log10(1.1), "mismatch": -20 * math.log10(1 - 0.2 * 0.5)}
    limits = {name: special.get(name, 0.2) for name in names.split(", ")}
    assert {row.name: row.stated[0] for row in budget.rows} == pytest.approx(limits)
    assert budget.worst_case[1][0] == pytest.approx(sum(limits.values()))


def test_bandwidth_error_without_its_percent_sign_is_refused():
    with pytest.raises(InputError, match="no value for bandwidth_error = 1000 %"):
        standard(LIBRARY.row("analyser-bandwidth-error", bandwidth_error=10))


def reading_rig(meter, *levels, state=None, frequency="1 GHz"):
    stage = Stage(source="gen", detector="meter", set={"meter": state} if state else {})
    stages = {f"s{n}": replace(stage, weight=(-1) ** n, level=level) for n, level in enumerate(levels)}
    parts = {"gen": Part(kind="generator", rho=0), "meter": meter}
    measurements = {"m": Measurement(stages=stages)}
    return Rig(frequency=frequency, parts=parts, connections=[["gen", "meter"]], measurements=measurements)


@pytest.mark.parametrize(("name", "figures"), [("nrp-z51", (0.057, 30, 50, 20)), ("nrp-z27", (0.07, 240, 400, 160))])
def test_sensor_noise_zero_and_drift_follow_the_level(name, figures):
    calibration, noise, zero, drift = figures
    rig = reading_rig(LIBRARY.part(name, measuring_time="2.56 s"), "-20 dBm", frequency=["1 GHz", "4 GHz"])
    expected = [math.hypot(calibration, 0.02, DB / 2 * math.hypot(2 * noise, zero, drift) / 1e4) / 2] * 2
    assert evaluate(rig).combined == pytest.approx(expected)
    assert simulate(rig, trials=20_000, seed=1).combined == pytest.approx(expected, rel=0.03)


def test_sensor_calibration_cancels_in_a_ratio_and_linearity_does_not():
    budget = evaluate(reading_rig(LIBRARY.part("nrp-z51", measuring_time="1 s"), "10 dBm", "20 dBm"))
    assert [each.name for each in budget.cancelled] == ["meter: calibration"]
    assert budget.combined[0] == pytest.approx(0.01 * math.sqrt(2), rel=1e-4)


@pytest.mark.parametrize(
    ("values", "level", "frequency", "message"),
    [
        ({}, "0 dBm", "1 GHz", "measuring_time: it needs a value"),
        ({"measuring_time": "1 s"}, None, "1 GHz", "`level`"),
        ({"measuring_time": "1 s"}, "0 dBm", "6 GHz", "no value for f = 6000 MHz"),
    ],
)
def test_sensor_refuses_what_it_has_no_data_for(values, level, frequency, message):
    with pytest.raises(InputError, match=message):
        evaluate(reading_rig(LIBRARY.part("nrp-z51", **values), level, frequency=frequency))


def noise(snr, averages):
    return abs(20 * math.log10(1 - 10 ** (-snr / 20))) / math.sqrt(averages)


@pytest.mark.parametrize(("level", "averages"), [(-69, 1), (-70, 2), (-79, 2), (-80, 4), (-120, 64), (-140, 128)])
def test_fsmr_averages_by_level(level, averages):
    rig = reading_rig(LIBRARY.part("fsmr", measuring_time="3.86 s", preamplifier="yes"), f"{level} dBm", state="0 dB")
    assert evaluate(rig).combined[0] == pytest.approx(noise(level + 163, averages))


def test_measuring_receiver_noise_and_its_floor():
    values = {"noise_floor": "-140 dBm", "floor_bandwidth": "10 Hz", "noise_bandwidth": "1 kHz", "averages": 4}
    receiver = LIBRARY.part("measuring-receiver", vswr=1.3, **values)
    assert evaluate(reading_rig(receiver, "-100 dBm")).combined[0] == pytest.approx(noise(20, 4))
    with pytest.raises(InputError, match="no value for snr = -5 dB"):
        evaluate(reading_rig(receiver, "-125 dBm"))


@pytest.mark.parametrize(("first", "last", "steps", "changes"), [(0, -10, 1, 0), (-25, 0, 3, 1), (0, -110, 11, 2)])
def test_fsmr_linearity_and_range_changes(first, last, steps, changes):
    row = LIBRARY.row("fsmr-relative-level", first_level=f"{first} dBm", last_level=f"{last} dBm")
    assert standard(row) == pytest.approx(math.hypot(0.015 + 0.005 * steps, 0.005 * math.sqrt(changes)) / 2)


@pytest.mark.parametrize(
    ("name", "size", "keys", "expected"),
    [
        ("eut-power-temperature", "1 degC", {}, math.hypot(4, 1.2) * DB / 200),
        ("eut-power-supply", "1 V", {}, math.hypot(10, 3) * DB / 200),
        ("eut-frequency-temperature", "1 degC", {"unit": "Hz", "reading": "900 MHz"}, math.hypot(18, 9)),
        ("eut-adjacent-channel-deviation", "1 Hz", {}, math.hypot(0.05, 0.02) * DB / 200),
        ("eut-adjacent-channel-filter", "1 kHz", {}, math.hypot(15, 4)),
        ("eut-time-frequency", "1 kHz", {"unit": "ms"}, math.hypot(1, 0.3)),
        ("eut-time-level", "1 %V", {"unit": "ms"}, math.hypot(0.3, 0.1)),
        ("eut-sinad-above-knee", "1 dB", {}, math.hypot(1, 0.3)),
        ("eut-sinad-below-knee", "1 dB", {}, math.hypot(0.375, 0.075)),
    ],
)
def test_eut_default(name, size, keys, expected):
    assert standard(LIBRARY.row(name, standard=size), **keys) == pytest.approx(expected)


def test_sinad_and_intermodulation_functions():
    assert receivers.sinad_level_uncertainty(2) == pytest.approx(2 * math.sqrt(1.09))
    levels = {"near": 3, "far": 6, "wanted": 6, "sinad": 6}
    assert receivers.intermodulation_uncertainty(**levels) == pytest.approx(4)
    assert receivers.intermodulation_uncertainty(**levels, fixed_levels=True) == pytest.approx(12)


def test_error_of_all_three_signals_follows_the_signs_of_intermodulation():
    fill = {name: {"measurement": "common"} for name in ("near", "far", "wanted")} | {"response": 0}
    measurements = {"common": Measurement(budget=[Row("level", standard="3 dB")])}
    for kind, expected in ("adjusted", 2), ("fixed", 6):
        measurements["m"] = LIBRARY.measurement(f"intermodulation-{kind}-levels", fill=fill)
        assert evaluate(Rig(measurements=measurements), "m").combined[0] == pytest.approx(expected)


@pytest.mark.parametrize("modulation", ["coherent", "non-coherent"])
@pytest.mark.parametrize("ber", [1e-9, 0.01, 0.3])
def test_slope_is_that_of_the_curve(modulation, ber):
    snr = receivers.snr_for(ber, modulation)
    low, middle, high = (receivers.ber_at(snr * (1 + step), modulation) for step in (-1e-6, 0, 1e-6))
    assert (middle, receivers.ber_slope(ber, modulation)) == pytest.approx((ber, (low - high) / 2e-6), rel=1e-6)


def test_no_errors_counted():
    assert receivers.counted_ber_limits(0, 999) == pytest.approx([1 - p ** (1 / 1000) for p in (0.975, 0.025)])


def test_up_down_is_the_stationary_state_of_its_chain():
    levels = np.arange(-8, 8.1, 0.5)
    down = stats.binom.cdf(2, 100, stats.norm.sf(np.sqrt(2 * 3 * 10 ** (levels / 10)))) ** 3
    moves = np.diag(down[1:], -1) + np.diag(1 - down[:-1], 1)
    values, vectors = np.linalg.eig(moves.T)
    p = vectors[:, values.real.argmax()].real
    mean = p @ levels / p.sum()
    spread = math.sqrt(p @ (levels - mean) ** 2 / p.sum())
    result = receivers.up_down(100, 2, "coherent", step_db=0.5, snr=3, samples=4)
    assert (result.mean, result.spread, result.standard) == pytest.approx((mean, spread, spread / 2))
    values = {"message_bits": 100, "correctable": 2, "level_step": "0.5 dB", "snr_on_a_step": 3, "samples": 4}
    assert standard(LIBRARY.row("up-down-messages", modulation="coherent", **values)) == pytest.approx(spread / 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: receivers.ber_uncertainty(0.6, 100),
        lambda: receivers.ber_slope(0.01, "fading"),
        lambda: receivers.counted_ber_limits(5, 4),
        lambda: receivers.up_down(4, 3, "coherent"),
        lambda: receivers.up_down(50, 1.5, "coherent"),
        lambda: receivers.sinad_level_uncertainty(math.nan),
        lambda: standard(LIBRARY.row("ber-counting", ber=3e-6, bits=1e6, modulation="coherent", sub_carrier=False)),
    ],
)
def test_statistics_refuse_what_they_do_not_cover(call):
    with pytest.raises(InputError):
        call()


def test_a_path_that_delivers_too_much_makes_the_intermodulation_level_read_low():
    """2 (L + e) + L = 3 times the true level, with e = -20 lg(1 - 0.06) on the near signal."""
    parts = {"gen": Part(kind="generator", gamma=0.3 + 0j), "eut": Part(kind="eut", gamma=0.2 + 0j)}
    fill = {"near": {"measurement": "near"}, "far": 0, "wanted": 0, "response": 0}
    measurements = {
        "near": Measurement(stages={"test": Stage(source="gen", detector="eut")}),
        "m": LIBRARY.measurement("intermodulation-adjusted-levels", fill=fill, unit="dBm", reading="-40 dBm"),
    }
    rig = Rig(parts=parts, connections=[["gen", "eut"]], measurements=measurements)
    assert evaluate(rig, "m").estimate == pytest.approx([-40 - 2 / 3 * 20 * math.log10(0.94)])
