# Section 5 of the paper. The product's defaults are its base case.
product: german-minimum
market:
  curve: { flat: 4%, compounding: continuous }
  equity: { volatility: 7.5% }
simulation: { paths: 262144, seed: 1 }
