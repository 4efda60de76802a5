package: "0805"
lands_mm: {span: 0.76, length: 1.02, width: 1.78}
body_mm: 1.25
tolerance: {percent: 2, nH: 0.1}
watts: 0.2  # for a rise of 40 K
sold_nH: [8.2, 10, 12, 15, 18, 22, 24, 27, 33, 36, 39, 43, 47, 56, 68, 82, 91, 100, 110, 120, 150, 180, 220,
  240, 270, 330, 390, 470, 560, 680, 820]
# nH, Q, at MHz, self-resonance in MHz, ohms at DC, amperes
figures:
  - [10, 60, 500, 4300, 0.1, 0.6]
  - [22, 55, 500, 2600, 0.22, 0.5]
  - [47, 60, 500, 1700, 0.31, 0.5]
  - [100, 65, 500, 1250, 0.46, 0.4]
  - [150, 50, 250, 920, 0.56, 0.4]
  - [220, 50, 250, 820, 0.7, 0.4]
  - [390, 48, 250, 600, 1.5, 0.29]
  - [470, 33, 100, 375, 1.76, 0.25]
  - [820, 23, 50, 310, 2.35, 0.18]
source: >-
  Coilcraft's 0805CS data sheet (document 100). Q is the least that it allows, and the self-resonance is
  typical. Unconfirmed: above 120 nH, the frequency of Q, the resistance and the current.
