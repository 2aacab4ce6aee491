# One year of the Italian policy in a market without risk, where the fund earns exactly the flat rate.
# Sweeping that rate shows the readjustment rule as first_revaluation: figure 1 of Pacati (2003).
product: italian-revaluable

parameters:
  term: 1
  participation: 90%
  minimum_participation: 80%
  retained_rate: 1%
  guaranteed_rate: 2%

tables: { reserving_mortality: 0, mortality: 0, lapse: 0 }

market:
  curve: { flat: 5% }
  equity: { volatility: 0 }
