# Once the fund has grown, the guarantee is worth less than the fees still to come, and the holder leaves.
product: surrender.cliquet

market:
  curve: { flat: 3%, compounding: continuous }
  equity: { volatility: 18% }

surrender: { method: auto }
