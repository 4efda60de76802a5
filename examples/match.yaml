# A match to a transistor's input. The load may also be a Touchstone file.
name: match
response: match
passband: [2.3 GHz, 2.5 GHz]
load: 20-15j ohm
return_loss: 18 dB
substrate: ro4350b-20mil
