# A bias tee for the 3 cm band. DC enters at port 3, and reaches port 2 alone.
name: bias-tee
response: bias-tee
passband: [10 GHz, 10.5 GHz]
return_loss: 18 dB
isolation: 30 dB
substrate: ro4350b-20mil
