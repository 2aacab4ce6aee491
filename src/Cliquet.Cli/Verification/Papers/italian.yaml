# The paper's text has no numerical case. This one takes the product's defaults, with a made-up market and Makeham's law.
product: italian-revaluable
tables:
  reserving_mortality: { makeham: { a: 0.00022, b: 2.7e-6, c: 1.124 } }
  mortality: { makeham: { a: 0.00022, b: 2.7e-6, c: 1.124 }, scale: 70% }
  lapse: 5%
market:
  rates: { model: cir, initial_rate: 3%, mean_reversion: 0.25, long_run_rate: 5%, volatility: 0.06 }
  equity: { volatility: 20%, rate_correlation: -0.1 }
simulation: { paths: 65536, seed: 1 }
