# The base case of Bauer, Kiesel, Kling and Ruß (2006) for an insurer that smooths its bonus: the IS case of their table 2.
product: german-smoothed

parameters:
  premium: 10000
  term: 10
  guaranteed_rate: 3.5%
  participation: 90%      # of book earnings
  book_share: 50%         # of market earnings
  reserve_quota: 10%
  target_rate: 5%         # credited while the reserve quota stays in the corridor
  corridor_low: 5%
  corridor_high: 30%
  dividend_share: 5%

market:
  curve: { flat: 4%, compounding: continuous }
  equity: { volatility: 7.5% }

simulation: { paths: 65536, seed: 1 }
