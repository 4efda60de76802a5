"""Touchstone files of parts, as a maker publishes them."""

import skrf
from skrf.media import DefinedGammaZ0


def makers_files(folder, form="ri", unit="ghz"):
    """By scikit-rf. The capacitors are measured in shunt, and the coils in series."""
    media = DefinedGammaZ0(skrf.Frequency(0.01, 6, 300, unit="ghz"))
    folder.mkdir()
    parts = {}
    for value in (3.9, 4.7, 5.6, 6.8, 8.2, 10):
        own = media.capacitor(value * 1e-12) ** media.inductor(0.3e-9) ** media.resistor(0.2)
        parts[f"ACME0402C{value:g}"] = media.shunt(own ** media.short())
    for value in (12, 15, 18, 22, 27):
        parts[f"ACME0402L{value:g}"] = media.inductor(value * 1e-9) ** media.resistor(0.05 * value)
    parts["bead"] = media.resistor(100)
    for name, network in parts.items():
        network.frequency.unit = unit
        (folder / f"{name}.s2p").write_text(network.write_touchstone(name, form=form, return_string=True))
    return folder
