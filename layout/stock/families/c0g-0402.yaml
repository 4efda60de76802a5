package: "0402"
lands_mm: {span: 0.4, length: 0.56, width: 0.62}
body_mm: 0.5
nH: 0.1  # beyond that of a flat strip of the body's size
ohms_at_1_GHz: {1: 0.38, 10: 0.27, 100: 0.17, 1000: 0.11}  # by pF
up_to_pF: {100: 100, 50: 1000}  # by rated volts
tolerance: {percent: 1, pF: 0.1}  # codes F and B, whichever is more
watts: 0.0625
source: >-
  The resistance, the inductance and the 50 and 100 V ranges follow the equivalent circuits that Würth
  Elektronik publishes for its WCAP-CSGP and WCAP-CSRF parts, whose resistance is that at self-resonance. The
  tolerances are those of KEMET's and Johanson's C0G ranges. The lands are IPC-7351's nominal ones. The heat
  is that of a resistor of this size.
