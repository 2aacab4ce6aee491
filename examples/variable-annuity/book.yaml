product: withdrawal-guarantee.cliquet
portfolio: { file: policies.csv, id: policy, count: count, group_by: sold }
market:
  curve: { zero_rates: { 1: 2.1%, 5: 2.5%, 10: 2.9%, 20: 3.2%, 30: 3.3% } }
  equity: { volatility: 15% }
simulation: { paths: 8192 }
