# A branch-line hybrid for the 6 cm band. With `phase: 180 deg` it is a rat-race.
name: hybrid
response: hybrid
passband: [5.65 GHz, 5.85 GHz]
phase: 90 deg
return_loss: 20 dB
isolation: 20 dB
balance: 0.4 dB
phase_balance: 2 deg
substrate: ro4350b-20mil
