"""Removes the sources from a result.

In the open, a source ends an added feed, and both go by short-open calibration (after Zhu and Wu). In a box
it lies in the gap between the wall and the feed, which adds only a capacitance.
"""

from dataclasses import dataclass, replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.constants import ETA0
from stripwright.layout.board.model import Port
from stripwright.sim.fullwave.cells import Cells
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.mesh import Feed, mesh_standard
from stripwright.sim.fullwave.network import network
from stripwright.sim.fullwave.outline import points
from stripwright.sim.fullwave.reduced import TERMINATION
from stripwright.sim.fullwave.statics import statics
from stripwright.sim.fullwave.sweep import Swept, sweep
from stripwright.sim.fullwave.symmetry import Symmetry
from stripwright.substrates.stack import Stack

_GAP_FIELD = 6  # depths of the ground along the feed, which hold the charge that a gap adds


@dataclass(frozen=True)
class AddedFeed:
    """The feed ending on a magnetic wall, and on an electric wall with a second drive in it."""

    swept: Swept

    @property
    def error(self) -> float:
        return self.swept.error

    def chain(self, k: Floats, lossy: bool) -> Complexes:
        """A, B, C and D from the source to the port plane, with impedances in units of the termination."""
        return short_open(*(model.scattering(k, lossy) for model in self.swept.models))


@dataclass(frozen=True)
class Gap:
    port: Port
    capacitance: float  # over ε0
    error: float = 0.0

    def chain(self, k: Floats, lossy: bool) -> Complexes:
        return np.array([1 + 0 * k, 0 * k, 1j * k * self.capacitance * TERMINATION / ETA0, 1 + 0 * k])


Source = AddedFeed | Gap


def calibrate(feed: Feed | Port, like: Fill) -> Source:
    if isinstance(feed, Port):
        return gap_at(feed, like.mesh.cells, like.stack)
    mesh = mesh_standard(feed, like.stack)
    opened, shorted = network(mesh, 0), network(mesh, 1)
    shorted = replace(shorted, drives=np.column_stack([shorted.drives, shorted.on_cut]))
    return AddedFeed(sweep(Fill(mesh, like.kernels), [opened, shorted], lambda _: None))


def gap_at(port: Port, cells: Cells, stack: Stack) -> Gap:
    """The charge of the feed's own cells beside their opposite image, less that where the feed runs on."""
    axis = int(port.facing.real == 0)
    inward = (port.at - points(cells.centre)) / port.facing
    in_line = np.abs(inward.imag) < port.width / 2
    chosen = in_line & (inward.real < inward.real[in_line].min() + _GAP_FIELD * stack.depth)
    wall = Symmetry((port.at.real, port.at.imag), ((-1, 1), (1, -1))[axis], axis)
    even, odd = (
        np.linalg.solve(np.asarray(half.potential), np.ones(chosen.sum())).sum()
        for half in statics(cells.among(chosen), stack, wall, None)
    )
    return Gap(port, float(odd - even))


def short_open(opened: Complexes, shorted: Complexes) -> Complexes:
    # The mix of the two drives that leaves no voltage across the wall.
    mix = np.stack([1 + shorted[:, 1, 1], -shorted[:, 1, 0]], axis=1)[..., None]
    volts, amps = (mix + shorted @ mix)[..., 0], (mix - shorted @ mix)[..., 0]
    b, d = volts[:, 0] / amps[:, 1], amps[:, 0] / amps[:, 1]
    open_volts, open_amps = 1 + opened[:, 0, 0], 1 - opened[:, 0, 0]
    scale = open_volts * d - open_amps * b
    return np.array([open_volts / scale, b, open_amps / scale, d])


def de_embed(raw: Complexes, chains: list[Complexes], impedance: float) -> Complexes:
    """S at the port planes, from S at the sources and each port's chain matrix."""
    a, b, c, d = np.stack(chains, axis=-1)[..., None]
    eye = np.eye(len(chains))
    volts = d * (eye + raw) - b * (eye - raw)
    drop = (a * (eye - raw) - c * (eye + raw)) * impedance / TERMINATION
    return (volts - drop) @ np.linalg.inv(volts + drop)


def passive(s: Complexes) -> Complexes:
    """The nearest passive matrices, which are also nearer to the truth.

    Calibration removes what a source radiates, but not the part of it that the filter picks up.
    """
    left, gains, right = np.linalg.svd(s)
    return s - left * np.maximum(gains - 1, 0)[:, None] @ right
