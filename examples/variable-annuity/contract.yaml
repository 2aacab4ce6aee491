# On EIOPA's curve, write `curve: { file: EIOPA_RFR_20251231_Term_Structures.xlsx, country: Euro }`.
product: withdrawal-guarantee.cliquet
market:
  curve: { zero_rates: { 1: 2.1%, 5: 2.5%, 10: 2.9%, 20: 3.2%, 30: 3.3% } }
  equity: { volatility: 15% }
simulation: { paths: 32768 }
