# Outer and inner diameter and height, in mm; and for each mix, nH for one turn
cores:
  T37: [9.4, 5.2, 3.2, {2: 4.0, 6: 3.0, 10: 2.5}]
  T50: [12.7, 7.6, 4.8, {2: 4.9, 6: 4.0, 10: 3.1}]
  T68: [17.3, 9.4, 4.8, {2: 5.7, 6: 4.7}]
  T80: [20.3, 12.7, 6.4, {2: 5.5, 6: 4.5}]
  T106: [26.9, 14.5, 11.1, {2: 13.5, 6: 11.6}]
  T130: [33.0, 19.8, 11.1, {2: 11.0, 6: 9.6}]
# The eddy loss in W/m³ for 1 T at 1 Hz, the drift in ppm/K, and the most MHz
mixes:
  2: [9.6e-5, 95, 12]
  6: [8.9e-5, 35, 40]
  10: [8.0e-5, 150, 100]
tolerance: {percent: 2}  # once its turns have been spread or squeezed to its value
source: >-
  Micrometals' iron-powder cores, from copies of its tables of sizes and inductance factors. The eddy loss is
  the last term of its core-loss formula, as the OpenMagnetics database has it. Unconfirmed: the sizes of T106
  and T130, and the drifts.
