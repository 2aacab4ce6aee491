# The base case of Bauer, Kiesel, Kling and Ruß (2006) for an insurer that credits only what the law demands:
# the MUST case of their table 2.
product: german-minimum

parameters:
  premium: 10000
  term: 10
  guaranteed_rate: 3.5%
  participation: 90%      # of book earnings
  book_share: 50%         # of market earnings
  reserve_quota: 10%

market:
  curve: { flat: 4%, compounding: continuous }
  equity: { volatility: 7.5% }

simulation: { paths: 65536, seed: 1 }
