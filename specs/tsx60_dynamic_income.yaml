language: 1
id: tsx60_dynamic_income
title: S&P/TSX 60 Dynamic Option Income Indices
objective: >
  The return from selling covered options on the XIU fund. It starts with calls against the fund,
  turns to puts against Treasury bills when the calls end in the money, and back when the puts do.
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Dynamic Option Income Indices; Appendices A and B
published:
  - name: S&P/TSX 60 Dynamic Option Income Monthly Index (CAD) TR
    variant: monthly
    launch_date: 2021-04-26
    base_date: 2009-03-19
    base_value: 100
  - name: S&P/TSX 60 Dynamic Option Income Quarterly Index (CAD) TR
    variant: quarterly
    launch_date: 2021-04-26
    base_date: 2009-03-19
    base_value: 100
use: [lib/bill_account]
calendars: {trading: tsx}
main_input: etf

parameters:
  CallM: {value: 102%, range: 0 < CallM <= 200%, doc: Moneyness of a call that is written.}
  PutM: {value: 100%, range: 0 < PutM <= 200%, doc: Moneyness of a put that is written.}

variants:
  monthly:
    title: Monthly
    cycle: 1 month
    T: 30 days
    CTR: tbill_yields[t].m1 within max_rate_age
  quarterly:
    title: Quarterly
    cycle: 3 months
    T: 91 days
    CTR: tbill_yields[t].m3 within max_rate_age

scenarios:
  scenario:
    doc: What happens on a day, judged by the previous day's close and strike.
    ref: Scenarios 1 to 4
    cases:
      no_roll:
        when: not roll_day
        doc: The position is kept.
      first_roll:
        when: roll_day and not holding[t-1]
        doc: Calls are written for the first time.
      scenario_1:
        when: roll_day and calls_held[t-1] and XIU[t-1] <= K[t-1]
        doc: The calls are not in the money, and calls are written again.
      scenario_2:
        when: roll_day and calls_held[t-1] and XIU[t-1] > K[t-1]
        doc: The calls are in the money. Shares go at the strike, and puts are written.
      scenario_3:
        when: roll_day and puts_held[t-1] and XIU[t-1] >= K[t-1]
        doc: The puts are not in the money, and puts are written again.
      scenario_4:
        when: roll_day and puts_held[t-1] and XIU[t-1] < K[t-1]
        doc: The puts are in the money. Shares come at the strike, and calls are written.

formulas:
  Index:
    doc: The level, which cannot fall below zero.
    ref: 1
    unit: CAD
    is: max(0, E + M - Call - Put)
  E:
    doc: The holding of the fund.
    unit: CAD
    start: base_value
    cases:
      scenario_1:
        is: E[t-1] * growth - CallN[t-1] * max(0, XIU - old_K) * old_SIZE + Reinvest
        ref: 2c
      scenario_2:
        is: (E[t-1] / XIU_before - CallN[t-1] * old_SIZE) * XIU
        ref: 2d
      scenario_4:
        is: E[t-1] * growth + PutN[t-1] * XIU * old_SIZE
        ref: 2f
      otherwise: {is: "E[t-1] * growth", ref: 2a}
  M:
    doc: The bills.
    unit: CAD
    start: 0
    cases:
      no_roll: {is: accrued, ref: 3a}
      first_roll or scenario_1: {is: CallN * Bid * SIZE, ref: "3b, 3c"}
      scenario_2:
        is: accrued + CallN[t-1] * old_K * old_SIZE + PutN * Bid * SIZE
        ref: 3d
      scenario_3:
        is: accrued - PutN[t-1] * max(0, old_K - XIU) * old_SIZE + PutN * Bid * SIZE
        ref: 3e
      scenario_4:
        is: accrued - PutN[t-1] * old_K * old_SIZE + CallN * Bid * SIZE
        ref: 3f
  Reinvest:
    doc: Bills that go back into the fund in scenario 1.
    ref: 9c
    is: accrued
  Call:
    doc: The value of the calls that are owed.
    ref: 4
    unit: CAD
    is: if calls_held then CallN * Mid * SIZE else 0
  Put:
    doc: The value of the puts that are owed.
    ref: 5
    unit: CAD
    is: if puts_held then PutN * Mid * SIZE else 0
  CallN:
    doc: The number of calls.
    unit: contract
    start: 0
    cases:
      no_roll: {is: "CallN[t-1]", ref: 6a}
      first_roll:
        is: Index[t-1] / (XIU[t-1] * standard_size)
        ref: 6b
      scenario_1:
        is: (E[t-1] + Reinvest) / (XIU[t-1] * standard_size)
        ref: 6c
      scenario_2 or scenario_3: {is: 0, ref: "6d, 6e"}
      scenario_4:
        is: E[t-1] / (XIU[t-1] * standard_size) + SIZE[t-1] / standard_size * PutN[t-1]
        ref: 6f
  PutN:
    doc: The number of puts.
    unit: contract
    start: 0
    cases:
      no_roll: {is: "PutN[t-1]", ref: 7a}
      scenario_2:
        is: (accrued + CallN[t-1] * K[t-1] * SIZE[t-1]) / cover
        ref: 7d
      scenario_3: {is: accrued / cover, ref: 7e}
      otherwise: {is: 0, ref: "7b, 7c, 7f"}
  writing:
    doc: The kind of option held at the close.
    start: none
    cases:
      no_roll: writing[t-1]
      first_roll or scenario_1 or scenario_4: call
      scenario_2 or scenario_3: put
  calls_held: {is: holding and writing == call, doc: Whether calls are held at the close.}
  puts_held: {is: holding and writing == put, doc: Whether puts are held at the close.}
  new_strike:
    doc: The strike of the new option.
    cases:
      writing == call: {is: "call_strike(held_month, CallM)", ref: "8b, 8c, 8f"}
      writing == put: {is: "put_strike(held_month, PutM)", ref: "8d, 8e"}

outputs:
  levels:
    marks: roll_day
    columns:
      level: Index
      strike: {is: K, may_be_empty: not holding}
      writing: {is: writing, may_be_empty: not holding}

claims:
  only_what_is_held_is_counted:
    doc: There are calls or puts, never both.
    holds: (calls_held or CallN == 0) and (puts_held or PutN == 0)
  no_bills_before_the_first_roll:
    doc: Until options are written, all is in the fund.
    holds: holding or M == 0
  first_roll_keeps_value:
    doc: Writing the first calls costs the spread and no more.
    given: first_roll
    holds: E + M - Call - Put == E[t-1] * growth + accrued - CallN * (Mid - Bid) * SIZE
  scenario_1_keeps_value:
    doc: >
      The portfolio is the previous day's fund and bills at today's prices, less what the expiring
      calls cost and the spread on the new ones.
    given: scenario_1
    holds: >
      E + M - Call - Put == E[t-1] * growth + accrued
      - CallN[t-1] * max(0, XIU - old_K) * old_SIZE - CallN * (Mid - Bid) * SIZE
  scenario_2_keeps_value:
    doc: >
      The previous day's fund and bills at today's prices, less the loss on the shares that go at
      the strike and the spread on the new puts, are the new portfolio.
    given: [scenario_2, ratio == 1]
    holds: >
      E[t-1] * growth + accrued - CallN[t-1] * (XIU - old_K) * old_SIZE - PutN * (Mid - Bid) * SIZE
      == E + M - Call - Put
    accepted: >
      The published (2d) leaves out a dividend that goes ex on the roll day, so the index loses it.
      The formula is kept as published.
  scenario_2_loses_only_the_dividend:
    doc: On a day without a dividend, scenario 2 keeps value too.
    given: [scenario_2, Div == 0]
    holds: >
      E + M - Call - Put == E[t-1] * growth + accrued
      - CallN[t-1] * (XIU - old_K) * old_SIZE - PutN * (Mid - Bid) * SIZE
  scenario_3_keeps_value:
    doc: >
      The portfolio is the previous day's fund and bills at today's prices, less what the expiring
      puts cost and the spread on the new ones.
    given: scenario_3
    holds: >
      E + M - Call - Put == E[t-1] * growth + accrued
      - PutN[t-1] * max(0, old_K - XIU) * old_SIZE - PutN * (Mid - Bid) * SIZE
  scenario_4_keeps_value:
    doc: >
      The portfolio is the previous day's fund and bills at today's prices, less the loss on the
      shares that come at the strike and the spread on the new calls.
    given: scenario_4
    holds: >
      E + M - Call - Put == E[t-1] * growth + accrued
      - PutN[t-1] * (old_K - XIU) * old_SIZE - CallN * (Mid - Bid) * SIZE
  calls_are_covered_after_assignment:
    doc: In scenario 4 the new calls are on just the shares held before and those that come.
    given: scenario_4
    holds: CallN * standard_size == E[t-1] / XIU[t-1] + PutN[t-1] * SIZE[t-1]

errata:
  - ref: 3e, 3f
    printed: The whole balance is divided by the contract size.
    instead: There is no division.
    why: The result would not be in dollars, and 99% of the balance would vanish.
    affects: [M]
  - ref: 1
    printed: The formula has no floor.
    instead: The level is floored at zero.
    why: The sentence that introduces the formula says that it is.
    affects: [Index]
  - ref: 7d
    printed: The expiring calls are valued with the contract size of t.
    instead: They are valued with that of t-1.
    why: Their number and strike are those of t-1, as in (3d), and no call is held on t.
    affects: [PutN]
  - ref: Parameters
    printed: The table's rows bear the names of the put write indices.
    instead: They are read as the monthly and the quarterly dynamic option income index.
    why: The table stands in this section, and gives a moneyness for calls.
    affects: [CallM, PutM]

notes:
  A dividend in scenario 2: >
    Formula (2d) has no term for a dividend that goes ex on the roll day, so the index does not
    receive it. This is kept as printed.
  Small negative balances: >
    Options are sized on the previous day, so E after scenario 2 and M after scenario 4 can be a
    little above or below zero. They are carried as they are; only the level has a floor.

examples:
  first_calls:
    doc: >
      The first roll. CallN is 100 / (25 × 100) = 0.04 at a strike of 102% of 25, and M is 0.04 ×
      0.40 × 100 = 1.6. The level is 100 × 25.20 / 25 + 1.6 - 0.04 × 0.45 × 100 = 100.6. At 5%,
      bills grow in 30 days by a factor of 1.004127, so on Monday M is 1.6 × 1.004127 ^ (3 / 30) =
      1.600659.
    variant: monthly
    set: {base_date: 2024-01-18}
    data:
      etf: |
        date, close
        2024-01-18, 25.00
        2024-01-19 .. 2024-02-14, 25.20
        2024-02-15, 25.50
        2024-02-16 .. 2024-03-13, 25.80
        2024-03-14, 26.75
        2024-03-15 .. 2024-04-17, 13.40
        2024-04-18, 13.28
        2024-04-19 .. 2024-05-16, 26.20
        2024-05-17, 25.70
      dividends: |
        date, amount
        2024-05-17, 0.20
      corporate_actions: |
        date, action, value
        2024-03-15, split, 2
        2024-03-15, special_dividend, 0.10
        2024-04-19, split, 0.5
      tbill_yields: |
        date, m1, m2, m3
        2024-01-18 .. 2024-03-14, 5.0, 4.9, 4.8
        2024-03-15 .. 2024-05-17, 4.0, 3.9, 3.8
      options: |
        date, expiry, type, strike, bid, ask
        2024-01-18, 2024-02-16, call, 25.50, 0.32, 0.38
        2024-01-19, 2024-02-16, call, 25.50, 0.40, 0.50
        2024-02-15, 2024-03-15, call, 26.00, 0.42, 0.48
        2024-02-15, 2024-03-15, call, 26.50, 0.22, 0.28
        2024-02-16, 2024-03-15, call, 26.50, 0.30, 0.36
        2024-03-14, 2024-04-19, put, 26.75, 0.56, 0.62
        2024-03-15, 2024-04-19, put, 13.28, 0.24, 0.28
        2024-04-18, 2024-05-17, put, 13.25, 0.21, 0.25
        2024-04-19, 2024-05-17, put, 26.50, 0.60, 0.70
        2024-05-16, 2024-06-21, call, 27.00, 0.26, 0.34
        2024-05-17, 2024-06-21, call, 27.00, 0.14, 0.18
    expect:
      2024-01-18: {levels.level: 100, levels.strike: none, levels.writing: none, CallN: 0, PutN: 0}
      2024-01-19: {levels.level: 100.6, levels.strike: 25.50, levels.writing: call, PutN: 0}
      2024-01-22: {scenario: no_roll, M: about 1.600659}
  calls_again:
    doc: >
      Scenario 1: the previous close equals the strike. Reinvest is 1.6 × 1.004127 ^ (28 / 30) =
      1.606161. E was 102 and is 102 × 25.80 / 25.50 - 0.04 × (25.80 - 25.50) × 100 + 1.606161 =
      103.606161. CallN is (102 + 1.606161) / (25.50 × 100) = 0.0406299, M is 0.0406299 × 0.30 × 100
      = 1.218896, and the level 103.606161 + 1.218896 - 0.0406299 × 0.33 × 100 = 103.484272.
    like: first_calls
    expect:
      2024-02-16: {scenario: scenario_1, levels.level: about 103.484272, K: 26.50,
                   CallN: about 0.0406299}
  calls_to_puts:
    doc: >
      Scenario 2, with a split and a special dividend. The old strike becomes 26.50 / 2 - 0.10 =
      13.15, and the new one 13.38 - 0.10, as 26.75 / 2 is rounded. E is (103.606161 / 25.80 × 2 -
      0.0406299 × 200) × 13.40 = -1.26614. The bills are 1.218896 × 1.004127 ^ (28 / 30) = 1.22359,
      so PutN is (1.22359 + 0.0406299 × 26.50 × 100) / ((26.75 / 1.004127 - 0.56) × 100) =
      0.0417532. M is 1.22359 + 0.0406299 × 13.15 × 200 + 0.0417532 × 0.24 × 200 = 110.084296, and
      the level (-1.26614) + 110.084296 - 0.0417532 × 0.26 × 200 = 106.646988.
    like: first_calls
    expect:
      2024-03-15: {scenario: scenario_2, levels.level: about 106.646988, levels.writing: put,
                   K: 13.28, PutN: about 0.0417532, CallN: 0}
  puts_again:
    doc: >
      Scenario 3: the previous close equals the strike, and two shares become one. At 4% the 30-day
      factor is 1.003299, and the bills are 110.084296 × 1.003299 ^ (35 / 30) = 110.508047. PutN is
      110.508047 / ((13.25 / 1.003299 - 0.21) × 100) = 0.0850295, on 50 shares each. M is 110.508047
      - 0.0417532 × (26.56 - 26.20) × 100 + 0.0850295 × 0.60 × 50 = 111.555814, E is (-1.26614) ×
      26.20 / 26.80 = -1.237794, and the level (-1.237794) + 111.555814 - 0.0850295 × 0.65 × 50 =
      107.554563.
    like: first_calls
    expect:
      2024-04-19: {scenario: scenario_3, levels.level: about 107.554563, K: 26.50,
                   PutN: about 0.0850295}
  puts_to_calls:
    doc: >
      Scenario 4, with a dividend. E is (-1.237794) × (25.70 + 0.20) / 26.20 + 0.0850295 × 25.70 ×
      50 = 108.039268, and CallN (-1.237794) / (26.20 × 100) + 50 / 100 × 0.0850295 = 0.0420423. M
      is 111.555814 × 1.003299 ^ (28 / 30) - 0.0850295 × 26.50 × 50 + 0.0420423 × 0.14 × 100 =
      -0.176262, and the level 108.039268 + (-0.176262) - 0.0420423 × 0.16 × 100 = 107.19033.
    like: first_calls
    expect:
      2024-05-17: {scenario: scenario_4, levels.level: about 107.190330, levels.writing: call,
                   K: 27, CallN: about 0.0420423, PutN: 0}
  faulty_quotes:
    doc: >
      The quarterly index starts in March, with the June call. Monday's lone bid of 70 is absurd,
      and floors the level. It is carried over a second special dividend and a split by 4, to 17.50
      at a strike of (26 - 0.125 - 0.15) / 4, or 6.43. On 400 shares, 0.03 is too little to lower
      it, and 0.04 is enough. Thursday has only an ask, of zero.
    like: first_calls
    variant: quarterly
    set: {base_date: 2024-03-14}
    data:
      etf: |
        date, close
        2024-03-14 .. 2024-03-19, 25.00
        2024-03-20 .. 2024-03-21, 6.20
      corporate_actions: |
        date, action, value
        2024-03-18, special_dividend, 0.125
        2024-03-19, special_dividend, 0.15
        2024-03-20, split, 4
        2024-03-20, special_dividend, 0.03
        2024-03-21, special_dividend, 0.04
      options: |
        date, expiry, type, strike, bid, ask
        2024-03-14, 2024-06-22, call, 26.00, 0.45, 0.55
        2024-03-18, 2024-06-07, call, 25.875, 0.35, 0.41
        2024-03-18, 2024-06-22, call, 25.875, 70,
        2024-03-19, 2024-06-22, call, 25.725, , -1
        2024-03-21, 2024-06-22, call, 6.39, -1, 0
    expect:
      2024-03-18: {levels.level: 0, CTR: 3.8%}
      2024-03-19: {Div: 0.15, Mid: 70}
      2024-03-20: {K: 6.43, Mid: 17.50}
      2024-03-21: {K: 6.39, Mid: 0}
