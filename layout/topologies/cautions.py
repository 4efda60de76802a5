"""Where a row of resonators leaves the circuit model's range, though the board is thin enough."""

import math
from collections.abc import Iterator

from stripwright.base.constants import C0
from stripwright.layout.lines.junctions import guide
from stripwright.layout.topologies.contract import Dimensions, Frame

# Short of this, the full-wave solver can find a band a tenth narrower than the circuit does.
_LEAST_RADIATION_Q = 30  # over the fractional bandwidth


def radiation(frame: Frame, d: Dimensions) -> Iterator[str]:
    """Radiation Q of a straight, open half-wave line: Belohoubek and Denlinger (1975)."""
    if frame.substrate.stack.is_buried or frame.substrate.walls:
        return
    line = guide(d["width"], frame.substrate)
    e, root = line.eeff, math.sqrt(line.eeff)
    shape = (e + 1) / e - (e - 1) ** 2 / (2 * e * root) * math.log((root + 1) / max(root - 1, 1e-9))
    q = line.z0 / (480 * math.pi * (frame.substrate.depth * frame.spec.centre / C0) ** 2 * shape)
    if q * frame.spec.fractional_bandwidth < _LEAST_RADIATION_Q:
        yield (
            f"the resonators' ends radiate (radiation Q about {q:.0f}), which the circuit model leaves out: "
            "the real band can be a third narrower, with more loss"
        )


def short_resonators(least: float, frame: Frame, d: Dimensions) -> Iterator[str]:
    """Under `least` substrate heights, the full-wave solver can find the band's width a tenth out."""
    heights = d["length1"] / frame.substrate.depth
    if heights < least:
        yield (
            f"the resonators are only {heights:.1f} substrate heights long, and the circuit model leaves "
            "out how their ends couple: the real band can be far narrower or wider"
        )
