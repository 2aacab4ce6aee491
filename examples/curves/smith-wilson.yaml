# Solvency II's curve until January 2027, from made-up swap rates.
market:
  curve:
    swap_rates: swap-rates.csv
    credit_adjustment: 10 bp
    extrapolation: { method: smith-wilson, last_liquid_point: 20, ultimate_forward_rate: 3.3% }
