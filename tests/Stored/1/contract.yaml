product: german-smoothed
parameters: { term: 2 }
market:
  curve: { flat: 3% }
  rates: { model: hull-white, mean_reversion: 0.03, volatility: 0.8% }
  equity: { volatility: 7.5% }
simulation: { paths: 32, generator: philox }
