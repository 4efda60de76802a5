# A band-pass for the 40 m band: two tanks on toroids, with a capacitor between them.
name: coupled-lc
response: bandpass
passband: [7.0 MHz, 7.3 MHz]
return_loss: 12 dB
reject:
  - {at: 3.8 MHz, by: 40 dB}
  - {at: 14 MHz, by: 30 dB}
topology: coupled-lc
substrate: fr4-1.6mm
