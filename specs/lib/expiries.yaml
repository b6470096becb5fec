language: 1
title: Monthly expiries

formulas:
  third_friday(m):
    doc: The third Friday of a month, holiday or not.
    is: nth_weekday(3, friday, m)
  expiry_of(m):
    doc: A month's contracts expire on its third Friday, or on the trading day before a holiday.
    is: on_or_before(third_friday(m), trading)
  in_cycle(m, every):
    doc: Whether a month is in a cycle; every 3 months means March, June, September and December.
    is: mod(month_number(m), every / 1 month) == 0
