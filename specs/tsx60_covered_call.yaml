language: 1
id: tsx60_covered_call
title: S&P/TSX 60 Covered Call Indices
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Covered Call Indices; Appendices A and B
use: [lib/option_writing, lib/corra]
calendars: {trading: tsx}
main_input: etf

parameters:
  m: {value: 102%, range: 0 < m <= 200%, doc: Moneyness of the call that is written.}

variants:
  monthly: {title: 2% OTM Monthly, cycle: 1 month}
  quarterly: {title: 2% OTM Quarterly, cycle: 3 months}

formulas:
  Index:
    doc: The level.
    ref: 1
    unit: CAD
    is: max(0, Equity - Call + Cash)
  Equity:
    doc: The holding of the fund. On a roll day it pays for the expiring call and takes in the cash.
    unit: CAD
    start: base_value
    cases:
      roll_day: {is: "Equity[t-1] * growth - payout + R", ref: 2b}
      otherwise: {is: "Equity[t-1] * growth", ref: 2a}
  payout:
    doc: What the expiring calls cost at settlement.
    ref: 2b
    is: if holding[t-1] then N[t-1] * max(0, XIU - old_K) * old_SIZE else 0
  Call:
    doc: The value of the calls that are owed.
    ref: 3a, 3b
    unit: CAD
    is: if holding then N * Mid * SIZE else 0
  Cash:
    doc: Premium received, earning CORRA until the next roll.
    unit: CAD
    start: 0
    cases:
      roll_day: {is: accrued + N * Bid * SIZE - R, ref: 4b}
      otherwise: {is: accrued, ref: 4a}
  accrued:
    doc: The previous day's cash, with interest.
    ref: 4a
    is: Cash[t-1] * (1 + ACT / 365 days * CORRA[t-1])
  R:
    doc: Cash that goes back into the fund on a roll day.
    ref: 8
    is: accrued
  N:
    doc: The number of calls. New ones cover the previous day's level.
    unit: contract
    start: 0
    cases:
      roll_day:
        is: (Index[t-1] - Cash[t-1] + R) / (XIU[t-1] * standard_size)
        ref: 5b
      otherwise: {is: "N[t-1]", ref: 5a}
  writing: {is: call, doc: The kind of option that is written.}
  new_strike:
    doc: The strike of the new call.
    ref: 6b
    is: call_strike(held_month, m)

outputs:
  levels:
    marks: roll_day
    columns:
      level: Index
      strike: {is: K, may_be_empty: not holding}
