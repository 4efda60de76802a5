# The former's diameter, the wire's, and the space between the lands, in mm; and the most MHz
coils:
  air-3mm: [3, 0.5, 6, 700]
  air-5mm: [5, 0.8, 9, 350]
  air-8mm: [8, 1.0, 14, 150]
  air-12mm: [12, 1.6, 24, 80]
tolerance: {percent: 2}  # once it has been spread or squeezed to its value
source: >-
  Wheeler's (1928) inductance and Medhurst's (1947) capacitance. Q and self-resonance are held against the
  equivalent circuits that Würth Elektronik publishes for its WE-CAIR air coils.
