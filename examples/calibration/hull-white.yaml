# Hull-White fitted to made-up swaption quotes. Any job can take this `market`.
market:
  curve: { swap_rates: ../curves/swap-rates.csv }
  rates: { model: hull-white, calibrate_to: swaptions.csv }
