package: "1206"
lands_mm: {span: 1.78, length: 1.02, width: 1.93}
body_mm: 1.6
tolerance: {percent: 2, nH: 0.1}
watts: 0.5  # for a rise of 40 K
sold_nH: [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82, 100, 120, 150, 180, 220, 270, 330, 390, 470, 560,
  680, 820, 1000, 1200]
# nH, Q, at MHz, self-resonance in MHz, ohms at DC, amperes
figures:
  - [10, 40, 300, 4000, 0.08, 1.0]
  - [47, 55, 300, 1500, 0.13, 1.0]
  - [100, 60, 300, 1100, 0.26, 0.85]
  - [180, 60, 300, 900, 0.43, 0.7]
  - [470, 45, 150, 550, 1.3, 0.49]
  - [1200, 45, 150, 380, 3.2, 0.3]
source: >-
  Typical of wire-wound ceramic coils of this size, such as Coilcraft's 1206CS. The lands are those of AVX's
  LCWC series. Unconfirmed: all but the resistance and current at 180 nH. Q and self-resonance are held
  against Würth Elektronik's WE-KI of size 1008.
