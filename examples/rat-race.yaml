# A 180° hybrid for a balanced mixer at 10 GHz.
name: rat-race
response: hybrid
passband: [10 GHz, 10.5 GHz]
phase: 180 deg
return_loss: 18 dB
isolation: 22 dB
substrate: ro4350b-10mil
