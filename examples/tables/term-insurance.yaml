# All rates in this folder are made up. The life table follows Makeham's law.
product: term-insurance.cliquet
tables:
  mortality:
    file: life-table.csv
    column: female
    scale: 80%
    improvement: { file: improvement.csv, form: yearly, base_year: 2020, valuation_year: 2026 }
  lapse: { 1: 10%, 2: 7%, 3-5: 5%, 6: 3%, close: last }
market:
  curve: { flat: 3% }
