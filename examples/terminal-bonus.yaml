# Panel A of Gatzert, Holzmüller and Schmeiser (2009), for a customer who has no other risky wealth: part A of their table 1.
product: terminal-bonus

parameters:
  premium: 100
  equity_capital: 30
  term: 10
  guaranteed_rate: 2.25%
  participation: 90%            # of each year's book earnings
  terminal_participation: 68%   # of the final surplus
  book_share: 50%

market:
  curve: { flat: 4.46%, compounding: continuous }
  equity: { volatility: 6%, drift: 7% }

customer: { risk_aversion: 0.0685 }

simulation: { paths: 16384, seed: 1 }
