"""A measurement as a function of independent causes. The budget takes its slopes; the simulation samples it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import TypeAlias

import numpy as np

from rfpath.engine.readings import Reading
from rfpath.quantities.arrays import Floats
from rfpath.quantities.formula import Formula
from rfpath.quantities.operands import Operand
from rfpath.quantities.quantity import Quantity
from rfpath.quantities.sizes import Size
from rfpath.quantities.units import Unit


@dataclass(eq=False)
class Influence:
    """One error, as a random variable of variance 1. Its identity is the object, not its name.

    `dependencies` are the uncertain slopes that it acts through, as (mean, sd) over their root sum of squares.
    """

    name: str
    size: Size
    sensitivity: Floats  # of its first use; shown when the size is zero
    dependencies: Sequence[tuple[Floats, Floats]] = ()
    part: str | None = None
    stages: dict[str, float] = field(default_factory=dict)


Cause: TypeAlias = Influence | Reading
"""A reading stands for its mismatch error, in dB."""


@dataclass(frozen=True, eq=False)
class Slope:
    """`gross` is the sum before signs cancel. `group` names the groups that hold every use of the cause."""

    signed: Floats
    gross: Floats
    group: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Sum:
    """`constant` plus each node times its coefficient. A `label` makes it a group with a subtotal."""

    terms: Sequence[tuple[Floats, Node]] = ()
    constant: Floats = field(default_factory=lambda: np.array(0.0))
    label: str | None = None

    @cached_property
    def estimate(self) -> Floats:
        return sum((c * estimate_of(node) for c, node in self.terms), self.constant)

    @cached_property
    def slopes(self) -> dict[Cause, Slope]:
        found: dict[Cause, Slope] = {}
        label = () if self.label is None else (self.label,)
        for coefficient, node in self.terms:
            for cause, inner in slopes_of(node).items():
                slope = Slope(coefficient * inner.signed, np.abs(coefficient) * inner.gross, label + inner.group)
                if before := found.get(cause):
                    shared = shared_group([before.group, slope.group])
                    slope = Slope(before.signed + slope.signed, before.gross + slope.gross, shared)
                found[cause] = slope
        return found


@dataclass(frozen=True, eq=False)
class Model:
    """A formula of inputs, each a node in its own unit, and of exact `constants`."""

    formula: Formula
    inputs: Mapping[str, tuple[Node, Unit]]
    constants: Mapping[str, Operand]
    unit: Unit

    @cached_property
    def linearised(self) -> Operand:
        """The value and the sensitivity to each input, at the inputs' estimates."""
        known = {
            name: Operand.of(Quantity(estimate_of(node), unit), name) for name, (node, unit) in self.inputs.items()
        }
        return self.formula.evaluate({**self.constants, **known}.__getitem__).expressed_in(self.unit)

    @property
    def estimate(self) -> Floats:
        return self.linearised.value

    @cached_property
    def slopes(self) -> dict[Cause, Slope]:
        sensitivity = self.linearised.slopes
        return Sum([(sensitivity.get(name, np.array(0.0)), node) for name, (node, _) in self.inputs.items()]).slopes


Node: TypeAlias = Cause | Sum | Model


def shared_group(groups: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    """The innermost group that holds all of these."""
    return tuple(names[0] for names in takewhile(lambda names: len(set(names)) == 1, zip(*groups, strict=False)))


def estimate_of(node: Node) -> Floats:
    if isinstance(node, Influence):
        return np.array(0.0)
    return node.known.offset_db if isinstance(node, Reading) else node.estimate


def slopes_of(node: Node) -> dict[Cause, Slope]:
    if isinstance(node, Sum | Model):
        return node.slopes
    return {node: Slope(np.array(1.0), np.array(1.0))}


def at_point(values: Floats, point: int) -> Floats:
    """One frequency's value of something that may be the same at all."""
    return np.asarray(values[point] if values.size > 1 else values.flat[0])


def sample(node: Node, point: int, draw: Callable[[Influence], Floats], done: dict[Node, Floats]) -> Floats:
    """The node's value at one frequency, in each trial. `done` holds those found, and every reading."""
    if node in done:
        return done[node]
    if isinstance(node, Sum):
        used = ((at_point(c, point), inner) for c, inner in node.terms)
        done[node] = sum(
            (c * sample(inner, point, draw, done) for c, inner in used if c), at_point(node.constant, point)
        )
    elif isinstance(node, Model):
        known = {name: replace(x, value=at_point(x.value, point)) for name, x in node.constants.items()}
        for name, (inner, unit) in node.inputs.items():
            known[name] = Operand.of(Quantity(sample(inner, point, draw, done), unit))
        done[node] = node.formula.evaluate(known.__getitem__).expressed_in(node.unit).value
    elif isinstance(node, Influence):
        done[node] = draw(node)
    return done[node]
