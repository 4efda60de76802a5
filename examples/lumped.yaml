# A harmonic filter for a 915 MHz transmitter, of chip coils and capacitors.
name: lumped
response: lowpass
passband: 930 MHz
return_loss: 15 dB
reject:
  - {from: 1804 MHz, to: 1860 MHz, by: 30 dB}
  - {from: 2706 MHz, to: 2790 MHz, by: 30 dB}
max_size: [25 mm, 15 mm]
topology: lumped
substrate: jlc7628
