# A band-pass for the 2.4 GHz band. The order and the topology are left to Stripwright.
name: wifi
response: bandpass
passband: [2.4 GHz, 2.5 GHz]
return_loss: 12 dB
max_loss: 3 dB
reject:
  - {at: 2.0 GHz, by: 30 dB}
  - {from: 3.0 GHz, to: 4.0 GHz, by: 25 dB}
max_size: [30 mm, 30 mm]
substrate: ro4350b-30mil
