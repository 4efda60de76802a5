# A directional coupler, to sample the power of a 13 cm transmitter.
name: coupler
response: coupler
passband: [2.2 GHz, 2.6 GHz]
coupling: 20 dB
balance: 0.7 dB
directivity: 20 dB
return_loss: 20 dB
substrate: ro4003c-32mil
