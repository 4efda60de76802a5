"""Conductor loss, and the effect of a change in permittivity, on a few given currents."""

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.fullwave.cells import EDGE_BIAS, Cells
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.lapack import whiten
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.waves import times

# Lewin's and Vainshtein's rule: a thin strip's loss integral, stopped this many thicknesses short of
# the edge, is that of a square-edged strip.
_STOPPING_DISTANCE = 1 / (4 * np.pi * np.exp(np.pi))
_LEAST_CONTRAST = 1e-3  # er - 1, by which the slab's slope is divided


def crowding_in(cells: Cells, copper: float) -> tuple[Floats, Floats]:
    """By the axis across the current: its loss over an even current's, and the part on an edge's face."""
    # An edge cell's current follows 1/√x, measured from where a thin strip with the same field would end.
    # `wall` is Wheeler's widening of each edge for the copper's thickness.
    depth = np.sqrt(12 * cells.variance) / np.maximum(cells.exposed, 1)
    wall = copper / (2 * np.pi) * (1 + np.log1p(4 * np.pi * depth / copper))
    reach, at_edge = depth * (1 + EDGE_BIAS) + wall, np.minimum(cells.exposed, 1)
    crowding = 1 + at_edge * (depth / reach * np.log(reach / (_STOPPING_DISTANCE * copper)) / 4 - 1)
    return crowding, at_edge * depth / reach * np.pi / 4


def squares(fill: Fill, net: Network, basis: Floats) -> tuple[Floats, Floats]:
    """The impedance that one ohm per square adds between the currents: on all metal, and under a finish."""
    cells, stack = fill.mesh.cells, fill.stack
    total, plated = np.zeros((2, basis.shape[1], basis.shape[1]))
    if not stack.copper:
        return total, plated
    (crowding, on_side), area = crowding_in(cells, stack.copper), cells.area[:, None]
    for number, (moment, parity) in enumerate(net.moments):
        current, across = moment @ basis, 1 - number % 2
        # The planes' field makes the lower face's current exceed the upper's by `excess`.
        excess, *planes = (times(kernel, current) for kernel in fill.statics[parity].planes)
        both_faces, lopsided = (
            current * crowding[:, across, None] / (2 * area),
            excess.T @ (excess * area / 2),
        )
        total += current.T @ (both_faces + (planes[0] if planes else excess)) + lopsided
        if stack.plated:
            plated += (
                current.T @ (both_faces + current * on_side[:, across, None] / (2 * area) - excess) + lopsided
            ) / 2
    rising, radius = net.posts @ basis, fill.mesh.posts.radius
    barrels = np.outer([stack.depth, stack.headroom][: net.sides], 1 / (2 * np.pi * radius)).reshape(-1, 1)
    return total + rising.T @ (rising * barrels), plated


def elastance_slope(fill: Fill, net: Network, basis: Floats) -> Floats:
    """The slope of P with the logarithm of the lossiest layer's er."""
    static, charge = fill.statics[net.parity], net.outflow @ basis
    if static.drift is not None:
        return charge.T @ times(static.drift, charge)
    if not fill.stack.lossiest:
        return np.zeros((basis.shape[1],) * 2)
    # On an open slab, capacitance is linear in er from its value in air, where the inductances give it.
    volts, er = static.potential @ charge, fill.stack.er_below
    whitened = np.array(volts.T, np.float32, order="C")
    whiten(np.array(static.inductance[0]), whitened)
    in_air = whitened.astype(float) @ whitened.T
    return (in_air - volts.T @ charge) * er / max(er - 1, _LEAST_CONTRAST)
