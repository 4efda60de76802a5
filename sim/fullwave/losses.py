"""Conductor loss, and the effect of a change in permittivity, on a few given currents."""

import numpy as np

from stripwright.base.arrays import Floats
from stripwright.sim.fullwave.cells import EDGE_BIAS
from stripwright.sim.fullwave.fill import Fill
from stripwright.sim.fullwave.lapack import whiten
from stripwright.sim.fullwave.network import Network
from stripwright.sim.fullwave.waves import times

# Lewin's and Vainshtein's rule: a thin strip's loss integral, stopped this many thicknesses short of
# the edge, is that of a square-edged strip.
_STOPPING_DISTANCE = 1 / (4 * np.pi * np.exp(np.pi))


def squares(fill: Fill, net: Network, basis: Floats) -> Floats:
    """The impedance that one ohm per square on strips, ground and barrels adds between the currents."""
    cells, substrate = fill.mesh.cells, fill.substrate
    total = np.zeros((basis.shape[1],) * 2)
    if not substrate.copper:
        return total
    # An edge cell's current follows 1/√x, measured from where a thin strip with the same field would end.
    # `wall` is Wheeler's widening of each edge for the copper's thickness.
    depth = np.sqrt(12 * cells.variance) / np.maximum(cells.exposed, 1)
    wall = substrate.copper / (2 * np.pi) * (1 + np.log1p(4 * np.pi * depth / substrate.copper))
    reach = depth * (1 + EDGE_BIAS) + wall
    crowding = depth / reach * np.log(reach / (_STOPPING_DISTANCE * substrate.copper)) / 4
    crowding = 1 + np.minimum(cells.exposed, 1) * (crowding - 1)
    area = cells.area[:, None]
    for number, (moment, parity) in enumerate(net.moments):
        current, ground = moment @ basis, fill.statics[parity].ground
        assert ground is not None
        # The ground's field makes the lower face's current exceed the upper's by `excess`.
        excess = times(ground, current)
        both_faces = current * crowding[:, 1 - number % 2, None] / (2 * area)
        total += current.T @ (both_faces + excess) + excess.T @ (excess * area / 2)
    rising = net.posts @ basis
    return total + rising.T @ (rising * substrate.height / (2 * np.pi * fill.mesh.posts.radius[:, None]))


def elastance_slope(fill: Fill, net: Network, basis: Floats) -> Floats:
    """The derivative of P with respect to er, taking capacitance as linear in er from its value in air."""
    static, charge = fill.statics[net.parity], net.outflow @ basis
    volts = static.potential @ charge
    whitened = np.array(volts.T, np.float32, order="C")
    whiten(static.inductance.copy(), whitened)
    in_air = whitened.astype(float) @ whitened.T
    return (in_air - volts.T @ charge) / (fill.substrate.er - 1)
