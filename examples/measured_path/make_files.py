"""Writes the Touchstone files of this example. They are models with illustrative values, not measurements."""

from pathlib import Path

import numpy as np
import skrf
from skrf.media import DefinedGammaZ0

FOLDER = Path(__file__).parent / "data"


def line(points: int, ohm: float, metres: float, db_per_metre: float) -> tuple[DefinedGammaZ0, skrf.Network]:
    """A line a little off 50 ohm, whose loss grows with the root of the frequency."""
    frequency = skrf.Frequency(0.1, 3.1, points, unit="GHz")
    gamma = db_per_metre / 8.686 * np.sqrt(frequency.f / 1e9) + 2j * np.pi * frequency.f / 2.1e8
    media = DefinedGammaZ0(frequency, z0_port=50, z0=ohm, gamma=gamma)
    return DefinedGammaZ0(frequency, z0=50), media.line(metres, unit="m")


def write(name: str, network: skrf.Network) -> None:
    network.comments = " Illustrative: a model, not a measurement"
    spec = {"format_spec_A": "{:.6f}", "format_spec_B": "{:.3f}", "format_spec_freq": "{:.4f}"}
    network.write_touchstone(str(FOLDER / name), form="ma", skrf_comment=False, **spec)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    media, cable = line(301, 52.5, 1.0, 0.45)
    write("cable", media.shunt_capacitor(0.08e-12) ** cable ** media.inductor(0.2e-9))
    media, lead = line(61, 48.0, 0.03, 0.5)
    write("pad", media.shunt_capacitor(0.12e-12) ** lead ** media.attenuator(-10) ** media.inductor(0.35e-9))
    media, lead = line(101, 51.0, 0.02, 0.5)
    write("sensor", lead ** media.shunt_capacitor(0.1e-12) ** media.load(0.03))


if __name__ == "__main__":
    main()
