"""Removes the sources and the added feeds from a result, by short-open calibration (after Zhu and Wu)."""

from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.mesh import Feed, mesh_standard
from stripwright.sim.fullwave.network import network
from stripwright.sim.fullwave.reduced import TERMINATION, Reduced
from stripwright.sim.fullwave.sweep import Band, Swept, sweep


def calibrate(feed: Feed, like: Fill, band: Band) -> Swept:
    """The feed ending on a magnetic wall, and on an electric wall with a second drive in it."""
    mesh = mesh_standard(feed, like.substrate.copper)
    opened, shorted = network(mesh, 0), network(mesh, 1)
    shorted = replace(shorted, drives=np.column_stack([shorted.drives, shorted.on_cut]))
    return sweep(
        Fill(mesh, like.substrate, like.tables, like.anchors), [opened, shorted], band, lambda _: None
    )


def chain(standard: list[Reduced], k: Floats, lossy: bool) -> Complexes:
    """A, B, C and D from the source to the port plane, with impedances in units of the termination."""
    opened, shorted = (model.scattering(k, lossy) for model in standard)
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
