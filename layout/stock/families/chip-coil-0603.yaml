package: "0603"
lands_mm: {span: 0.64, length: 0.64, width: 1.02}
body_mm: 0.8
tolerance: {percent: 2, nH: 0.1}
watts: 0.17  # for a rise of 40 K
sold_nH: [3.3, 3.6, 3.9, 4.3, 4.7, 5.1, 5.6, 6.8, 7.5, 8.2, 8.7, 9.5, 10, 11, 12, 15, 16, 18, 22, 24, 27,
  30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91, 100, 110, 120, 150, 180, 220, 270]
# nH, Q, at MHz, self-resonance in MHz, ohms at DC, amperes
figures:
  - [3.9, 22, 250, 8900, 0.08, 0.7]
  - [10, 31, 250, 6200, 0.13, 0.7]
  - [22, 38, 250, 3900, 0.19, 0.7]
  - [47, 38, 200, 2600, 0.28, 0.6]
  - [100, 34, 150, 1800, 0.58, 0.4]
  - [150, 28, 150, 1300, 0.92, 0.28]
  - [270, 26, 100, 1080, 2.16, 0.17]
source: >-
  Coilcraft's 0603CS data sheet (document 195), partly at second hand. Q is the least that it allows.
  Unconfirmed: the self-resonance, which is taken as 1.3 times the least, as the typical inductances of the
  0402CS show for that size.
