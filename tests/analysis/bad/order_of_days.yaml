language: 1
id: order_of_days
calendars: {trading: tsx}
main_input: prices
parameters: {base_date: 2024-01-02, lag: 1}
inputs:
  prices: {columns: {date: date, close: number}}
formulas:
  a: b + 1  # E401
  b: c * 2
  c: a[t]
  maybe_today: {start: 0, is: "maybe_today[t - lag]"}  # E401
  accrual: accrual[t-1] + 1  # E402
  tomorrow: prices[t+1].close  # E404
  Close: prices[t].close
  through_formula: Close[t + 1 trading day]  # E404
  endless: first(p.close for p in prices[t ..])  # E404
  calendar_only: (weekday(t) == friday)[t+1]
  again(x): again(x)  # E401
  sized: 1 day
  reads_back: sized[t-1]  # E405
revisions:
  - from: 2024-06-03
    why: The unit changes under a formula that reads the previous day.
    formulas: {sized: 1 month}
  - from: 2024-01-02  # E205
    why: Out of order.
outputs:
  levels: {columns: {x: again(1)}}
