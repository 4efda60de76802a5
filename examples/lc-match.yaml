# A match of chips to a short antenna for 433 MHz.
name: lc-match
response: match
passband: [430 MHz, 436 MHz]
load: 18-40j ohm
topology: lc-match
substrate: jlc7628
