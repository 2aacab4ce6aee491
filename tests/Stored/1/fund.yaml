product: german-pooled
portfolio: { file: fund.csv, id: id }
market:
  curve: { flat: 3% }
  equity: { volatility: 7.5% }
simulation: { paths: 1024 }
