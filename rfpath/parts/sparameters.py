"""S-parameters over frequency, at 50 ohm, and their values between the points given."""

from __future__ import annotations

import warnings as python_warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rfpath.errors import InputError, Origin, listing
from rfpath.quantities.quantity import frequency_text

if TYPE_CHECKING:
    import skrf

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Entries = frozenset[tuple[int, int]]

REFERENCE_OHM = 50.0
_ROUNDING = 1e-12  # relative distance within which two frequencies are the same
_PLACEHOLDER = 1.001e-10  # -200 dB
_SIGNIFICANT = 0.03  # about -30 dB; below it an entry may be noise
_PASSIVE = 1.02  # with room for a VNA's error
_COARSE_DEGREES = 60.0
_HOPELESS_DEGREES = 150.0


@dataclass(frozen=True, eq=False)
class SParameters:
    """`s[f][out][in]` at 50 ohm. `unmeasured` holds the zero-based (out, in) entries that are not data."""

    name: str
    frequency_hz: Reals
    s: Complexes
    warnings: tuple[str, ...] = ()
    unmeasured: Entries = frozenset()

    def __post_init__(self) -> None:
        frequency = np.array(self.frequency_hz, dtype=np.float64)
        s = np.array(self.s, dtype=np.complex128)
        _check_values(self.name, frequency, s)
        if np.any(np.diff(frequency) <= 0):
            raise InputError("the frequencies must ascend", Origin(self.name))
        for field, array in (("frequency_hz", frequency), ("s", s)):
            array.flags.writeable = False
            object.__setattr__(self, field, array)

    @property
    def ports(self) -> int:
        return int(self.s.shape[1])

    @classmethod
    def from_network(cls, network: skrf.Network) -> SParameters:
        """A sorted copy at 50 ohm. The network itself is left as it is."""
        name = str(network.name or "network")
        if any(mode != "S" for mode in getattr(network, "port_modes", ())):
            raise InputError("mixed-mode data is not supported: export single-ended data", Origin(name))
        return cls.from_arrays(name, network.f, network.s, network.z0, waves=network.s_def)

    @classmethod
    def from_arrays(
        cls,
        name: str,
        frequency_hz: ArrayLike,
        s: ArrayLike,
        reference_ohm: ArrayLike = REFERENCE_OHM,
        *,
        waves: str = "power",
        lines: Sequence[int] = (),
    ) -> SParameters:
        """Points in any order and at any reference. `lines` places each point in its file, for messages."""
        frequency, given = np.array(frequency_hz, dtype=np.float64), np.array(s, dtype=np.complex128)
        _check_values(name, frequency, given, lines)
        reference = np.broadcast_to(np.asarray(reference_ohm, dtype=np.complex128), given.shape[:2])
        unmeasured = _unmeasured(given)  # before renormalising, which would disguise the placeholders
        for out, into in unmeasured:
            given[:, out, into] = 0
        values = _at_50_ohm(name, given, reference, waves, unmeasured)
        keep, notes = _ascending(name, frequency, values, lines)
        notes += [*_doubts(values, unmeasured), *_unphysical(values)]
        return cls(name, frequency[keep], values[keep], tuple(f"{name}: {n}" for n in notes), unmeasured)

    def to_network(self) -> skrf.Network:
        import skrf

        frequency = skrf.Frequency.from_f(self.frequency_hz.copy(), unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s.copy(), z0=REFERENCE_OHM, name=self.name)

    def magnitude_at(self, frequency_hz: ArrayLike) -> Reals:
        """Magnitudes interpolated on their own: a chord between two phasors would dip towards zero."""
        below, above, share = self._bracket(frequency_hz)
        weight = share[:, None, None]
        return np.asarray((1 - weight) * np.abs(self.s[below]) + weight * np.abs(self.s[above]))

    def complex_at(self, frequency_hz: ArrayLike) -> tuple[Complexes, tuple[str, ...]]:
        """Values with magnitude and phase interpolated apart, and warnings where the phase is in doubt."""
        below, above, share = self._bracket(frequency_hz)
        low, high, weight = self.s[below], self.s[above], share[:, None, None]
        start = np.angle(np.where(low == 0, high, low))  # zero has no phase of its own
        turn = np.where((low == 0) | (high == 0), 0, np.angle(high * low.conj()))
        values = self.magnitude_at(frequency_hz) * np.exp(1j * (start + weight * turn))
        return np.where(weight == 0, low, values), self._phase_warnings(np.unique(below[share > 0]))

    def _bracket(self, frequency_hz: ArrayLike) -> tuple[NDArray[np.intp], NDArray[np.intp], Reals]:
        """The points either side of each frequency, and how far between them it lies (0 on a point)."""
        asked, grid = np.asarray(frequency_hz, dtype=np.float64).reshape(-1), self.frequency_hz
        inside = (asked >= grid[0] * (1 - _ROUNDING)) & (asked <= grid[-1] * (1 + _ROUNDING))
        if not inside.all():
            first, last = frequency_text(grid[0]), frequency_text(grid[-1])
            span = f"covers {first} to {last}" if len(grid) > 1 else f"is for {first} only"
            raise InputError(
                f"{self.name} {span}, but {frequency_text(asked[~inside][0])} is asked for. Data is never extrapolated."
            )
        below = np.maximum(np.searchsorted(grid * (1 - _ROUNDING), asked, side="right") - 1, 0)
        above = np.minimum(below + 1, len(grid) - 1)
        between = (asked > grid[below] * (1 + _ROUNDING)) & (above > below)
        share = np.divide(asked - grid[below], grid[above] - grid[below], out=np.zeros_like(asked), where=between)
        return below, above, share

    def _phase_warnings(self, used: NDArray[np.intp]) -> tuple[str, ...]:
        """Judge the intervals that were interpolated across, each known by its lower point."""
        if not used.size:
            return ()
        doubted: dict[str, int] = {}
        for out, into in np.ndindex(self.ports, self.ports):
            coarse, hopeless = _coarse_intervals(self.frequency_hz, self.s[:, out, into], out != into)
            entry = entry_name(out, into)
            if hopeless[used].any():
                raise InputError(
                    f"{self._too_coarse(entry, used[hopeless[used]][0])}. "
                    "Use the file's own frequencies, a finer sweep, or magnitudes only."
                )
            if coarse[used].any():
                doubted[entry] = used[coarse[used]][0]
        if not doubted:
            return ()
        return (f"{self._too_coarse(listing(doubted), min(doubted.values()))}; it may be wrong there",)

    def _too_coarse(self, entries: str, interval: int) -> str:
        low, high = map(frequency_text, self.frequency_hz[interval : interval + 2])
        return f"{self.name}: the grid is too coarse to interpolate the phase of {entries} ({low} to {high})"


def entry_name(out: int, into: int) -> str:
    """`S21` for the zero-based entry (1, 0)."""
    return f"S{out + 1}{',' if max(out, into) > 8 else ''}{into + 1}"


def _place(name: str, lines: Sequence[int], point: int) -> Origin:
    return Origin(name, lines[point] if lines else None)


def _check_values(name: str, frequency: Reals, s: Complexes, lines: Sequence[int] = ()) -> None:
    if frequency.ndim != 1 or s.ndim != 3 or s.shape != (len(frequency), s.shape[1], s.shape[1]):
        raise InputError("S-parameters need one square matrix for each frequency", Origin(name))
    if not s.size:
        raise InputError("there are no data points", Origin(name))
    for point in np.flatnonzero(~np.isfinite(frequency) | (frequency < 0))[:1]:
        raise InputError(f"{frequency_text(frequency[point])} is not a frequency", _place(name, lines, point))
    for point, out, into in np.argwhere(~((np.abs(s.real) < 1e15) & (np.abs(s.imag) < 1e15)))[:1]:
        fault = "is not a number" if np.isnan(s[point, out, into]) else "is impossibly large"
        where = f"{entry_name(out, into)} at {frequency_text(frequency[point])}"
        raise InputError(f"{where} {fault}", _place(name, lines, point))


def _unmeasured(s: Complexes) -> Entries:
    """A VNA fills one column for each port it drives, so a column without data marks a port never driven.

    Ideal models have empty entries too, but in reciprocal pairs or on the diagonal alone.
    """
    size = np.abs(s).max(axis=0)
    empty = size <= _PLACEHOLDER
    if len(size) != 2:
        reached = (~empty & ~empty.diagonal()).any(axis=1)  # from a port with a measured reflection
        undriven = np.flatnonzero(empty.all(axis=0) & reached)
        return frozenset((out, int(into)) for into in undriven for out in range(len(size)))
    for port, other in ((1, 0), (0, 1)):
        column = s[:, :, port]
        # Zeros in a dB file read as 1; some writers put -99 dB or -100 dB throughout.
        filler = np.all(column == column[0, 0]) and (column[0, 0] == 1 or size[0, port] < 2e-5)
        if (filler or empty[:, port].all()) and not empty[:, other].all():
            return frozenset({(0, port), (1, port), *((out, other) for out in (0, 1) if empty[out, other])})
        if size[other, port] > 0 and empty[other, port] and not empty[port, other]:
            return frozenset({(other, port)})
    return frozenset()


def _doubts(s: Complexes, unmeasured: Entries) -> list[str]:
    if unmeasured:
        names = listing(entry_name(*entry) for entry in sorted(unmeasured))
        return [f"{names} not measured: there is only zero or a placeholder, as a one-way VNA writes"]
    if s.shape[1] == 2 and s[:, 0, 1].any() != s[:, 1, 0].any():
        return [f"{'S21' if s[:, 0, 1].any() else 'S12'} is zero throughout and is taken as ideal isolation"]
    return []


def _unphysical(s: Complexes) -> list[str]:
    """An amplifier has gain one way. Nothing ordinary has it both ways, or reflects more than it is sent."""
    size = np.abs(s)
    both_ways = np.minimum(size, size.transpose(0, 2, 1)).max(axis=0)
    out, into = divmod(int(both_ways.argmax()), len(both_ways))
    if both_ways[out, into] <= _PASSIVE:
        return []
    what = "a reflection" if out == into else "a gain in both directions"
    return [
        f"{entry_name(out, into)} is {what} above 1 ({both_ways[out, into]:.3g}): check the VNA's calibration, "
        "and the format in the option line"
    ]


def _at_50_ohm(name: str, s: Complexes, reference: Complexes, waves: str, unmeasured: Entries) -> Complexes:
    if np.all(reference == REFERENCE_OHM):
        return s
    if not np.all(np.isfinite(reference) & (reference.real > 0)):
        raise InputError("every reference impedance needs a positive real part", Origin(name))
    if unmeasured:
        names = listing(entry_name(*entry) for entry in sorted(unmeasured))
        raise InputError(f"cannot be renormalised to 50 ohm with {names} not measured", Origin(name))
    from skrf.network import renormalize_s

    try:
        with python_warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return np.asarray(renormalize_s(s.copy(), reference.copy(), REFERENCE_OHM, "power", waves))
    except np.linalg.LinAlgError:
        raise InputError("the data cannot be renormalised to 50 ohm", Origin(name)) from None


def _ascending(name: str, frequency: Reals, s: Complexes, lines: Sequence[int]) -> tuple[NDArray[np.intp], list[str]]:
    """The points to keep, in order. Repeats that differ by more than trace noise leave no right choice."""
    order = np.argsort(frequency, kind="stable")
    notes = ["the frequencies were out of order and are sorted"] if np.any(np.diff(frequency) < 0) else []
    repeated = np.diff(frequency[order]) <= _ROUNDING * frequency[order][1:]
    for first, again in zip(order[:-1][repeated], order[1:][repeated], strict=True):
        if not np.allclose(s[first], s[again], rtol=1e-3, atol=1e-5):
            also = f" (also on line {lines[first]})" if lines else ""
            fault = f"{frequency_text(frequency[again])} is given twice with different values{also}: keep one"
            raise InputError(fault, _place(name, lines, again))
    if repeated.any():
        twice = listing(map(frequency_text, np.unique(frequency[order][1:][repeated])), 3)
        notes.append(f"duplicate points at {twice} agree; the first of each is kept")
    return order[np.r_[True, ~repeated]], notes


def _coarse_intervals(
    frequency: Reals, entry: Complexes, transmission: bool
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each interval of the grid: is the phase of this entry doubtful across it, and is it hopeless?"""
    step = np.angle(entry[1:] * entry[:-1].conj(), deg=True)
    size = np.minimum(np.abs(entry[1:]), np.abs(entry[:-1]))
    strong = size >= _SIGNIFICANT
    if not transmission:
        return strong & (np.abs(step) > _COARSE_DEGREES), np.zeros_like(strong)
    strong |= size > max(0.7 * np.abs(entry).max(), 1e-6)  # flat, as in a large attenuator: not noise
    # Delay makes phase fall, so a steady rise is a fall of more than half a turn.
    lost = strong & ((step < -_HOPELESS_DEGREES) | (step > _COARSE_DEGREES))
    lost &= size > 0.6 * np.maximum(np.abs(entry[1:]), np.abs(entry[:-1]))  # not on the flank of a null
    coarse = strong & (np.abs(step) > _COARSE_DEGREES)
    if strong.any() and np.median(step[strong]) > 2:
        coarse |= strong & (step > 2)
    width = np.diff(frequency)
    clear = np.flatnonzero(strong & (step < -10) & (step > -120))
    if clear.size:  # on an uneven grid, the delay seen in the narrow intervals exposes whole turns
        finest = clear[np.argsort(width[clear])[:5]]
        coarse |= strong & (width * np.median(-step[finest] / width[finest]) > 180)
    # One jump on its own is a null. Noise jumps too, so only a strong or steady entry is refused.
    beside = np.r_[False, lost[:-1]] | np.r_[lost[1:], False] | (len(lost) == 1)
    steady = np.all(size > 0.5 * np.abs(entry).max()) and np.ptp(np.abs(step)) < 30
    return coarse, lost & beside & ((size >= _SIGNIFICANT) | (steady and len(lost) > 2))
