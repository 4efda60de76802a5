package: "0402"
lands_mm: {span: 0.46, length: 0.5, width: 0.66}
body_mm: 0.55
tolerance: {percent: 2, nH: 0.1}
watts: 0.12  # for a rise of 40 K
sold_nH: [2.2, 2.4, 2.7, 3.3, 3.6, 3.9, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8, 7.5, 8.2, 8.7, 9.5, 10, 11, 12, 13,
  15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47]
# nH, Q, at MHz, self-resonance in MHz, ohms at DC, amperes
figures:
  - [2.2, 55, 900, 16000, 0.07, 0.96]
  - [4.7, 50, 900, 11000, 0.1, 0.7]
  - [10, 52, 900, 7500, 0.15, 0.56]
  - [15, 53, 900, 5700, 0.19, 0.5]
  - [22, 52, 900, 4000, 0.3, 0.4]
  - [47, 40, 900, 2700, 0.83, 0.15]
source: >-
  Coilcraft's 0402CS data sheet (document 198), smoothed over neighbouring values. Q is typical. The self-
  resonance is that which gives the typical inductance at 900 MHz and 1.7 GHz. The lands are those of AVX's
  LCWC series. Unconfirmed: the 47 nH row, of which only the self-resonance is held against Würth Elektronik's
  WE-KI.
