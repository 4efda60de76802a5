"""Whether a filter stands the power that it is offered."""

from collections.abc import Iterator

import numpy as np

from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.circuit.stress import Stress, stress
from stripwright.synth.coverage import judged_passbands
from stripwright.synth.specification import Specification

_BEYOND = 1.01  # the stress peaks at the edges, and a real band may lie so far from the model's
# For a warning, and for a miss. Most laminates are rated to 105 to 150 °C. Dry air at sea level breaks
# down at 3 kV/mm, and a strip's edge has several times the mean field.
_RISES, _FIELDS = (40.0, 100.0), (0.5e6, 1.5e6)


def stress_in(layout: Layout, dimensions: Dimensions, spec: Specification) -> Stress | None:
    """Over the passband of one channel."""
    frame = layout.frame
    if not spec.power:
        return None
    frame.laminate.require_thermal(False, True)
    bands = (
        np.linspace(max(low / _BEYOND, high / 50), high * _BEYOND, 41) for low, high in judged_passbands(spec)
    )
    circuit = Circuit(frame.laminate, np.concatenate([*bands]), frame.spec.centre)
    return stress(layout.parts(dimensions), circuit, spec.impedance, spec.power)


def power_doubts(found: Stress) -> Iterator[tuple[bool, str]]:
    """Each with whether it is a miss."""
    if found.rise > _RISES[0]:
        yield (
            found.rise > _RISES[1],
            (
                f"at {found.watts:.3g} W a strip runs about {found.rise:.0f} K over the ground plane; "
                "use a thicker laminate or one that conducts heat better, or a wider band"
            ),
        )
    if found.field > _FIELDS[0]:
        yield (
            found.field > _FIELDS[1],
            (
                f"at {found.watts:.3g} W a gap has {found.field / 1e6:.2g} kV/mm, and may arc; "
                "a thicker laminate has wider gaps"
            ),
        )
    for part in found.parts:
        for (_, (own, rated)), unit in zip(part.ratings, ("V", "A", "W of heat"), strict=True):
            if own > rated > 0:
                yield (
                    True,
                    f"at {found.watts:.3g} W {part.reference} has {own:.3g} {unit}, and is rated for "
                    f"{rated:.3g}; allow a larger `package`, or ask for less power or a wider band",
                )
