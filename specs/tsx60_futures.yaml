language: 1
id: tsx60_futures
title: S&P/TSX 60 Futures (CORRA) Index
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Futures (CORRA) Index
use: [lib/sxf, lib/expiries, lib/corra]
calendars: {trading: tsx}
main_input: futures

parameters:
  base_date: {value: 1999-09-30, doc: The first day of the index.}
  base_value: {value: 100 points, range: base_value > 0, doc: The level on the base date.}
  roll_lead: {value: 5, range: 0 <= roll_lead <= 10, doc: Trading days from the roll to expiry.}

formulas:
  IndexER:
    doc: The excess return level.
    ref: Calculation of Excess Return Index
    unit: points
    range: IndexER > 0
    start: base_value
    is: IndexER[t-1] * (1 + CDR)
  CDR:
    doc: The day's return of the contract held at the previous close.
    ref: Calculation of Excess Return Index
    is: old_SXF / SXF[t-1] - 1
  IndexTR:
    doc: The total return level.
    ref: Total Return Index Calculation
    unit: points
    start: base_value
    is: IndexTR[t-1] * (IndexER / IndexER[t-1] + RiskFreeRate)
  RiskFreeRate:
    doc: Interest on a dollar since the previous trading day.
    ref: Total Return Index Calculation
    is: CORRA[t-1] * Delta / 365 days
  Delta: {is: t - (t-1), unit: days, doc: Calendar days since the previous trading day.}
  held_month:
    doc: The contract held at the close. The next one takes over at the close of the roll day.
    ref: Futures Roll
    is: >
      first(m for m in month(t) .. month(t) + 3 months
            if in_cycle(m, 3 months) and expiry_of(m) - roll_lead trading days > t)

outputs:
  levels:
    marks: held_month != held_month[t-1]
    columns:
      excess_return: IndexER
      total_return: IndexTR
