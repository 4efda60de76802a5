"""What the optimiser lowers: how far a response, and boards within its tolerances, are from their limits.

Each limit is read as a complex number that is nearly linear in the dimensions, such as S11/S21, and that has
a size of 1 on the limit. So an excess of 0.1 is a tenth more reflection, or 0.9 dB less rejection.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.deviations import at_each_temperature, draw
from stripwright.synth.coverage import merged
from stripwright.synth.limits import Limit, spanning, stencil
from stripwright.synth.specification import Entry, ripple_factor

_BOARDS, _SEED = 64, 2  # another seed than that of the trials that report the yield
_WIDER = 1.05  # times the tolerances, since so few boards reach no corner
_PAIRED = 11  # frequencies, between each two of which a spread is held
_PER_NEPER = {"level": 3.0, "phase": 20.0}  # dB and degrees, for a ratio: about a usual balance's own size
_OF_RANGES = ("reject", "require")  # the kinds whose bands are no passbands
_STOP_STEP, _FEWEST, _MOST = 0.009, 7, 120  # outside the passband: of the frequency, and counts of points


@dataclass(frozen=True)
class Priority:
    """Each board or limit costs `weight` for a unit of its worst excess."""

    weight: float
    spare: float  # by which it should be within the limit
    sharpness: float  # excesses within about its inverse of the worst count too
    saturation: float = (
        1.0  # beyond this excess the cost grows ever more slowly: what is hopeless pulls little
    )


# A board with a seventh too much reflection then costs its share of 1, so 0.01 is about a point of yield.
_OF_BOARDS = Priority(8.0 / _BOARDS, 0.0, 40.0, 0.3)
Demand = tuple[Limit, Priority]


def reading(limit: Limit, entry: Entry, f: Floats, s: Complexes) -> np.ndarray:
    """The first of several responses is the nominal one."""
    if limit.in_band and limit.is_floor:
        return limit.wave(f, s, entry) * 10 ** (limit.bound / 20)
    if limit.in_band:
        return np.maximum(limit.values(f, s, entry), -np.inf if limit.is_two_sided else 0) / limit.bound + 0j
    wave, path = s[..., entry[0], entry[1]], s[..., limit.path[0], 0] + 1e-100
    if limit.is_spread:
        return limit.values(f, s, entry) / limit.bound + 0j
    if limit.quantity == "mismatch":
        found = s[..., 0, 0] / path / ripple_factor(limit.bound)
        return 1 / found if limit.is_floor else found
    if (most := limit.ceiling) is None:
        values = limit.values(f, s, entry)
        if limit.quantity == "loss" or (limit.is_floor and not limit.over and limit.unit == "dB"):
            return np.sqrt(np.abs(1 / (np.abs(wave) ** 2 + 1e-30) - 1)) / ripple_factor(abs(limit.bound)) + 0j
        beyond = (values - limit.bound) * (-1 if limit.is_floor else 1) / _PER_NEPER[limit.quantity]
        return np.maximum(beyond, 0) + np.exp(np.minimum(beyond, 0)) + 0j
    if limit.is_of_passband:  # without loss this is S11/S21
        if limit.kind == "require":
            waves = np.delete(s[..., entry[1]], entry[1], axis=-1)
            path = waves[..., np.abs(waves).reshape(-1, waves.shape[-1]).sum(axis=0).argmax()] + 1e-100
        passed = np.sqrt(np.maximum(1 - np.abs(wave) ** 2, 1e-9) / (1 - most**2))
        return wave * np.abs(path) / path / passed / most
    return _with_peaks(wave) / most + 0j


def _with_peaks(wave: Complexes) -> Floats:
    """Its size. A sharp resonance slips between frequencies as it is tuned, so its height is read instead.

    Through a resonance 1/S21 runs along a straight line, which gives that height from any two points.
    """
    found, own = np.abs(wave), np.abs(wave).reshape(-1, wave.shape[-1])[0]
    tops = 1 + np.flatnonzero((own[1:-1] > own[:-2]) & (own[1:-1] > own[2:]))
    first = 1 / wave[..., tops]
    run = 1 / wave[..., tops + np.where(own[tops + 1] > own[tops - 1], 1, -1)] - first
    nearest = 1 / np.abs(first + run * np.clip(-(first / run).real, 0, 1))
    found[..., tops] = np.minimum(nearest, 1)
    return found


class Cost:
    """`passing` are frequencies that resolve the passbands, and any others that are known to matter.

    A board of the `batch` is the response, moved in frequency, plus what else its tolerances did to the
    design that the batch is of. So the boards cost no further solution as the dimensions move.
    """

    def __init__(
        self, demands: Sequence[Demand], passing: Floats, batch: Batch | None, of_boards: Sequence[Limit]
    ) -> None:
        points = _boards(batch) if batch else np.zeros((0, 0))
        scales = 1 + batch.shift(points) if batch else np.ones(0)
        self._limits = [*(limit for limit, _ in demands), *of_boards]
        self.frequencies = _frequencies(self._limits, passing, float(np.abs(np.log(scales)).max(initial=0)))
        self._pieces = [*self._each_piece(len(demands), scales)]
        self.size = sum(len(own) for *_, own in self._pieces)
        self.priorities = [*(priority for _, priority in demands), *[_OF_BOARDS] * len(points)]
        self._rows, groups, boards = self._sampling(len(demands), scales)
        self._offsets = np.zeros(len(groups), complex)
        if batch:
            every = merged(*self.frequencies.values())
            found = batch.sweeps(np.vstack([batch.origin, points]), every, aligned=True)
            sweeps = {
                flag: (found.lossless if flag else found.s)[:, np.searchsorted(every, f * (1 - 1e-8))]
                for flag, f in self.frequencies.items()
            }
            changes = (readings := self.readings(sweeps)) - readings[0]
            entries = self._rows.tocoo()
            shares = entries.data * changes[1 + boards[entries.row], entries.col]
            np.add.at(self._offsets, entries.row, shares)
        self._groups, self._starts = groups, np.flatnonzero(np.diff(groups, prepend=-1))
        self._is_passing = np.array([limit.is_of_passband for limit, _ in demands] + [False] * len(points))[
            groups
        ]

    def _each_piece(self, nominal: int, scales: Floats) -> Iterator[tuple[int, Entry, int, np.ndarray]]:
        """For each limit, entry and band, the places of its readings among the frequencies."""
        for number, limit in enumerate(self._limits):
            f = self.frequencies[limit.quantity == "mismatch"]
            most, least = (scales.max(), scales.min()) if number >= nominal else (1.0, 1.0)
            for entry in limit.entries:
                for k, (low, high) in enumerate(limit.bands):
                    yield number, entry, k, spanning(f, (low / max(most, 1), high / min(least, 1)))

    def _sampling(self, nominal: int, scales: Floats) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        """From the readings to all that must be under 1, with the cost and the board that each belongs to."""
        blocks: dict[tuple[int, int], list[tuple[np.ndarray, np.ndarray, Floats]]] = {}
        first = 0
        for number, _, k, own in self._pieces:
            limit = self._limits[number]
            f = self.frequencies[limit.quantity == "mismatch"][own]
            for board, scale in enumerate(scales) if number >= nominal else [(-1, 1.0)]:
                band = np.array(limit.bands[k]) / (1.0 if limit.skirts else scale)
                at = np.unique(f.clip(*band))
                at = np.linspace(at[0], at[-1], _PAIRED) if limit.is_spread else at
                below, above, share = stencil(at, f)
                blocks.setdefault((board, number), []).append((first + below, first + above, share))
            first += len(own)
        places, weights, owners = [], [], []
        for (board, number), own_blocks in sorted(blocks.items()):
            below, above, share = map(np.concatenate, zip(*own_blocks, strict=True))
            place, weight = np.column_stack([below, above]), np.column_stack([1 - share, share])
            is_spread = self._limits[number].is_spread
            one, other = np.triu_indices(len(place), 1) if is_spread else [np.arange(len(place))] * 2
            places.append(np.hstack([place[one], place[other]]))
            weights.append(np.hstack([weight[one], -weight[other] * is_spread]))
            owners.append(np.tile([number if board < 0 else nominal + board, board], (len(one), 1)))
        data, columns = np.vstack(weights), np.vstack(places)
        rows = sparse.csr_array((data.ravel(), columns.ravel(), 4 * np.arange(len(data) + 1)))
        rows.resize((len(data), self.size))
        rows.eliminate_zeros()
        return rows, *np.vstack(owners).T

    def readings(self, sweeps: Mapping[bool, Complexes]) -> Complexes:
        """`sweeps` are on `frequencies`, by whether they are without loss."""
        found = []
        for number, entry, _, own in self._pieces:
            flag = (limit := self._limits[number]).quantity == "mismatch"
            found.append(reading(limit, entry, self.frequencies[flag][own], sweeps[flag][..., own, :, :]))
        return np.concatenate(found, axis=-1)

    def mismatch(self, readings: Complexes) -> float:
        """A measure of the passband that still has a slope when it is far out of tune."""
        sizes = np.abs(self._rows @ readings)[self._is_passing]
        return float(np.log1p(sizes**2).sum() / max(len(sizes), 1))

    def distance(self, readings: Complexes) -> float:
        """From all the limits alike, by the mean excess over each. It is none once they are met."""
        beyond = np.log(np.maximum(np.abs(self._rows @ readings), 1))
        return float((np.add.reduceat(beyond, self._starts) / np.diff([*self._starts, len(beyond)])).sum())

    def of(self, readings: Complexes, sharpest: float = np.inf) -> tuple[float, Complexes]:
        """With its gradient. Each worst excess is smoothed, as Kreisselmeier and Steinhauser (1979) do."""
        weight, spare, sharpness, saturation = self._priorities
        sharpness, groups, starts = np.minimum(sharpness, sharpest), self._groups, self._starts
        values = self._rows @ readings + self._offsets
        sizes = np.abs(values) + 1e-12
        exponents = sharpness[groups] * (excess(sizes) + spare[groups])
        top = np.maximum(np.maximum.reduceat(exponents, starts), 0)
        terms = np.exp(np.maximum(exponents - top[groups], -40))
        totals = np.add.reduceat(terms, starts) + np.exp(-top)
        beyond = (top + np.log(totals)) / sharpness / saturation
        pulls = (weight / (1 + beyond) / totals)[groups] * terms / np.maximum(sizes, 1) / sizes
        return float(weight * saturation @ np.log1p(beyond)), self._columns @ (pulls * values)

    @cached_property
    def _priorities(self) -> Floats:
        return np.array([astuple(each) for each in self.priorities]).T

    @cached_property
    def _columns(self) -> sparse.csr_array:
        return self._rows.T.tocsr()


def excess(sizes: Floats) -> Floats:
    """Linear within the limit, so that a null is finite, and in nepers beyond it."""
    return np.minimum(sizes - 1, 0) + np.log(np.maximum(sizes, 1))


def _boards(batch: Batch) -> Floats:
    """In opposite pairs, so that they lean to neither side."""
    half = _WIDER * draw(_BOARDS // 2, len(batch.variables), _SEED)
    ends = at_each_temperature(batch.variables, np.vstack([half, -half]))
    return ends[np.arange(_BOARDS) % len(ends), np.arange(_BOARDS)]


def _frequencies(limits: Sequence[Limit], passing: Floats, reach: float) -> dict[bool, Floats]:
    """Those with loss and those without, if any are needed. A board's band may lie `reach` away."""
    found, beside = {}, np.exp(reach * np.linspace(-1, 1, 9))
    for flag in (False, True):
        own = [each for each in limits if (each.quantity == "mismatch") == flag]
        parts = []
        for low, high, is_passband in {
            (*band, each.kind not in _OF_RANGES) for each in own for band in each.bands
        }:
            inside = passing[(passing >= low) & (passing <= high)]
            start = low or (inside[0] if is_passband else high / 4)
            if not is_passband:
                count = int(np.clip(np.log(high / start) / _STOP_STEP, _FEWEST, _MOST))
                parts.append(np.geomspace(start, high, count))
            parts += [inside, high * beside, start * beside if low else np.array([start])]
        if parts:
            found[flag] = merged(*parts)
    return found
