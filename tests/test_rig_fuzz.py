"""Damaged rig files give a result or our own error, and nothing else.

For a longer run: RFPATH_FUZZ=20000 pytest tests/test_rig_fuzz.py
"""

import contextlib
import json
import os
import random
import re
import shutil

import numpy as np
import pytest
from made_up import EXAMPLES, ROOT

import rfpath

ROUNDS = int(os.environ.get("RFPATH_FUZZ", "100"))
SEEDS = [
    ROOT / "tests/data/version_1/rig.yaml",
    EXAMPLES / "templates/switch-unit.yaml",
    EXAMPLES / "templates/basic.yaml",
]
ODD = [
    *(
        "",
        "0",
        "-1",
        "1",
        "1e30",
        "1e-300",
        "nan",
        "inf",
        "~",
        "[]",
        "{}",
        "[1, 2]",
        "{a: b}",
        "[[x]]",
        "*a",
        "f",
        "on",
    ),
    *(
        "0 dB",
        "-3 dB",
        "9999 dB",
        "0 Hz",
        "1 W",
        "0 W",
        "5 %",
        "1 dBm",
        "1/0",
        "0,5",
        "a.b/c",
        "\\",
        "é",
        "'",
        ":",
        "\t",
        "\n",
    ),
]


def damaged(text, rng):
    tokens = re.findall(r"[^\s,:\[\]{}]+(?: [A-Za-z%/]+\b(?!:))?|\s+|.", re.sub(r"#.*", "", text))
    words = [n for n, token in enumerate(tokens) if token.strip(" \n,:[]{}-")]
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        place = rng.choice(words) if rng.random() < 0.9 else rng.randrange(len(tokens))
        tokens[place] = rng.choice(ODD) if rng.random() < 0.6 else tokens[rng.choice(words)]
    return "".join(tokens)


@pytest.mark.parametrize("source", SEEDS, ids=lambda path: path.stem)
def test_a_damaged_rig_gives_a_result_or_an_input_error(source, tmp_path):
    shutil.copytree(source.parent, tmp_path, dirs_exist_ok=True)
    text, rng, results = source.read_text(encoding="utf-8"), random.Random(os.environ.get("RFPATH_SEED", "1")), 0
    for _ in range(ROUNDS):
        (tmp_path / "damaged.yaml").write_text(damaged(text, rng), encoding="utf-8")
        with contextlib.suppress(rfpath.InputError):
            rig = rfpath.load(tmp_path / "damaged.yaml")
            for name, measurement in rig.measurements.items():
                budget = rfpath.evaluate(rig, name)
                assert np.all(np.isfinite(budget.expanded) & np.isfinite(budget.offset))
                others = [rfpath.simulate(rig, name, trials=100, seed=1, at="1 GHz", threads=1)]
                others += [rfpath.trace(rig, stage, name) for stage in list(measurement.stages)[:1]]
                for result in (budget, *others):
                    assert rfpath.to_text(result)
                    json.dumps(rfpath.to_data(result), allow_nan=False)
                results += 1
    assert results
