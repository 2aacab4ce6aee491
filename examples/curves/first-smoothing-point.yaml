# Solvency II's curve from 30 January 2027, from made-up swap rates and weights.
market:
  curve:
    swap_rates: swap-rates.csv
    credit_adjustment: 10 bp
    extrapolation:
      method: first-smoothing-point
      ultimate_forward_rate: 3.3%
      convergence: 11%
      weights: { 20: 0.4, 30: 0.5, 50: 0.1 }   # the first is the first smoothing point
