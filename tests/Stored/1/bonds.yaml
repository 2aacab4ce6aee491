product: bonds.cliquet
portfolio: { file: bonds.csv, id: id }
tables: { mortality: 1% }
market:
  curve: { zero_rates: { 1: 2%, 2: 2.3%, 3: 2.6%, 5: 3%, 7: 3.2% } }
  rates: { model: hull-white, mean_reversion: 0.03, volatility: 0.8% }
simulation: { paths: 256, seed: 3 }
