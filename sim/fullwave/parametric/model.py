"""The response of boards near one that was solved, and its derivatives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.fullwave.cores import sharing_cores
from stripwright.sim.fullwave.parametric.linear import Linear
from stripwright.sim.fullwave.ports import de_embed, passive
from stripwright.sim.fullwave.solve import FullWave
from stripwright.sim.sweep import Response

_SMALL = 1e-6  # in S: the step of a difference through the de-embedding
_SAMPLED = 41  # frequencies at which the variables' strength is found

ChainSlopes = Callable[[Floats, bool], Complexes]  # shaped (A to D, variable, wavenumber)


@dataclass(frozen=True)
class Parametric:
    """A point holds each variable's change from the board that was solved, in the unit of its step's size."""

    solution: FullWave
    network: Linear  # its variables are the points', and then the inverse of each capacitance that varies
    chains: Sequence[ChainSlopes]  # for each port
    farads: Floats  # those capacitances
    farad_slopes: Floats  # (variable, capacitance)
    strains: Floats  # for each variable: the most that one unit changes any current's energy, as a share

    def _coefficients(self, points: Floats) -> Floats:
        """A part's value enters exactly, however far it moves."""
        return np.concatenate(
            [points, 1 / (self.farads + points @ self.farad_slopes) - 1 / self.farads], axis=-1
        )

    def _de_embedding(self, k: Floats, lossy: bool) -> Callable[[Floats, Complexes], Complexes]:
        sources, impedance = self.solution.sources, self.solution.board.impedance
        chains = {id(own): own.chain(k, lossy) for own in {id(own): own for own in sources}.values()}
        slopes = {own: own(k, lossy) for own in set(self.chains)}

        def at_ports(points: Floats, raw: Complexes) -> Complexes:
            moved = [
                chains[id(source)][:, None] + points @ slopes[own]
                for source, own in zip(sources, self.chains, strict=True)
            ]
            return de_embed(raw, moved, impedance)

        return at_ports

    def at(self, point: Floats, frequencies: Floats, lossless: bool = False) -> Complexes:
        """S at any frequencies within the band that was swept."""
        return self.following(frequencies, lossless)(np.asarray(point, float))[0]

    def derivatives(self, frequencies: Floats, lossless: bool = False) -> Complexes:
        """Of S at the board that was solved, shaped (variable, frequency, port, port)."""
        return self.following(frequencies, lossless)(0 * self.strains)[1]()

    @sharing_cores()
    def following(self, frequencies: Floats, lossless: bool = False) -> Response:
        k, lossy, count = self.solution.wavenumber * frequencies, not lossless, len(self.strains)
        network, nominal, at_ports = (
            self.network,
            self.network.nominal(k, lossy),
            self._de_embedding(k, lossy),
        )

        @sharing_cores()
        def response(point: Floats) -> tuple[Complexes, Callable[[], Complexes]]:
            currents = network.currents(self._coefficients(point), k, lossy, nominal)
            raw = network.scattering(currents, k)
            s = at_ports(point[None], raw)[0]

            @sharing_cores()
            def derivatives() -> Complexes:
                slopes, farads = network.slopes(currents, k, lossy), self.farads + point @ self.farad_slopes
                slopes = slopes[:count] - np.tensordot(self.farad_slopes / farads**2, slopes[count:], 1)
                sizes = np.maximum(np.abs(slopes).max(axis=(1, 2, 3), initial=0), self.strains + 1e-300)
                steps = (_SMALL / sizes)[:, None, None, None]
                return (at_ports(point + np.diag(steps.ravel()), raw + steps * slopes) - s) / steps

            return passive(s), derivatives

        return response

    @sharing_cores()
    def within(
        self, reach: Floats, frequencies: Floats, lossless: bool = False
    ) -> Callable[[Floats], Complexes]:
        """`at` for many points, none of which goes beyond `reach`. S is (point, frequency, port, port)."""
        k, corners = (
            self.solution.wavenumber * frequencies,
            np.random.default_rng(0).choice([-1, 1], (32, len(reach))) * reach,
        )
        scattering = self.network.within(self._coefficients(corners), k, not lossless)
        at_ports, nominal = self._de_embedding(k, not lossless), np.zeros((1, len(reach)))
        untrimmed = at_ports(nominal, scattering(self._coefficients(nominal)))[0]
        trim = passive(untrimmed) - untrimmed  # the ports' error, which all share

        @sharing_cores()
        def at(points: Floats) -> Complexes:
            return at_ports(points, scattering(self._coefficients(points))) + trim

        return at

    @cached_property
    def _strengths(self) -> Floats:
        f = self.solution.frequencies
        return np.abs(self.derivatives(f[:: 1 + len(f) // (4 * _SAMPLED)])).max(axis=(1, 2, 3))

    def error(self, point: Floats) -> float:
        """An estimate, in any S-parameter: the first order, times the share by which the matrix changes."""
        return float(np.linalg.norm(self._strengths * point) * np.linalg.norm(self.strains * point))
