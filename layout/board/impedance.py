"""The impedance of parts, from their equivalent circuits."""

from collections.abc import Sequence

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.layout.board.model import Chip

SKIN_AT = 1e9  # hertz


def circuit_impedance(circuit: Sequence[Floats | float], f: Floats, lossy: bool = True) -> Complexes:
    """`circuit` is as `Chip.circuit`."""
    farad, henry, ohm, skin, shunt_farad, shunt_siemens = circuit
    omega = 2 * np.pi * f
    series = 1j * (omega * henry - 1 / (omega * farad)) + lossy * (ohm + skin * np.sqrt(f / SKIN_AT))
    return np.asarray(series / (1 + series * (1j * omega * shunt_farad + lossy * shunt_siemens)), complex)


def impedances(
    chips: Sequence[Chip], frequencies: Floats, lossy: bool = True, changes: Floats | None = None
) -> Complexes:
    """Shaped (frequency, part). `changes` of values are shaped (board, part), and put the board first."""
    circuits = list(np.reshape([chip.circuit for chip in chips], (-1, 6)).T)
    if changes is not None:
        for number, kind in enumerate(("capacitor", "inductor", "resistor")):
            circuits[number] = circuits[number] + changes[:, None] * [chip.kind == kind for chip in chips]
    return circuit_impedance(circuits, frequencies[:, None], lossy)
