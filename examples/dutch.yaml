# The example policy of Bouwknegt and Pelsser (2001). Under Black's model nothing is simulated.
product: dutch-excess-interest

parameters:
  premium: 10000
  term: 10
  guaranteed_rate: 4%

market:
  curve:
    zero_rates: { 1: 4.1%, 2: 4.2%, 3: 4.3%, 4: 4.4%, 5: 4.5%, 6: 4.6%, 7: 4.7%, 8: 4.8%, 9: 4.9%, 10: 5% }
  rates: { model: black, volatility: 12.5% }
