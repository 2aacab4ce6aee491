# The contract of terminal-bonus.yaml for a customer who also holds risky wealth: part B of the same table.
# The slides omit this customer's wealth. The figures here reproduce their columns.
product: terminal-bonus

market:
  curve: { flat: 4.46%, compounding: continuous }
  equity: { volatility: 6%, drift: 7% }

customer:
  risk_aversion: 0.0105
  wealth: { amount: 150, drift: 7%, volatility: 6%, correlation: 0 }

simulation: { paths: 16384, seed: 1 }
