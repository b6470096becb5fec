# yaml-language-server: $schema=spec.schema.json
# A methodology, ready to check and run. Change it a step at a time, and check after each step.
language: 1
id: my_index
title: My Index
objective: Follows a price with a fixed exposure, restored every day.

# The days on which the index is calculated. Others: nyse, cds, dtcc, sofr, weekdays.
calendars: {trading: tsx}

# Units are checked: a formula that adds points to days is refused.
units: [point]

# Fixed values. A run can override them, as in --set exposure=75%.
parameters:
  base_date: {value: 2024-01-02, doc: The first day of the index.}
  base_value: {value: 100 points, doc: The level on the base date.}
  exposure: {value: 50%, range: 0 < exposure <= 200%, doc: The share that is invested.}

# Each input is a file in the data folder, named after it: prices.csv.
inputs:
  prices:
    doc: Daily closes of the underlying.
    columns:
      date: date
      close: {unit: points, range: close > 0}

# A run ends on the last date of this input.
main_input: prices

# Each formula has a value on each day t. x[t-1] is x on the trading day before.
formulas:
  Index:
    doc: The level.
    ref: 1                  # the equation's number in the published text
    unit: points
    start: base_value       # its value on the base date
    is: Index[t-1] * (1 + exposure * Return)
  Return:
    doc: The underlying's return since the previous close.
    is: Close / Close[t-1] - 1
  Close:
    doc: The underlying's close.
    is: prices[t].close

outputs:
  levels:
    columns:
      level: Index

# A change of the rules applies from its date on, and leaves history as it was.
# revisions:
#   - from: 2024-07-02
#     why: The exposure is raised.
#     parameters: {exposure: 60%}

# Tests of the data, made on every run.
checks:
  close_moves_plausibly:
    level: warning
    require: abs(Return) < 20%
    says: The close went from {Close[t-1]} to {Close}. Check it.

# Statements that 'rulesengine check' proves for all possible data.
claims:
  flat_market:
    doc: Where the underlying does not move, neither does the index.
    given: [t > base_date, "Close == Close[t-1]"]
    holds: Index == Index[t-1]

# Worked examples, which 'rulesengine check' runs.
examples:
  two_days:
    doc: A rise of 2% gives 100 * (1 + 50% * 2%) = 101; a fall of 10% then gives 101 * 0.95.
    data:
      prices: |
        date, close
        2024-01-02, 1000
        2024-01-03, 1020
        2024-01-04, 918
    expect:
      2024-01-03: {Index: 101}
      2024-01-04: {Index: 95.95}
