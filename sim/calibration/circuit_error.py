"""The circuit model's own error in frequency, kept apart from the laminate.

Folded into er, it would spoil a build with the full-wave solver. Left out, it would spoil one without.
"""

from dataclasses import replace

import numpy as np

from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.calibration import passband
from stripwright.sim.calibration.inference import Calibration
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.fullwave.extrapolation import raised
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Substrate


def with_circuit_error(
    result: Calibration, layout: Layout, dimensions: Dimensions, refine: float, offset: float
) -> Substrate:
    """The fitted substrate, with how far above the solver the circuit puts this layout's 3 dB band on it."""
    plain = replace(result.substrate, circuit_error=0.0, circuit_error_for="")
    spec, window = layout.frame.spec, result.fits[0].data.window
    if spec.filters != (spec,):  # each channel has an error of its own, and a component no edges
        return plain
    f = np.linspace(window.low / 1.03, window.high * 1.03, 601)
    responses = (
        Circuit(plain, f, spec.centre).response(layout.parts(dimensions), spec.impedance),
        raised(solve(replace(result.unknowns.board, substrate=plain), f, refine), offset).s,
    )
    circuit, solver = (window.edges(f, s[:, 1, 0]) for s in responses)
    if len(spec.passband) == 1 and all(solver):  # the second edge belongs to a spurious band
        solver = solver[0], None
    error = passband.offset(circuit, solver)
    if error is None or abs(error) > 0.1:
        return plain
    return replace(plain, circuit_error=round(error, 5), circuit_error_for=layout.topology.name)
