# Four made-up generations of guarantees that share one fund.
product: german-pooled
parameters: { target_rate: 2.75% }
portfolio: { file: generations.csv, id: policy, count: count, group_by: sold }
market:
  curve: { flat: 2.5% }
  rates: { model: hull-white, mean_reversion: 0.03, volatility: 0.8% }
  equity: { volatility: 7.5%, rate_correlation: -0.1 }
simulation: { paths: 16384 }
