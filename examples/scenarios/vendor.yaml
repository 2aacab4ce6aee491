# A made-up set as a vendor might deliver it, with headings of its own and an index that starts at 100.
product: german-smoothed
market:
  curve: { flat: 3%, compounding: continuous }   # only to test the set against
  scenarios:
    file: vendor.csv
    columns: { scenario: Trial, time: Year, discount: Deflator, equity: Stocks }
    compounding: annual                          # of the columns Spot 1Y and Spot 10Y
