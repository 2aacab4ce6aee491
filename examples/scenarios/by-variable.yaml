# A made-up quarterly set with one file for each variable and one row for each scenario.
product: german-smoothed
parameters: { term: 5 }
market:
  scenarios:
    steps_per_year: 4
    variables:
      discount: { file: forward-rates.csv, values: forward-rates, compounding: continuous }
      equity: { file: equity-growth.csv, values: growth-factors }
