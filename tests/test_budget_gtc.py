"""GTC, an independent GUM calculator, agrees on seeded random budgets and models."""

import random

import GTC
import pytest

from rfpath import Correlation, Measurement, Rig, Row, evaluate

SHAPES = {"rectangular": GTC.type_b.uniform, "u-shaped": GTC.type_b.arcsine, "triangular": GTC.type_b.triangular}


def random_input(rng, name, value):
    """The same quantity as a row and as GTC's uncertain number."""
    size, dof, kind = rng.uniform(0.001, 0.05), rng.choice([GTC.inf, rng.randint(2, 30)]), rng.randrange(4)
    if kind == 0:
        readings = [value + rng.gauss(0, size) for _ in range(rng.randint(3, 9))]
        return {"name": name, "readings": readings, "result": "mean"}, GTC.type_a.estimate(readings)
    shape = rng.choice(list(SHAPES))
    keys, u = [
        ({"limit": size, "distribution": shape}, SHAPES[shape](size)),
        ({"standard": size}, size),
        ({"expanded": size, "confidence": "95 %"}, size / GTC.reporting.k_factor(dof, 95)),
    ][kind - 1]
    return {"name": name, "dof": dof, **keys}, GTC.ureal(value, u, dof)


def correlated_pair(rng):
    dof, r = rng.choice([GTC.inf, rng.randint(3, 20)]), rng.uniform(-0.95, 0.95)
    sizes = [rng.uniform(0.005, 0.05) for _ in "pq"]
    numbers = GTC.multiple_ureal([1.5, 1.5], sizes, dof)
    GTC.set_correlation(r, *numbers)
    rows = [{"name": name, "standard": u, "dof": dof} for name, u in zip("pq", sizes, strict=True)]
    return list(zip(rows, numbers, strict=True)), [Correlation(rows=["p", "q"], r=r)]


def agree(measurement, result):
    budget = evaluate(Rig(measurements={"m": measurement}))
    assert budget.combined[0] == pytest.approx(result.u, rel=1e-8)
    assert 1 / budget.dof[0] == pytest.approx(1 / result.df, rel=1e-7, abs=1e-10)
    assert budget.k[0] == pytest.approx(GTC.reporting.k_factor(result.df, 95), rel=1e-4)
    return budget


@pytest.mark.parametrize("seed", range(40))
def test_budget(seed):
    rng = random.Random(seed)
    inputs, correlations = correlated_pair(rng)
    inputs += [random_input(rng, f"x{n}", 0) for n in range(rng.randint(1, 8))]
    weights = [rng.uniform(-3, 3) for _ in inputs]
    rows = [Row(**keys, sensitivity=w) for (keys, _), w in zip(inputs, weights, strict=True)]
    result = sum(w * x for (_, x), w in zip(inputs, weights, strict=True))
    agree(Measurement(budget=[Row("group", rows=rows[1:]), rows[0]], correlations=correlations, unit="1"), result)


# Each keeps positive arguments positive.
STEPS = [
    ("({} + {})", lambda a, b: a + b),
    ("({} * {})", lambda a, b: a * b),
    ("({} / {})", lambda a, b: a / b),
    ("sqrt({}^2 + {}^2)", lambda a, b: GTC.sqrt(a**2 + b**2)),
    ("exp(sin({} - {}))", lambda a, b: GTC.exp(GTC.sin(a - b))),
    ("ln(1 + {})^atan({})", lambda a, b: GTC.log(1 + a) ** GTC.atan(b)),
    ("(lg(1 + {}) + cos({})^2)", lambda a, b: GTC.log10(1 + a) + GTC.cos(b) * GTC.cos(b)),
]


@pytest.mark.parametrize("seed", range(40))
def test_model(seed):
    rng = random.Random(seed)
    inputs, correlations = correlated_pair(rng)
    inputs += [random_input(rng, f"x{n}", rng.uniform(1, 2)) for n in range(rng.randint(1, 4))]
    pool = [(keys["name"], x) for keys, x in [*inputs, *rng.choices(inputs, k=2)]]
    while len(pool) > 1:
        rng.shuffle(pool)
        (a, x), (b, y), (text, step) = pool.pop(), pool.pop(), rng.choice(STEPS)
        pool.append((f"({text.format(a, b)})", step(x, y)))
    model, result = pool[0]
    rows = [Row(**keys, value=None if "readings" in keys else x.x) for keys, x in inputs]
    budget = agree(Measurement(model=model, inputs=rows, correlations=correlations, unit="1"), result)
    assert budget.estimate[0] == pytest.approx(result.x)
    components = {keys["name"]: abs(GTC.component(result, x)) for keys, x in inputs}
    for row in budget.rows:
        assert row.standard[0] == pytest.approx(components[row.name], abs=1e-12)
