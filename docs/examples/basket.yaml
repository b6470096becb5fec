language: 1
id: basket
title: Quarterly Rebalanced Basket
objective: Holds any number of constituents, reset to their target weights each quarter.
use: [lib/expiries]
calendars: {trading: tsx}
units: [point, CAD]
main_input: closes

parameters:
  base_date: {value: 2024-01-02, doc: The first day of the index.}
  base_value: {value: 100 points, doc: The level on the base date.}

inputs:
  closes:
    doc: Each constituent's close.
    key: [date, name]
    columns:
      date: date
      name: text
      close: {unit: CAD, range: close > 0}
  weights:
    doc: The whole list of constituents, each time that it changes.
    key: [date, name]
    off_days: keep            # a list dated on a weekend counts too
    columns:
      date: date
      name: text
      weight: {unit: "%"}

formulas:
  Index:
    doc: The value of what was bought at the last rebalancing.
    unit: points
    range: Index > 0          # a sum of no rows is zero, which must stop the run
    start: base_value
    is: sum(h.units * close(h.name) for h in holding[last_rebalancing])
  close(name): closes[t, name].close
  rebalancing:
    doc: The base date, and each quarter's expiry day.
    is: t == base_date or in_cycle(month(t), 3 months) and t == expiry_of(month(t))
  last_rebalancing: last(d for d in trading[.. t-1] if rebalancing[d])
  list_date:
    doc: The date of the latest list of weights.
    is: last(w.date for w in weights[.. t])
  invested: sum(w.weight for w in weights[list_date])

tables:
  holding:
    doc: Each constituent that a rebalancing buys.
    rows: w in weights[list_date]
    formulas:
      units: w.weight * Index / close(w.name)

outputs:
  levels:
    marks: rebalancing
    columns:
      level: Index

checks:
  fully_invested:
    require: not rebalancing or invested == 100%
    says: The weights of {list_date} add up to {invested * 100}%. Write a half as 50.

examples:
  one_rebalancing:
    doc: >
      6 A and 2 B are worth 6 * 11 + 2 * 20 = 106 on the 15th. Half of that in each of A and C
      then gains 10% on C: 106 * 1.05.
    set: {base_date: 2024-03-14}
    data:
      closes: |
        date, name, close
        2024-03-14, A, 10
        2024-03-14, B, 20
        2024-03-15, A, 11
        2024-03-15, B, 20
        2024-03-15, C, 5
        2024-03-18, A, 11
        2024-03-18, C, 5.5
      weights: |
        date, name, weight
        2024-03-01, A, 60
        2024-03-01, B, 40
        2024-03-15, A, 50
        2024-03-15, C, 50
    expect:
      2024-03-14, name = A: {units: 6}
      2024-03-15: {Index: 106}
      2024-03-18: {Index: 111.3}
