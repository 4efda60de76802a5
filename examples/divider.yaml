# A Wilkinson divider for an octave. The band decides how many sections it has.
name: divider
response: divider
passband: [2 GHz, 4 GHz]
return_loss: 16 dB
isolation: 18 dB
substrate: ro4350b-20mil
