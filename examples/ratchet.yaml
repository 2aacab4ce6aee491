# A product of one's own, in the file beside this job. docs/tutorial.md goes through it.
product: ratchet.cliquet

market:
  curve: { flat: 3% }
  equity: { volatility: 16% }

simulation: { tolerance: 0.5 }   # add paths until the standard error of `value` is below 0.5
