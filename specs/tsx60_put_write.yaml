language: 1
id: tsx60_put_write
title: S&P/TSX 60 Put Write Indices
objective: >
  The return from holding Canadian Treasury bills and selling at-the-money puts on the XIU fund,
  no more of them than the bills could pay for. Each put is kept until it expires.
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Put Write Indices; Appendices A and B
published:
  - name: S&P/TSX 60 Put-Write ATM Monthly Index (CAD) TR
    variant: monthly
    launch_date: 2021-04-26
    base_date: 2009-03-19
    base_value: 100
  - name: S&P/TSX 60 Put-Write ATM Quarterly Index (CAD) TR
    variant: quarterly
    launch_date: 2021-04-26
    base_date: 2009-03-19
    base_value: 100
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
    doc: The level, which cannot fall below zero.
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

claims:
  roll_keeps_value:
    doc: >
      A roll neither creates nor destroys value. The portfolio is the previous day's bills with
      interest, less what the expiring puts cost and the spread on the new ones.
    given: roll_day
    holds: M - Put == accrued - payout - N * (Mid - Bid) * SIZE
  nothing_is_traded_between_rolls:
    doc: Between rolls only interest and the price of the puts move the level.
    given: [not roll_day, holding, Index > 0]
    holds: Index == accrued - N[t-1] * Mid * old_SIZE
  bills_cover_the_largest_loss:
    doc: >
      At the previous day's prices, the bills and the new premium grow by expiry to what the puts
      would cost if the fund fell to zero.
    given: roll_day
    holds: >
      (accrued - expected_payout + N * new_put_bid * standard_size) * (1 + R[t-1]) ^ (T / 1 day)
      == N * new_strike * standard_size
  payout_is_as_expected:
    doc: If the fund does not move on the roll day, the expiring puts cost what was expected.
    given: ["XIU == XIU[t-1]", ratio == 1, special == 0]
    holds: payout == expected_payout

errata:
  - ref: Opening paragraph; Roll Schedule
    printed: Formulas 6d and 5d give strike and number, and the roll is at the expiry of the call.
    instead: They are (6b) and (5b), and the roll is at the expiry of the put.
    why: The section has no 5d or 6d, and the index holds no call.
    affects: [new_strike, N]

examples:
  first_roll:
    doc: >
      The close of 30.00 is itself a strike. At 4.8% a dollar grows in a day to 1.000132, the 30th
      root of 1 / (1 - 30 / 365 × 4.8%). Each put needs (30 × (1 - 30 / 365 × 4.8%) - 0.50) × 100 =
      2938.164384, so N is 100 × 1.000132 / 2938.164384 = 0.0340393. M is 100 × 1.000132 + 0.0340393
      × 0.42 × 100 = 101.44283, and the level 101.44283 - 0.0340393 × 0.45 × 100 = 99.91106. The
      long weekend earns four days at 5%: the level is 101.44283 / (1 - 30 / 365 × 5%) ^ (4 / 30) -
      0.0340393 × 0.48 × 100 = 99.864656.
    variant: monthly
    set: {base_date: 2024-02-15}
    data:
      etf: |
        date, close
        2024-02-15, 30.00
        2024-02-16 .. 2024-03-13, 30.20
        2024-03-14, 29.60
        2024-03-15, 58.90
      corporate_actions: |
        date, action, value
        2024-03-15, split, 0.5
        2024-03-15, special_dividend, 0.30
      tbill_yields: |
        date, m1, m2, m3
        2024-02-15, 4.8, 4.7, 4.6
        2024-02-16 .. 2024-03-14, 5.0, 4.9, 4.8
        2024-03-15, 4.5, 4.4, 4.3
      options: |
        date, expiry, type, strike, bid, ask
        2024-02-15, 2024-03-15, put, 29.50, 0.30, 0.36
        2024-02-15, 2024-03-15, put, 30.00, 0.50, 0.56
        2024-02-16, 2024-03-15, put, 30.00, 0.42, 0.48
        2024-02-20, 2024-03-15, put, 30.00, 0.44, 0.52
        2024-03-14, 2024-04-19, put, 29.50, 0.55, 0.61
        2024-03-14, 2024-04-19, put, 30.00, 0.80, 0.88
        2024-03-15, 2024-04-19, put, 58.70, 1.10, 1.24
    expect:
      2024-02-15: {levels.level: 100, levels.strike: none, N: 0}
      2024-02-16: {levels.level: about 99.911060, levels.strike: 30, N: about 0.0340393}
      2024-02-20: {levels.level: about 99.864656}
  second_roll:
    doc: >
      Two shares become one, and a special dividend goes ex. After 28 days the bills are 101.44283 /
      (1 - 30 / 365 × 5%) ^ (28 / 30) = 101.833478. The new strike is 29.50, which needs (29.50 × (1
      - 30 / 365 × 5%) - 0.55) × 100 = 2882.876712, so N is (101.833478 - 0.0340393 × (30 - 29.60) ×
      100) / 2882.876712 = 0.0348513. The strikes then become 30 × 2 - 0.30 = 59.7 and 29.50 × 2 -
      0.30 = 58.7, on 50 shares. M is 101.833478 - 0.0340393 × (59.7 - 58.90) × 50 + 0.0348513 ×
      1.10 × 50 = 102.388724, and the level 102.388724 - 0.0348513 × 1.17 × 50 = 100.349925.
    like: first_roll
    expect:
      2024-03-15: {levels.level: about 100.349925, levels.strike: 58.7, N: about 0.0348513,
                   M: about 102.388724}
  quarterly:
    doc: >
      February has no roll, and three-month bills earn a day at 4.6%: 100 / (1 - 91 / 365 × 4.6%) ^
      (1 / 91) = 100.012676.
    like: first_roll
    variant: quarterly
    expect:
      2024-02-16: {levels.level: about 100.012676, holding: false, held_month: 2024-03}
  thin_market:
    doc: >
      The put's only price on the 20th is an ask of 0.60; the call's does not count. It is carried
      over a special dividend and a split, to 0.60 / 5 at a strike of (30 - 0.205 - 0.15) / 5, or
      5.93. On 500 shares, a special dividend of 0.025 is just enough to lower the strike. A bid of
      zero is a price.
    like: first_roll
    data:
      etf: |
        date, close
        2024-02-15 .. 2024-02-21, 30.00
        2024-02-22 .. 2024-02-23, 5.90
      corporate_actions: |
        date, action, value
        2024-02-20, special_dividend, 0.205
        2024-02-21, special_dividend, 0.15
        2024-02-22, split, 5
        2024-02-23, special_dividend, 0.025
      options: |
        date, expiry, type, strike, bid, ask
        2024-02-15, 2024-03-16, put, 30.00, 0.50, 0.56
        2024-02-20, 2024-03-16, call, 29.795, 0.70, 0.78
        2024-02-20, 2024-03-16, put, 29.795, , 0.60
        2024-02-21, 2024-03-16, put, 29.645, -1, -1
        2024-02-23, 2024-03-16, put, 5.905, 0,
    expect:
      2024-02-21: {K: 29.645, Mid: 0.60}
      2024-02-22: {K: 5.93, SIZE: 500, Bid: 0.12, Mid: 0.12}
      2024-02-23: {K: 5.905, SIZE: 500, Mid: 0}
  floor:
    doc: At a mid of 35.25, some 0.034 puts are worth about 120, which is more than the bills.
    like: first_roll
    data:
      options: |
        date, expiry, type, strike, bid, ask
        2024-02-15, 2024-03-15, put, 30.00, 0.50, 70
    expect:
      2024-02-16: {levels.level: 0}
