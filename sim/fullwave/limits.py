"""Where the solver stops, for callers that need not load it."""

from stripwright.base.constants import C0
from stripwright.base.errors import InputError
from stripwright.layout.lines.images import wave_er
from stripwright.substrates.model import Substrate

CONFIRMING_REFINE = 1.3  # the mesh that gives a verdict
STOP_BAND_REFINE = 1.0
COARSEST_REFINE = 0.3  # one cell across a strip
STRAYS_REFINE = 0.6  # of copper that only joins parts


def highest_frequency(substrate: Substrate) -> float:
    """Above this the substrate is over a quarter wave thick, and a port no longer has one mode."""
    return C0 / (4 * substrate.depth * wave_er(substrate.stack) ** 0.5)


def require_thin(substrate: Substrate, frequency: float) -> None:
    if frequency > (limit := highest_frequency(substrate.at(frequency))):
        raise InputError(
            f"above {limit / 1e9:.3g} GHz this substrate is over a quarter wave thick, and a port no longer "
            "has one mode",
            "Lower the highest frequency or use a thinner substrate.",
        )
