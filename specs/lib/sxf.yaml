language: 1
title: S&P/TSX 60 index futures (SXF)
units: [point]

inputs:
  futures:
    doc: Daily settlement prices of SXF, by contract month.
    key: [date, contract]
    columns:
      date: date
      contract: month
      settle: {unit: points, range: settle > 0}

formulas:
  SXF:
    doc: The settlement price of the contract held at the close.
    is: futures[t, held_month].settle
  old_SXF:
    doc: Today's settlement price of the contract held at the previous close.
    is: futures[t, held_month[t-1]].settle

checks:
  future_moves_plausibly:
    doc: A mistyped price would pass straight into the level.
    level: warning
    require: t == base_date or 80% < old_SXF / SXF[t-1] < 120%
    says: The future moved by over 20% in a day, from {SXF[t-1]} to {old_SXF}. Check the price.
