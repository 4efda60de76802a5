"""A reduced network that is linear in some variables. Its matrix is, and not S, so resonances move."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stripwright.base.arrays import Complexes, Floats, single
from stripwright.base.constants import ETA0
from stripwright.layout.board.model import Chip
from stripwright.layout.lines.multiconductor import drift
from stripwright.sim.fullwave.cores import each
from stripwright.sim.fullwave.parametric.slopes import Slope, Term
from stripwright.sim.fullwave.reduced import TERMINATION, Material, beyond_series
from stripwright.sim.fullwave.sweep import Swept
from stripwright.sim.fullwave.walls import HERTZ
from stripwright.substrates.model import Substrate

ELASTANCE, SQUARES, PLATED, CHIP_ELASTANCE, CHIP_OHMS = range(
    -5, 0
)  # the matrices that follow those of the anchors
_SNAPSHOTS = 10  # boards that are solved at each frequency, to find the few currents that all others need
_NEGLIGIBLE = 0.01  # of a current; its square is the error in S
_FREQUENCIES_AT_ONCE = 8


@dataclass
class Linear:
    swept: Swept
    drives: Floats  # (current, drive)
    matrices: np.ndarray  # (variable, term, current, current)
    others: list[tuple[int, float, Term]] = field(default_factory=list)  # variables, factors and terms

    @classmethod
    def of(cls, swept: Swept, drives: Floats, count: int) -> "Linear":
        terms = len(swept.kernels.anchors.nodes) - ELASTANCE
        return cls(swept, drives, np.zeros((count, terms, len(drives), len(drives)), np.float32))

    def add(self, variable: int, slope: Slope, factor: float) -> None:
        own = self.matrices[variable]
        own[:CHIP_ELASTANCE] += single(factor) * np.array(
            [*slope.inductance, slope.elastance, *slope.squares]
        )
        self.others += [(variable, factor, term) for term in slope.others]

    def add_loss(self, variable: int, slope: Slope, factor: float) -> None:
        """`slope` is that of the permittivities, each by the share that its loss tangent gains."""
        band, anchors = self.swept.kernels.band, self.swept.kernels.anchors

        def term(k: Floats, lossy: bool) -> Complexes:
            found = (
                np.tensordot(anchors.weights(k), slope.inductance, 1)
                - slope.elastance / k[:, None, None] ** 2
            )
            return found * drift(band.substrate, k * HERTZ, band.held_at, lossy)[:, None, None]

        self.others.append((variable, factor, term))

    def add_strays(self, variable: int, parts: tuple[Chip, Chip], through: Floats, factor: float) -> None:
        """For all but the series R, L and C, as a part becomes another."""

        def term(k: Floats, lossy: bool) -> Complexes:
            ohms = beyond_series(parts, parts, k * HERTZ, lossy) - [lossy * part.ohm for part in parts]
            return np.multiply.outer((ohms[:, 1] - ohms[:, 0]) / (1j * k * ETA0), through)

        self.others.append((variable, factor, term))

    def add_metal(self, variable: int, substrate: Substrate, factor: float) -> None:
        """For its surface impedance, and for any resonance of a box on that substrate."""

        def term(k: Floats, lossy: bool) -> Complexes:
            blocks = []
            for model, material in zip(self.swept.models, self._materials, strict=True):
                other = replace(material, band=replace(material.band, substrate=substrate))
                change = (other.factors(k, lossy) - material.factors(k, lossy))[:, :2]
                blocks.append(np.tensordot(change, material.matrices[:2], 1))
                if box := model.resonant:
                    moved = replace(box, spectrum=replace(box.spectrum, substrate=substrate))
                    blocks[-1] += moved.inductance(k, True) - box.inductance(k, True)
            return _side_by_side(blocks)

        self.others.append((variable, factor, term))

    @property
    def _materials(self) -> list[Material]:
        return [model.material for model in self.swept.models if model.material]

    @cached_property
    def _filling(self) -> float:
        """The slope of P with er, over P. A change in P is taken to have the same share of dielectric."""
        slope = sum(np.trace(material.elastance_slope) for material in self._materials)
        return float(slope / sum(np.trace(model.elastance) for model in self.swept.models))

    def _factors(self, k: Floats, lossy: bool) -> Complexes:
        (metal, finish, dielectric), ohms = (
            self._materials[0].factors(k, lossy).T[:3],
            lossy / (1j * k * ETA0),
        )
        weights = self.swept.kernels.anchors.weights(k)
        return np.column_stack([weights, self._filling * dielectric - k**-2, metal, finish, -(k**-2), ohms])

    def nominal(self, k: Floats, lossy: bool) -> Complexes:
        return _side_by_side([model.systems(k, lossy) for model in self.swept.models])

    def changes(self, points: Floats, k: Floats, lossy: bool) -> Complexes:
        """Of the matrix, as (point, wavenumber, current, current)."""
        used, size = np.flatnonzero(points.any(axis=0)), len(self.drives)
        matrices = np.tensordot(points[:, used], self.matrices[used], 1).reshape(len(points), -1, size**2)
        factors = self._factors(k, lossy)
        found = np.empty((len(points), len(k), size, size), complex)
        found.real, found.imag = (
            (own @ matrices).reshape(found.shape) for own in (factors.real, factors.imag)
        )
        for variable, factor, term in self.others:
            if (rows := np.flatnonzero(points[:, variable])).size:
                found[rows] += factor * np.multiply.outer(points[rows, variable], term(k, lossy))
        return found

    @cached_property
    def _blocks(self) -> list[slice]:
        """The even and the odd currents are solved apart, unless a variable joins them."""
        even = len(self.swept.models[0].drives)
        is_one = even == len(self.drives) or self.matrices[..., :even, even:].any()
        return [slice(None)] if is_one else [slice(None, even), slice(even, None)]

    def _solved(self, systems: Complexes) -> Complexes:
        return np.concatenate(
            [np.linalg.solve(systems[..., own, own], self.drives[own]) for own in self._blocks], axis=-2
        )

    def currents(self, x: Floats, k: Floats, lossy: bool, nominal: Complexes) -> Complexes:
        return self._solved(nominal + self.changes(x[None], k, lossy)[0] if x.any() else nominal)

    def scattering(self, currents: Complexes, k: Floats) -> Complexes:
        """Between the drives, referred to their termination."""
        return _scattering(self.drives.T @ currents, k)

    def slopes(self, currents: Complexes, k: Floats, lossy: bool) -> Complexes:
        """Of `scattering`, as (variable, wavenumber, drive, drive). The network is its own adjoint."""
        count, _, size, _ = self.matrices.shape
        weighted = np.einsum("ft,fid->tifd", self._factors(k, lossy), currents).astype(
            np.complex64, order="C"
        )
        columns = weighted.view(np.float32).reshape(-1, 2 * currents[:, 0].size)
        # The matrices are symmetric, so one product sums over both their terms and their rows.
        fields = self.matrices.reshape(count, -1, size).swapaxes(1, 2) @ columns
        fields = fields.view(np.complex64).reshape(count, size, len(k), -1).swapaxes(1, 2)
        left = currents.swapaxes(1, 2)
        found = left @ fields
        for variable, factor, term in self.others:
            found[variable] += factor * left @ term(k, lossy) @ currents
        return found * (2 * TERMINATION / (1j * k * ETA0))[:, None, None]

    def within(self, corners: Floats, k: Floats, lossy: bool) -> Callable[[Floats], Complexes]:
        """`scattering` for many points among these corners. Each frequency needs only a few currents."""
        corners = np.vstack([0 * corners[0], corners[:_SNAPSHOTS]])

        def reduced(own: Floats) -> tuple[Complexes, Complexes, Floats]:
            nominal = self.nominal(own, lossy)
            changes = self.changes(np.eye(len(self.matrices)), own, lossy)
            currents = self._solved(nominal + np.tensordot(corners, changes.view(float), 1).view(complex))
            currents /= np.linalg.norm(currents, axis=2, keepdims=True)
            currents[0] /= _NEGLIGIBLE**2  # the nominal board stays exact
            snapshots = (
                np.ascontiguousarray(currents.transpose(1, 2, 0, 3))
                .view(float)
                .reshape(len(own), len(self.drives), -1)
            )
            vectors, sizes, _ = np.linalg.svd(snapshots, full_matrices=False)
            basis = vectors[..., : (sizes > _NEGLIGIBLE).sum(axis=1).max()]
            left = basis.swapaxes(1, 2)

            def projected(matrices: Complexes) -> Complexes:  # they are symmetric, and the basis is real
                half = np.ascontiguousarray((left @ matrices.view(float)).view(complex).swapaxes(-1, -2))
                return (left @ half.view(float)).view(complex)

            return (
                projected(nominal),
                np.ascontiguousarray(projected(changes).swapaxes(0, 1)),
                left @ self.drives,
            )

        parts = each(reduced, np.array_split(k, 1 + len(k) // _FREQUENCIES_AT_ONCE))

        def scattering(points: Floats) -> Complexes:
            def solved(part: tuple[Complexes, Complexes, Floats]) -> Complexes:
                nominal, changes, drives = part
                systems = points @ changes.reshape(*changes.shape[:2], nominal[0].size).view(float)
                systems = systems.view(complex).reshape(len(nominal), len(points), *nominal.shape[1:])
                systems += nominal[:, None]
                return np.asarray(drives.swapaxes(1, 2)[:, None] @ np.linalg.solve(systems, drives[:, None]))

            return _scattering(np.concatenate(each(solved, parts)).swapaxes(0, 1), k)

        return scattering


def _scattering(products: Complexes, k: Floats) -> Complexes:
    return np.eye(products.shape[-1]) - 2 * TERMINATION / (1j * k * ETA0)[:, None, None] * products


def _side_by_side(blocks: list[Complexes]) -> Complexes:
    """On the diagonal."""
    if len(blocks) == 1:
        return blocks[0]
    even, size = blocks[0].shape[-1], sum(own.shape[-1] for own in blocks)
    found = np.zeros((len(blocks[0]), size, size), complex)
    found[:, :even, :even], found[:, even:, even:] = blocks
    return found
