amount:
  currency: EUR
  digits: 2
