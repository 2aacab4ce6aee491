product: product.cliquet
parameters: { floor: 1.5% }
portfolio: { file: policies.csv, id: id, count: count, group_by: [kind] }
tables:
  mortality: { file: mortality.csv, scale: 90% }
market:
  curve: { zero_rates: { 1: 2%, 5: 3% }, shift: 0.1% }
  rates: { model: hull-white, mean_reversion: 0.03, volatility: 0.8% }
  equity: { volatility: 15%, drift: 6%, rate_correlation: -0.1 }
  indices: { property: { volatility: 8%, drift: 4% } }
  correlations: { equity: { property: 0.4 } }
simulation: { paths: 64, seed: 3 }
