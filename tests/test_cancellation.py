"""What is the same quantity in two stages, and what is not."""

from dataclasses import replace

import numpy as np
import pytest
from made_up import U_OF_SIZE, one_stage, random_chain, random_graph

import rfpath
from rfpath import Measurement, Part, Rig, Row, Stage

SEEDS = range(8)
GEN, RX = Part(kind="generator", rho=0.2), Part(kind="receiver", rho=0.3)


def staged(rig, *stages):
    """The rig with stages of (weight, options) from gen to rx."""
    ends = {"source": "gen", "detector": "rx"}
    named = {f"s{n}": Stage(weight=weight, **{**ends, **options}) for n, (weight, options) in enumerate(stages)}
    return replace(rig, measurements={"m": Measurement(stages=named)})


@pytest.mark.parametrize("seed", SEEDS)
def test_identical_stages_of_opposite_weight_leave_nothing(seed):
    rig = random_graph(seed, cycles=seed % 2, weak=0.1).rig("unknown", errors=[Row("loss", limit="1 dB")])
    rig = staged(rig, ("1/3", {}), (-1, {}), ("2/3", {}))
    budget = rfpath.evaluate(rig)
    assert budget.mismatch.terms_total > 0 == budget.mismatch.terms_left
    assert not budget.combined.any()
    assert budget.cancelled
    assert rfpath.simulate(rig, trials=500, seed=1).combined == pytest.approx([0, 0], abs=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_reading_used_twice_has_four_times_the_variance(seed):
    rig = random_graph(seed).rig("unknown")
    twice = rfpath.evaluate(staged(rig, (1, {}), (1, {})))
    assert twice.combined == pytest.approx(2 * rfpath.evaluate(rig).combined)
    assert {term.weight for term in twice.terms()} == {2}


@pytest.mark.parametrize("seed", SEEDS)
def test_renaming_and_reordering_change_nothing(seed):
    graph = random_graph(seed, cycles=seed % 3, weak=0.1)
    rng = np.random.default_rng(seed)
    names = {
        name: name if name in ("gen", "rx") else f"n{rng.random():.9f}"
        for name in rng.permutation(list(graph.matrices))
    }
    wires = [
        tuple((names[part], port) for part, port in graph.wires[n][::-1]) for n in rng.permutation(len(graph.wires))
    ]
    other = replace(graph, matrices={new: graph.matrices[old] for old, new in names.items()}, wires=wires)
    before, after = (rfpath.evaluate(each.rig("unknown")).mismatch for each in (graph, other))
    assert after.standard == pytest.approx(before.standard, rel=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_matched_lossless_part_changes_nothing(seed):
    graph = random_graph(seed)
    rig, (part, port) = graph.rig("unknown"), graph.wires[seed % len(graph.wires)][0]
    longer = rfpath.with_inserted(rig, f"{part}.{port + 1}", "line", Part(kind="cable", loss="0 dB", rho=0))
    before, after = (rfpath.evaluate(each).mismatch for each in (rig, longer))
    assert after.standard == pytest.approx(before.standard, rel=1e-12)
    assert after.terms_total == before.terms_total


@pytest.mark.parametrize("seed", SEEDS)
def test_a_chain_read_from_either_end_has_the_same_terms(seed):
    parts, order = random_chain(seed)
    rig = staged(one_stage(parts, [order]), (1, {}), (-1, {"source": "rx", "detector": "gen"}))
    assert rfpath.evaluate(rig).mismatch.terms_left == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_each_point_of_a_sweep_is_what_it_would_be_alone(seed):
    rig = random_graph(seed, cycles=seed % 2, weak=0.2).rig("unknown")
    alone = [rfpath.evaluate(rig, at=at).combined[0] for at in ("1 GHz", "2 GHz")]
    assert rfpath.evaluate(rig).combined == pytest.approx(alone, rel=1e-8)


def test_two_cables_of_one_model_are_different_parts():
    cable = Part(kind="cable", loss="0 dB", rho=0)
    rig = Rig(parts={"gen": GEN, "a": cable, "b": cable, "rx": RX})
    rig = staged(rig, (1, {"connect": [["gen", "a", "rx"]]}), (-1, {"connect": [["gen", "b", "rx"]]}))
    assert rfpath.evaluate(rig).combined == pytest.approx([U_OF_SIZE * 0.06 * 2**0.5])


def test_nothing_is_shared_between_frequencies_unless_a_row_says_so():
    errors = [Row("response", standard="0.3 dB"), Row("reference", standard="1 dB", same_at_all_frequencies=True)]
    rig = one_stage({"gen": GEN, "rx": replace(RX, errors=errors)}, [["gen", "rx"]], frequency=["1 GHz", "2 GHz"])
    apart = np.hypot(U_OF_SIZE * 0.06, 0.3) * 2**0.5
    harmonic = rfpath.evaluate(staged(rig, (1, {"frequency_factor": 2}), (-1, {})))
    assert harmonic.combined == pytest.approx([apart, apart])
    assert [each.name for each in harmonic.cancelled] == ["rx: reference"]
    fixed = staged(rig, (1, {"frequency": "2 GHz"}), (-1, {}))
    assert rfpath.evaluate(fixed).combined == pytest.approx([apart, 0])
    assert rfpath.simulate(fixed, seed=1, trials=50_000).combined == pytest.approx([apart, 0], rel=0.02, abs=1e-9)


def test_states_share_no_sparameter_but_share_the_parts_errors():
    state = Part(rho=0.3, errors=[Row("range", standard="0.1 dB")])
    receiver = Part(kind="receiver", states={"a": state, "b": state}, errors=[Row("level", standard="1 dB")])
    rig = Rig(parts={"gen": GEN, "rx": receiver}, connections=[["gen", "rx"]])
    budget = rfpath.evaluate(staged(rig, (1, {"set": {"rx": "a"}}), (-1, {"set": {"rx": "b"}})))
    assert budget.combined == pytest.approx([np.hypot(U_OF_SIZE * 0.06, 0.1) * 2**0.5])


@pytest.mark.parametrize(("conservative", "com_terms"), [(False, 0), (True, 2)])
def test_a_switchs_com_port_cancels_unless_it_differs_by_position(conservative, com_terms):
    switch = Part(kind="switch", throws=2, loss="0 dB", rho=0.1, errors=[Row("loss", standard="0.1 dB")])
    matched = Part(kind="sensor", rho=0)
    parts = {"gen": GEN, "S": switch, "rx": matched, "other": matched}
    rig = Rig(
        parts=parts, connections=[["gen", "S.com"], ["S.1", "rx"], ["S.2", "other"]], com_per_position=conservative
    )
    budget = rfpath.evaluate(staged(rig, (1, {}), (-1, {"detector": "other"})))
    assert budget.mismatch.terms_left == com_terms
    assert budget.combined**2 == pytest.approx([com_terms * (U_OF_SIZE * 0.02) ** 2 + 2 * 0.1**2])


def test_a_connector_is_new_at_each_mating_unless_stages_share_one():
    joint = Part(kind="connector", loss="0 dB", rho=0.01, errors=[Row("repeatability", standard="0.02 dB")])
    rig = Rig(parts={"gen": GEN, "joint": joint, "rx": RX}, connections=[["gen", "joint", "rx"]])
    remated = rfpath.evaluate(staged(rig, (1, {}), (-1, {})))
    assert remated.combined**2 == pytest.approx([2 * (U_OF_SIZE**2 * (0.002**2 + 0.003**2) + 0.02**2)])
    kept = {"set": {"joint": "first"}}
    assert not rfpath.evaluate(staged(rig, (1, kept), (-1, kept))).combined.any()


def test_drift_does_not_cancel_and_a_side_arms_errors_do_not_count():
    drift = [Row("level", limit="1 dB"), Row("drift", standard="0.1 dB", per_stage=True)]
    parts = {
        "gen": Part(kind="generator", rho=0, errors=drift),
        "split": Part(kind="splitter", ways=2, loss="3 dB", isolation="20 dB", rho=0),
        "rx": Part(kind="sensor", rho=0),
        "side": Part(kind="sensor", rho=0, errors=[Row("calibration", limit="5 dB")]),
    }
    rig = Rig(parts=parts, connections=[["gen", "split.com"], ["split.1", "rx"], ["split.2", "side"]])
    assert rfpath.evaluate(staged(rig, (2, {}), (-1, {}), (-1, {}))).combined == pytest.approx([0.1 * 6**0.5])
