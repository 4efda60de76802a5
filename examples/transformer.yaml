# Quarter-wave steps from 50 to 100 ohm, over an octave.
name: transformer
response: match
passband: [3 GHz, 6 GHz]
load: 100 ohm
return_loss: 20 dB
topology: transformer
substrate: ro4350b-20mil
