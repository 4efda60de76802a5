"""The derivatives of a sweep's reduced matrix. The fields are found once, and contracted for each variable.

A matrix here is between the even and the odd currents together. A move that the image shares joins those of
one parity, and one that it opposes joins the two.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag
from scipy.spatial import KDTree

from stripwright.base.arrays import Complexes, Floats, single
from stripwright.sim.fullwave.cells import Cells
from stripwright.sim.fullwave.couplings import OF_VARIANCE
from stripwright.sim.fullwave.edge_cells import edge_potentials
from stripwright.sim.fullwave.gaussians import rates_for
from stripwright.sim.fullwave.modes import Modes, mode_fields
from stripwright.sim.fullwave.parametric.distant import distances, distant_fields
from stripwright.sim.fullwave.parametric.metal import MetalLoss
from stripwright.sim.fullwave.parametric.morph import Deformation
from stripwright.sim.fullwave.parametric.near import near_fields, static_weights
from stripwright.sim.fullwave.parametric.sources import CHARGE, Sources, X, Y
from stripwright.sim.fullwave.sommerfeld import Tables
from stripwright.sim.fullwave.spectra import BETWEEN, CURRENT, post_inductance
from stripwright.sim.fullwave.sweep import Swept
from stripwright.substrates.stack import Stack

Term = Callable[[Floats, bool], Complexes]  # of L - P/k², from the wavenumbers and whether there is loss
_SMALL = 1e-4  # of a cell: the step of a difference in double precision
_ASIDE = 1e-3  # of a box's reach: that of its modes' shapes, which have single precision


@dataclass(frozen=True)
class Slope:
    inductance: np.ndarray  # at each anchor
    elastance: np.ndarray
    squares: np.ndarray  # on all metal, and under a finish
    others: tuple[Term, ...] = ()


class Slopes:
    """`stacks` are the pairs between which `by_stack` will be asked."""

    def __init__(self, swept: Swept, stacks: list[tuple[Stack, Stack]]) -> None:
        self.swept, self._stacks, self._sources = swept, stacks, Sources.of(swept)
        self._stack, self._anchors = swept.kernels.band.stack, swept.kernels.anchors
        self._near = near_fields(swept, self._sources, stacks)
        self._metal = MetalLoss(swept, self._sources, self._near)
        self.alike = np.equal.outer(self._sources.parities, self._sources.parities)

    def _with_posts(self, anchors: Tables, stack: Stack) -> np.ndarray:
        """The anchors' values, with the part of the posts' inductance that they leave out."""
        values, apart = anchors.values.copy(), distances(anchors)
        singular = post_inductance(np.maximum(apart, apart[1]), stack)
        for side, height in enumerate([stack.depth, stack.headroom][: self.swept.nets[0].sides], 1):
            values[:, BETWEEN[side, side], :-1] += single(height * singular[:-1])
        return values

    def _far_statics(self, stack: Stack) -> np.ndarray:
        """Between slices that are not neighbours, as in statics.py: a table of current and one of charge."""
        rates, values = (
            rates_for(self._stack.depth, self._stack),
            np.zeros((2, *self._anchors.values.shape[1:]), np.float32),
        )
        gaussians = np.exp(-np.minimum(np.outer(rates, distances(self._anchors)) ** 2, 50))
        for table, kernel, kind in zip(values, (CURRENT, BETWEEN[0, 0]), (X, CHARGE), strict=True):
            sheets = static_weights(rates, kind, stack)
            table[kernel] = np.array([1, -1, 0.25][: len(sheets)]) @ sheets @ gaussians
        return values

    def _distant(
        self, smooth: np.ndarray, far: Callable[[], np.ndarray], with_gradients: bool
    ) -> list[np.ndarray]:
        """As `distant_fields`, for L at each anchor and then for P."""
        mesh, slices, sources = self.swept.mesh, self.swept.slices, self._sources
        tables = replace(self._anchors, values=np.concatenate([smooth, 0 * smooth[:1]]))
        found = distant_fields(mesh, sources, tables, with_gradients)
        if slices:
            numbers = np.empty(len(slices.order), int)
            numbers[slices.order] = np.repeat(np.arange(len(slices.starts) - 1), np.diff(slices.starts))
            beyond = distant_fields(mesh, sources, replace(tables, values=far()), with_gradients, numbers)
            for own, (inductance, elastance) in zip(found, beyond, strict=True):
                own[:-1] += inductance
                own[-1] += elastance
        return found

    @cached_property
    def _fields(self) -> list[np.ndarray]:
        found = self._distant(
            self._with_posts(self._anchors, self._stack), partial(self._far_statics, self._stack), True
        )
        for kind in (X, Y):
            found[kind][:-1, 0] += self._near.statics[kind].fields[0, 0]
        for modes, columns, shapes in self._mode_shapes:
            driven = self._driven(modes)
            for number, table in enumerate(modes.tables.at(self._anchors.nodes)):
                for own, shape, field in zip(found, shapes, mode_fields(table, driven), strict=True):
                    own[number, :, :, columns] += shape.swapaxes(1, 2) @ field
        return found

    def prepare_for_motions(self) -> None:
        """The fields take all the cores, so they are found before the variables share those."""
        _ = self._fields, self._arms

    def _driven(self, waves: Modes) -> np.ndarray:
        return waves.sources(self.swept.nets[waves.parity], self.swept.bases[waves.parity])

    @cached_property
    def _mode_shapes(self) -> list[tuple[Modes, slice, list[np.ndarray]]]:
        """For each parity of a box: its columns, and for each kind the modes as (part, mode, point)."""
        found, first, step = [], 0, _ASIDE * self._anchors.reach
        for modes, basis in zip(self.swept.long_waves, self.swept.bases, strict=True):
            if isinstance(modes, Modes):
                here, right, left, up, down = (
                    modes.shapes(step * np.array(way)) for way in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
                )
                blur = single(-OF_VARIANCE / 4 * modes.spectrum.q**2)[:, None]
                shapes = [
                    np.array(
                        [
                            here[k],
                            (right[k] - left[k]) / (2 * step),
                            (up[k] - down[k]) / (2 * step),
                            blur * here[k],
                        ],
                        np.float32,
                    )
                    for k in (0, 1, 2, 3, 3)[: len(self._sources.kinds)]
                ]
                found.append((modes, slice(first, first + basis.shape[1]), shapes))
            first += basis.shape[1]
        return found

    @cached_property
    def _arms(self) -> list[tuple[sparse.coo_array, np.ndarray]]:
        """For each parity, each unknown's flux out of each cell, and the face or post at which it flows."""
        mesh, found = self.swept.mesh, []
        faces = KDTree(mesh.cells.faces.middle)
        for net in self.swept.nets:
            flux = net.outflow.tocoo()
            arms = (
                np.column_stack([rows[flux.row, flux.col] for rows, _ in net.moments[:2]])
                / flux.data[:, None]
            )
            post = flux.col - net.size + len(mesh.posts.at)
            where = faces.query(mesh.cells.centre[flux.row] + arms)[1]
            found.append((flux, np.where(post >= 0, faces.n + post, where)))
        return found

    def _moments(self, change: Deformation, posts: Floats) -> list[np.ndarray]:
        """How each cell's current moment changes along x and y, while the currents through its faces stay."""
        moves = np.vstack([change.faces, posts])

        def along(axis: int, flux: sparse.coo_array, where: np.ndarray) -> sparse.coo_array:
            arms = moves[where, axis] - change.centre[flux.row, axis]
            return sparse.coo_array((flux.data * arms, flux.coords), flux.shape)

        halves = list(zip(self._arms, self.swept.bases, strict=True))
        return [single(np.hstack([along(axis, *arms) @ basis for arms, basis in halves])) for axis in (X, Y)]

    def reshaped(self, change: Deformation, size: float, copper: float) -> Cells:
        cells = self.swept.mesh.cells
        return cells.reshaped(
            cells.centre + size * change.centre,
            cells.variance + size * change.variance,
            cells.area + size * change.area,
            copper,
        )

    def by_motion(self, change: Deformation, posts: Floats, parity: int, thickening: float = 0.0) -> Slope:
        cells, stack, kinds, near = self.swept.mesh.cells, self._stack, self._sources.kinds, self._near
        largest = max(
            np.abs(change.variance / cells.variance).max(), abs(thickening) / (stack.copper or 1), 1e-9
        )
        size = _SMALL / max(largest, np.abs(change.centre).max() / self._anchors.reach)
        copper = stack.copper + size * thickening
        moved = self.reshaped(change, size, copper)
        sides = single((moved.boxes - cells.boxes).transpose(2, 1, 0).reshape(4, -1) / size)
        of_cells, of_posts = (
            single([*change.centre.T, change.variance.sum(axis=1)]),
            single([*posts.T, 0 * posts[:, 0]]),
        )
        moments = self._moments(change, posts)

        def contracted(fields: list[np.ndarray]) -> np.ndarray:
            """`fields` are by kind, each (table, part, point, column)."""
            total = sum(moments[kind].T @ fields[kind][:, 0] for kind in (X, Y))
            for kind, own in enumerate(fields):
                moves = of_cells if kind <= CHARGE else of_posts
                total = total + kinds[kind].T @ np.einsum("tpic,pi->tic", own[:, 1:], moves)
            return np.asarray(total)

        static = {kind: own.energy(own.moved(sides)) for kind, own in near.statics.items()}
        distant = contracted(self._fields)
        elastance = static[CHARGE] + distant[-1]
        gain = (edge_potentials(moved, stack, False) - edge_potentials(cells, stack, False)) / size
        elastance += _on_own_cells(kinds[CHARGE], gain / 2)
        squares = self._metal.by_motion(moments, sides, moved, copper, size)
        kept = self.alike != bool(parity)
        others = []
        for modes, own, shapes in self._mode_shapes:
            if (is_resonant := modes.spectrum.is_resonant).any():
                # Each kind drives its own part of a mode, so the others' fields are none.
                alone = [
                    [
                        single(kind == k) * shape[:, is_resonant].swapaxes(1, 2)[None]
                        for k, shape in enumerate(shapes)
                    ]
                    for kind in range(len(shapes))
                ]
                gained = np.array([contracted(fields)[0].T for fields in alone])
                others.append(partial(self._resonant, modes, own, gained, kept))
        inductance, elastance, squares = (
            _symmetric(own) * kept for own in (distant[:-1] + static[X] + static[Y], elastance, squares)
        )
        return Slope(inductance, elastance, squares, tuple(others))

    def _resonant(
        self, modes: Modes, own: slice, gained: np.ndarray, kept: np.ndarray, k: Floats, lossy: bool
    ) -> Complexes:
        resonant = self.swept.models[modes.parity].resonant
        assert resonant
        fields = mode_fields(resonant.spectrum.exact(k, True), resonant.sources)
        found = np.zeros((len(k), *kept.shape), complex)
        found[..., own] = gained.reshape(-1, len(kept)).T @ fields.reshape(len(k), -1, fields.shape[-1])
        return _symmetric(found) * kept

    def by_stack(self, number: int, tables: Sequence[Tables]) -> Slope:
        """From the first of that pair of stacks to the second, with their tables. The copper's edges stay."""
        swept, stacks, kinds, cells = (
            self.swept,
            self._stacks[number],
            self._sources.kinds,
            self.swept.mesh.cells,
        )
        anchors = [own.anchors(len(self._anchors.nodes)) for own in tables]
        before, after = (self._with_posts(*pair) for pair in zip(anchors, stacks, strict=True))
        fields = self._distant(
            after - before, lambda: self._far_statics(stacks[1]) - self._far_statics(stacks[0]), False
        )
        distant = np.sum([own.T @ field[:, 0] for own, field in zip(kinds, fields, strict=True)], axis=0)
        static = {kind: own.energy(own.fields[1 + number]) for kind, own in self._near.statics.items()}
        elastance = static[CHARGE] + distant[-1]
        gain = edge_potentials(cells, stacks[1], False) - edge_potentials(cells, stacks[0], False)
        elastance += _on_own_cells(kinds[CHARGE], gain)
        # What the anchors leave over, and a box's modes.
        nodes, at_nodes = (
            swept.kernels.tables,
            self._anchors.weights(swept.kernels.tables.nodes).astype(np.float32),
        )
        rest = (
            tables[1].values
            - tables[0].values
            - np.tensordot(at_nodes, anchors[1].values - anchors[0].values, 1)
        )
        blocks = []
        for net, basis, waves in zip(swept.nets, swept.bases, swept.long_waves, strict=True):
            driven = waves.sources(net, basis)
            if isinstance(waves, Modes):
                rest = np.subtract(*(waves.spectrum.interpolated(nodes.nodes, own) for own in stacks[::-1]))
            found = (waves.fields(net, table, driven).reshape(-1, basis.shape[1]) for table in rest)
            blocks.append([driven.reshape(-1, basis.shape[1]).T @ own for own in found])
        long_waves = np.array([block_diag(*own) for own in zip(*blocks, strict=True)])
        return Slope(
            _symmetric(distant[:-1] + static[X] + static[Y]) / 2 * self.alike,
            _symmetric(elastance) / 2 * self.alike,
            _symmetric(self._metal.by_stack(number, *stacks)) * self.alike,
            (lambda k, lossy: np.tensordot(nodes.weights(k), _symmetric(long_waves) / 2, 1),),
        )


def _on_own_cells(charges: np.ndarray, gain: Floats) -> np.ndarray:
    return charges[gain != 0].T @ (single(gain[gain != 0])[:, None] * charges[gain != 0])


def _symmetric(rows: np.ndarray) -> np.ndarray:
    """A kernel's derivative by its row's cell, with that by its column's."""
    return rows + rows.swapaxes(-1, -2)
