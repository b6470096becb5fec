language: 1
id: tsx60_covered_call
title: S&P/TSX 60 Covered Call Indices
objective: >
  The return from holding the XIU fund and selling calls on it, about 2% out of the money. Each
  call is kept until it expires. Its premium earns CORRA, and goes into the fund at the next roll.
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Covered Call Indices; Appendices A and B
published:
  - name: S&P/TSX 60 Covered Call 2% OTM Monthly Index (CAD) TR
    variant: monthly
    launch_date: 2021-04-26
    base_date: 2009-03-19
    base_value: 100
  - name: S&P/TSX 60 Covered Call 2% OTM Quarterly Index (CAD) TR
    variant: quarterly
    launch_date: 2021-04-26
    base_date: 2009-03-19
    base_value: 100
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
    doc: The level, which cannot fall below zero.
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
    doc: Cash that goes back into the fund. It is read on roll days only.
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

claims:
  roll_keeps_value:
    doc: >
      A roll neither creates nor destroys value. The portfolio is the previous day's fund and cash
      at today's prices, less what the expiring calls cost and the spread on the new ones.
    given: roll_day
    holds: >
      Equity - Call + Cash == Equity[t-1] * growth + accrued - payout - N * (Mid - Bid) * SIZE
  nothing_is_traded_between_rolls:
    doc: Between rolls only the fund, interest and the price of the calls move the level.
    given: [not roll_day, holding, Index > 0]
    holds: Index == Equity[t-1] * growth + accrued - N[t-1] * Mid * old_SIZE
  calls_cover_the_level:
    doc: The new calls are on shares worth the previous level, and the day's interest.
    given: roll_day
    holds: N * SIZE * XIU_before == Index[t-1] + (accrued - Cash[t-1])

errata:
  - ref: Under 1
    printed: The cash earns "USD CORRA".
    instead: It earns CORRA, in Canadian dollars.
    why: CORRA is a Canadian dollar rate, and so is the index's currency.
    affects: [Cash]

examples:
  first_roll:
    doc: >
      The target, 102% of 25.00, is itself a strike. N is 100 / (25 × 100) = 0.04, and the premium
      is 0.04 × 0.40 × 100 = 1.6. The level is 100 × 25.20 / 25 - 0.04 × 0.45 × 100 + 1.6 = 100.6.
      On Monday a dividend goes ex: Equity is 100.8 × (25.10 + 0.15) / 25.20 = 101, Cash is 1.6 × (1
      + 3 / 365 × 3.65%) = 1.60048, and the level is 101 - 0.04 × 0.33 × 100 + 1.60048 = 101.28048.
    variant: monthly
    set: {base_date: 2025-03-20}
    data:
      etf: |
        date, close
        2025-03-20, 25.00
        2025-03-21, 25.20
        2025-03-24 .. 2025-04-15, 25.10
        2025-04-16, 26.00
        2025-04-17, 13.10
      dividends: |
        date, amount
        2025-03-24, 0.15
      corporate_actions: |
        date, action, value
        2025-04-17, split, 2
        2025-04-17, special_dividend, 0.10
      corra: |
        date, rate
        2025-03-20, 3.40
        2025-03-21, 3.65
        2025-03-24 .. 2025-04-15, 0
        2025-04-16, 7.30
      options: |
        date, expiry, type, strike, bid, ask
        2025-03-20, 2025-04-17, call, 25.50, 0.32, 0.38
        2025-03-20, 2025-04-17, call, 26.00, 0.15, 0.21
        2025-03-21, 2025-04-17, call, 25.50, 0.40, 0.50
        2025-03-24, 2025-04-17, call, 25.50, 0.30, 0.36
        2025-04-16, 2025-04-17, call, 25.50, 0.55, 0.65
        2025-04-16, 2025-05-16, call, 26.50, 0.60, 0.66
        2025-04-16, 2025-05-16, call, 27.00, 0.35, 0.41
        2025-04-17, 2025-05-16, call, 13.40, 0.20, 0.24
    expect:
      2025-03-20: {levels.level: 100, levels.strike: none, N: 0}
      2025-03-21: {levels.level: 100.6, levels.strike: 25.50, N: 0.04}
      2025-03-24: {levels.level: 101.28048, Equity: 101, Cash: 1.60048}
  second_roll:
    doc: >
      Good Friday moves the roll to Thursday, the day of a split and a special dividend. On
      Wednesday Equity is 101 × 26 / 25.10 = 104.621514 and the level 104.621514 - 0.04 × 0.60 × 100
      + 1.60048 = 103.821994. R is 1.60048 × (1 + 7.3% / 365) = 1.6008. The old calls settle at a
      strike of 25.50 / 2 - 0.10 = 12.65 on 200 shares, so Equity is 104.621514 × (13.10 + 0.10) /
      13 - 0.04 × (13.10 - 12.65) × 200 + 1.6008 = 104.231876. The target of 26.52 picks 27, which
      becomes 27 / 2 - 0.10 = 13.4. N is (103.821994 - 1.60048 + 1.6008) / (26 × 100) = 0.0399317,
      and the level is 104.231876 - 0.0399317 × 0.22 × 200 + 0.0399317 × 0.20 × 200 = 104.072149.
    like: first_roll
    expect:
      2025-04-16: {levels.level: about 103.821994}
      2025-04-17: {levels.level: about 104.072149, levels.strike: 13.4, N: about 0.0399317,
                   Equity: about 104.231876}
  gaps_in_the_quotes:
    doc: >
      The quarterly index writes the June call, listed here under its Saturday; the weekly and the
      noon quote play no part. Special dividends of 12.50 and 18 dollars a contract lower the strike
      to 25.375 and 25.195. Monday's bid stands for the ask too, and is carried on; the split on
      Thursday halves it, and the strike rounds to 12.60. On 200 shares, that day's 0.06 is too
      small to lower it, and Friday's 0.07 is not. An ask of zero is a price.
    like: first_roll
    variant: quarterly
    data:
      etf: |
        date, close
        2025-03-20 .. 2025-03-26, 25.00
        2025-03-27 .. 2025-03-28, 12.40
      corporate_actions: |
        date, action, value
        2025-03-24, special_dividend, 0.125
        2025-03-25, special_dividend, 0.18
        2025-03-27, split, 2
        2025-03-27, special_dividend, 0.06
        2025-03-28, special_dividend, 0.07
      options: |
        date, time, expiry, type, strike, bid, ask
        2025-03-20, 16:00, 2025-06-21, call, 25.50, 0.70, 0.80
        2025-03-24, 12:00, 2025-06-21, call, 25.375, 0.90, 0.96
        2025-03-24, 16:00, 2025-06-13, call, 25.375, 0.50, 0.58
        2025-03-24, 16:00, 2025-06-21, call, 25.375, 0.64, -1
        2025-03-25, 16:00, 2025-06-21, call, 25.195, ,
        2025-03-28, 16:00, 2025-06-21, call, 12.53, , 0
    expect:
      2025-03-24: {held_month: 2025-06, K: 25.375, Mid: 0.64}
      2025-03-26: {K: 25.195, Mid: 0.64}
      2025-03-27: {K: 12.60, SIZE: 200, Bid: 0.32, Mid: 0.32, Div: 0.06}
      2025-03-28: {K: 12.53, SIZE: 200, Mid: 0}
    events: [carried quote, one-sided quote]
  floor:
    doc: At an absurd ask the calls are worth 0.04 × 30.20 × 100 = 120.8, more than the 102.4 held.
    like: first_roll
    data:
      options: |
        date, expiry, type, strike, bid, ask
        2025-03-20, 2025-04-17, call, 25.50, 0.40, 60
    expect:
      2025-03-21: {Call: 120.8, levels.level: 0}
  split_not_on_file:
    doc: The close halves, and no split explains it.
    like: first_roll
    data: {corporate_actions: "date, action, value"}
    refused: with a split ratio of 1 on file
