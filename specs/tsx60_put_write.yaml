language: 1
id: tsx60_put_write
title: S&P/TSX 60 Put Write Indices
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Put Write Indices; Appendices A and B
use: [lib/bill_account]
calendars: {trading: tsx}
main_input: etf

parameters:
  m: {value: 100%, range: 0 < m <= 200%, doc: Moneyness of the put that is written.}

variants:
  monthly:
    title: ATM Monthly
    cycle: 1 month
    T: 30 days
    CTR: tbill_yields[t].m1 within max_rate_age
  quarterly:
    title: ATM Quarterly
    cycle: 3 months
    T: 91 days
    CTR: tbill_yields[t].m3 within max_rate_age

formulas:
  Index:
    doc: The level.
    ref: 1
    unit: CAD
    is: max(0, M - Put)
  M:
    doc: The bills. On a roll day they pay for the expiring puts and take in the new premium.
    unit: CAD
    start: base_value
    cases:
      roll_day: {is: accrued - payout + N * Bid * SIZE, ref: 2b}
      otherwise: {is: accrued, ref: 2a}
  payout:
    doc: What the expiring puts cost at settlement.
    ref: 2b
    is: if holding[t-1] then N[t-1] * max(0, old_K - XIU) * old_SIZE else 0
  expected_payout:
    doc: What they would have cost at the previous close.
    ref: 5b
    is: if holding[t-1] then N[t-1] * max(0, K[t-1] - XIU[t-1]) * SIZE[t-1] else 0
  Put:
    doc: The value of the puts that are owed.
    ref: 3a, 3b
    unit: CAD
    is: if holding then N * Mid * SIZE else 0
  N:
    doc: The number of puts. As many are written as the bills cover.
    unit: contract
    start: 0
    cases:
      roll_day: {is: (accrued - expected_payout) / cover, ref: 5b}
      otherwise: {is: "N[t-1]", ref: 5a}
  writing: {is: put, doc: The kind of option that is written.}
  new_strike:
    doc: The strike of the new put.
    ref: 6b
    is: put_strike(held_month, m)

outputs:
  levels:
    marks: roll_day
    columns:
      level: Index
      strike: {is: K, may_be_empty: not holding}
