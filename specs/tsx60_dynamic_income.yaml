language: 1
id: tsx60_dynamic_income
title: S&P/TSX 60 Dynamic Option Income Indices
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Dynamic Option Income Indices; Appendices A and B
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
    doc: The level.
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
