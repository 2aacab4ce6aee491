# A market without a product: `cliquet scenarios` generates a set, tests it, and can write it out.
market:
  curve: { flat: 3% }
  rates: { model: hull-white, mean_reversion: 0.05, volatility: 0.8% }
  equity: { volatility: 18%, rate_correlation: -0.2 }
  indices:
    property: { volatility: 10% }
  correlations:
    equity: { property: 0.5 }
simulation: { paths: 2048, seed: 1 }
