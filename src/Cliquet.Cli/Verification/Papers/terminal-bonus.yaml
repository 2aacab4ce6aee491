# Section 4 of the slides, with the customer of part A.
product: terminal-bonus
market:
  curve: { flat: 4.46%, compounding: continuous }
  equity: { volatility: 6%, drift: 7% }
customer: { risk_aversion: 0.0685 }
simulation: { paths: 131072, seed: 1 }
