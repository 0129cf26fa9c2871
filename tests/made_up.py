"""Made-up rigs for the tests, and solvers for them that share no code with rfpath."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import skrf
from skrf.circuit import Circuit

from rfpath import Measurement, Part, Rig, Stage

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
FLAGSHIP = EXAMPLES / "automated_system" / "system.yaml"
LARGE = ROOT / "tests" / "data" / "rigs" / "large_switch_unit.yaml"
NEPER = 20 / math.log(10)
U_OF_SIZE = NEPER / math.sqrt(2)


def network(s, hertz=(1e9,), name="made up"):
    s = np.asarray(s, complex)
    s = np.broadcast_to(s, (len(hertz), *s.shape[-2:]))
    return skrf.Network(frequency=skrf.Frequency.from_f(hertz, unit="Hz"), s=s.copy(), z0=50, name=name)


def one_stage(parts, connections, source="gen", detector="rx", stage=None, **options):
    stages = {"test": Stage(source=source, detector=detector, **(stage or {}))}
    return Rig(parts=parts, connections=connections, measurements={"m": Measurement(stages=stages)}, **options)


@dataclass
class Graph:
    """Matrices [f][out][in] by part, and pairs of (part, zero-based port). It runs from gen to rx."""

    matrices: dict
    wires: list
    hertz: tuple

    def rig(self, phase, **options):
        parts = {
            name: Part(touchstone=network(s, self.hertz), phase=phase, **options) for name, s in self.matrices.items()
        }
        connections = [[f"{part}.{port + 1}" for part, port in wire] for wire in self.wires]
        return one_stage(parts, connections, frequency=list(self.hertz))

    def circuit(self):
        """scikit-rf's two-port between the source's and the detector's connectors."""
        frequency = skrf.Frequency.from_f(self.hertz, unit="Hz")
        nets = {name: network(s, self.hertz, name) for name, s in self.matrices.items()}
        nets |= {name: Circuit.Port(frequency, name) for name in ("gen", "rx")}
        wires = sorted(self.wires, key=lambda wire: all(part != "gen" for part, _ in wire))
        return Circuit([[(nets[part], port) for part, port in wire] for wire in wires]).network.s

    def true_gain(self):
        s, source, load = self.circuit(), self.matrices["gen"][:, 0, 0], self.matrices["rx"][:, 0, 0]
        return s[:, 1, 0] / (
            (1 - source * s[:, 0, 0]) * (1 - load * s[:, 1, 1]) - source * load * s[:, 1, 0] * s[:, 0, 1]
        )

    def terms(self, point=0, floor=1e-9):
        """The main route's gain, and every term's size by its factors, found by plain recursion."""
        mate = {a: b for wire in self.wires for a, b in (wire, wire[::-1])}

        def steps(node):
            part, into = node
            for out, gain in enumerate(np.abs(self.matrices[part][point, :, into])):
                if gain:
                    yield mate[part, out], gain, (part, out, into)

        def direct(node, nodes, factors, gain):
            if node == ("rx", 0):
                yield gain, [*nodes, node], factors
            for onward, step, entry in steps(node):
                if entry[1] != entry[2] and onward not in nodes:
                    yield from direct(onward, [*nodes, node], [*factors, (entry, step)], gain * step)

        main_gain, main, main_factors = max(direct(mate["gen", 0], [], [], 1.0))
        reached = np.cumprod([1, *(step for _, step in main_factors)])
        sizes = defaultdict(float)

        def wander(left, node, gain, entries):
            for onward, step, entry in steps(node):
                route = [*entries, entry]
                if sum(e[1] == e[2] for e in route) > 2 or gain * step < floor * main_gain:
                    continue
                if onward not in main:
                    wander(left, onward, gain * step, route)
                elif route != [e for e, _ in main_factors[left : left + 1]]:
                    back = main.index(onward)
                    powers = Counter(route) + Counter(e for e, _ in main_factors[back:left])
                    powers.subtract(e for e, _ in main_factors[left:back])
                    sizes[frozenset(powers.items())] += gain * step * reached[left] / reached[back]

        for left, node in enumerate(main):
            wander(left, node, 1.0, [])
        return main_gain, dict(sizes)


def random_graph(seed, parts=6, cycles=0, reflection=0.15, hertz=(1e9, 2e9), weak=1.0):
    """Non-reciprocal parts of two to four ports. `weak` scales the ways into the wires that close cycles."""
    rng = np.random.default_rng(seed)

    def matrix(ports):
        size = rng.uniform(0.4, 0.95, (len(hertz), ports, ports)) / max(ports - 1, 1)
        size[:, range(ports), range(ports)] = rng.uniform(0.2, 1, (len(hertz), ports)) * reflection
        return size * np.exp(2j * np.pi * rng.random(size.shape))

    matrices, wires, free = {"gen": matrix(1)}, [], [("gen", 0)]
    while len(matrices) <= parts or len(free) < 2 * cycles + 1:
        name, ports = f"p{len(matrices)}", int(rng.choice([2, 2, 3, 4]))
        matrices[name] = matrix(ports)
        entry = int(rng.integers(ports))
        wires.append((free.pop(rng.integers(len(free))), (name, entry)))
        free += [(name, port) for port in range(ports) if port != entry]
    free = [free[n] for n in rng.permutation(len(free))]
    for _ in range(cycles):
        wires.append((free.pop(), free.pop()))
        for part, port in wires[-1]:
            matrices[part][:, port, :] *= weak
    for n, port in enumerate(free):
        name = f"load{n}" if n else "rx"
        matrices[name] = matrix(1)
        wires.append((port, (name, 0)))
    return Graph(matrices, wires, hertz)


def random_chain(seed, count=6):
    """Data-sheet parts from gen to rx, and their names in order."""
    rng = np.random.default_rng(seed)
    parts = {"gen": Part(kind="generator", rho=rng.uniform(0.05, 0.3))}
    for n in range(count):
        rho = {port: rng.uniform(0.01, 0.15) for port in (1, 2)}
        parts[f"p{n}"] = Part(kind="network", loss=f"{rng.uniform(0, 4)} dB", rho=rho)
    parts["rx"] = Part(kind="receiver", rho=rng.uniform(0.05, 0.3))
    return parts, list(parts)
