language: 1
id: tsx60_futures
title: S&P/TSX 60 Futures (CORRA) Index
objective: >
  The return from holding the nearest quarterly S&P/TSX 60 future (SXF), without interest (excess
  return) and with CORRA on the whole amount (total return).
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Futures (CORRA) Index
published:
  - name: S&P/TSX 60 Futures (CORRA) Index
    launch_date: 2022-09-16
    base_date: 1999-09-30
    base_value: 100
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
    doc: The day's return of the contract held at the previous close; on a roll day, the old one.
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

claims:
  excess_return_is_the_contracts:
    doc: The index moves just as the contract held at the previous close does.
    holds: IndexER / IndexER[t-1] == old_SXF / SXF[t-1]
  total_return_adds_only_interest:
    doc: At a rate of zero, the total return is the excess return.
    given: CORRA[t-1] == 0
    holds: IndexTR / IndexTR[t-1] == IndexER / IndexER[t-1]

notes:
  Prices: The source's reference price (DCRP), the exchange's official close, is the input settle.

out_of_scope:
  Closures, recalculation and committee decisions: They rest on judgement and on other documents.
  Currency, leveraged and other derived series: The source names them but gives no formulas.

examples:
  roll:
    doc: >
      Good Friday moves the March expiry to the 20th, so the roll is on the 13th. That day's excess
      return level is March's, 100 × 816 / 800 = 102, and the total return level is 100 × (1.02 +
      3.65% / 365) = 102.01. The 14th is June's: 102 × 811.8 / 820 = 100.98 and 102.01 × (0.99 +
      3.5% / 365) = 100.999682. Monday earns three days of interest: 100.98 × 790 / 811.8 =
      98.268293 and 100.999682 × (790 / 811.8 + 3.4% × 3 / 365) = 98.31567.
    set: {base_date: 2008-03-12}
    data:
      futures: |
        date, contract, settle
        2008-03-12, 2008-03, 800
        2008-03-13, 2008-03, 816
        2008-03-13, 2008-06, 820
        2008-03-14, 2008-03, 809
        2008-03-14, 2008-06, 811.8
        2008-03-17, 2008-06, 790
      corra: |
        date, rate
        2008-03-12, 3.65
        2008-03-13, 3.50
        2008-03-14, 3.40
    expect:
      2008-03-12: {held_month: 2008-03, levels.excess_return: 100, levels.total_return: 100}
      2008-03-13: {held_month: 2008-06, levels.excess_return: 102, levels.total_return: 102.01}
      2008-03-14: {levels.excess_return: 100.98, levels.total_return: about 100.999682}
      2008-03-17: {levels.excess_return: about 98.268293, levels.total_return: about 98.315670}
  old_rate:
    doc: The only rate is 7 days old on the 12th, and still serves. On the 13th it is too old.
    like: roll
    data:
      corra: |
        date, rate
        2008-03-05, 3.65
    expect:
      2008-03-13: {IndexTR: 102.01, CORRA: none}
      2008-03-14: {IndexER: 100.98, IndexTR: none}
