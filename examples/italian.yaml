# The whole-life policy of Pacati (2003) for a life aged 50. The market and the tables are made up.
product: italian-revaluable

parameters:
  capital: 100
  age: 50
  term: 70                      # to age 120
  participation: 90%
  minimum_participation: 80%
  retained_rate: 1%
  guaranteed_rate: 2%
  equity_share: 10%             # the rest of the fund is in five-year zero bonds

tables:
  reserving_mortality: { makeham: { a: 0.00022, b: 2.7e-6, c: 1.124 } }
  mortality: { makeham: { a: 0.00022, b: 2.7e-6, c: 1.124 }, scale: 70% }
  lapse: 5%

market:
  rates: { model: cir, initial_rate: 3%, mean_reversion: 0.25, long_run_rate: 5%, volatility: 0.06 }
  equity: { volatility: 20%, rate_correlation: -0.1 }

simulation: { paths: 8192, seed: 1 }
