# A made-up book of endowments in force. The tables are made up too: put your own in their place.
product: endowment.cliquet
portfolio:
  file: endowments.csv
  id: policy
  count: count
  group_by: guaranteed_rate
  tables:
    mortality:
      column: sex
      choices:
        M: { makeham: { a: 0.0004, b: 0.00002, c: 1.105 } }
        F: { makeham: { a: 0.0002, b: 0.000011, c: 1.105 } }
tables:
  pricing_mortality: { makeham: { a: 0.0005, b: 0.000022, c: 1.105 } }
  lapse: { 1-5: 6%, 6-12: 4%, 13: 2.5%, close: last }
market:
  curve: { flat: 2.5% }
  rates: { model: hull-white, mean_reversion: 0.03, volatility: 0.8% }
  equity: { volatility: 18%, rate_correlation: -0.1 }
simulation: { paths: 4096 }
