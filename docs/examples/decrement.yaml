language: 1
id: decrement
title: 5% Decrement Index
objective: Follows an underlying index, less a fixed charge that accrues by calendar day.
calendars: {trading: tsx}
units: [point]
main_input: prices

parameters:
  base_date: {value: 2024-01-02, doc: The first day of the index.}
  base_value: {value: 100 points, doc: The level on the base date.}
  charge: {value: 5%, range: 0 <= charge <= 20%, doc: The decrement for a year.}

inputs:
  prices:
    doc: Closes of the underlying index.
    columns:
      date: date
      close: {unit: points, range: close > 0}

formulas:
  Index:
    doc: The level.
    unit: points
    start: base_value
    is: Index[t-1] * (Close / Close[t-1] - charge * ACT / 365 days)
  Close: prices[t].close
  ACT: t - (t-1)

outputs:
  levels:
    columns:
      level: Index

examples:
  over_a_weekend:
    doc: Friday to Monday is three days, so 100 * (1010 / 1000 - 5% * 3 / 365).
    set: {base_date: 2024-01-05}
    data:
      prices: |
        date, close
        2024-01-05, 1000
        2024-01-08, 1010
    expect:
      2024-01-08: {Index: about 100.958904}
