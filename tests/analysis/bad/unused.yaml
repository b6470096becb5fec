language: 1
id: unused
calendars: {trading: tsx}
main_input: prices
parameters:
  fee: 1%
  spare: 2%  # W201
inputs:
  prices: {columns: {date: date, close: number}}
  rates: {columns: {date: date, rate: number}}
formulas:
  x: prices[t].close * fee
revisions:
  - from: 2024-06-03
    why: A slip that would leave the old fee in force.
    parameters: {fees: 2%}  # E205
checks:
  idle: {require: "rates[t].rate > 0", says: No output reads rates.}  # W202
assumptions:
  - {says: It is so., affects: [y]}  # E201
outputs:
  levels: {columns: {x: x}}
