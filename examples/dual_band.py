"""A shape of one's own: a filter for 2.4 and 5 GHz WiFi that stops the band between. Run it with Python."""

import stripwright
from stripwright import Drawing

LIMITS = {
    "name": "dual-band",
    "substrate": "ro4003c-20mil",
    "require": [
        "of: S11, from: 2.4 GHz, to: 2.5 GHz, max: -15 dB",
        "of: S11, from: 5.15 GHz, to: 5.85 GHz, max: -15 dB",
        "of: S21, from: 3.7 GHz, to: 4.2 GHz, max: -30 dB",
        "of: S21, from: 0.5 GHz, to: 1.2 GHz, max: -20 dB",
    ],
}
START = {"pitch": 11e-3, "link": 1.1e-3, "short": 11e-3, "wide": 2e-3, "open": 11.5e-3, "thin": 0.8e-3}


def dual_band(**size: float) -> Drawing:
    """At each of three nodes, a shorted stub and an open one resonate on either side of the notch."""
    pitch, end = size["pitch"], size["pitch"] + 6e-3
    copper, vias = [Drawing.line([(-pitch, 0), (pitch, 0)], size["link"])], []
    copper += [Drawing.line([(side * pitch, 0), (side * end, 0)], 1.12e-3) for side in (-1, 1)]
    for x in (-pitch, 0, pitch):
        copper.append(Drawing.stub((x, 0), 90, size["open"], size["thin"]))
        copper.append(Drawing.stub((x, 0), -90, size["short"] + 0.5e-3, size["wide"]))
        vias.append((x, -size["short"], 0.4e-3))
    return Drawing(copper, ports=[(-end, 0), (end, 0)], vias=vias)


if __name__ == "__main__":
    design = stripwright.tune(dual_band, LIMITS, start=START)
    print(design)
    design.write()
