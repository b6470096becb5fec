language: 1
id: tsx60_straddle
title: S&P/TSX 60 Delta Hedged Straddle Indices
objective: >
  The return from selling a three-month at-the-money call and put on the XIU fund each quarter,
  sized by their vega, and hedged with SXF futures whenever the delta grows past a threshold.
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Delta Hedged Straddle Indices; Option Analytics; Appendices A and B
published:
  - name: S&P/TSX 60 Delta Hedged Straddle 0.5% Vega Index (CAD) ER
    variant: vega_05
    launch_date: 2021-04-26
    base_date: 2009-03-10
    base_value: 100
  - name: S&P/TSX 60 Delta Hedged Straddle 1% Vega Index (CAD) ER
    variant: vega_10
    launch_date: 2021-04-26
    base_date: 2009-03-10
    base_value: 100
use: [lib/option_position, lib/sxf, lib/corra]
calendars: {trading: tsx}
main_input: etf

parameters:
  base_date: {value: 2009-03-10, doc: The day before the first straddle is written.}
  VX:
    unit: "%/vol_point"
    range: 0 < VX <= 10%/vol_point
    doc: The share of the level that a new straddle loses if volatility rises by a point.
  DHT:
    value: 0.15
    range: DHT >= 0
    doc: The hedge is reset once the dollar delta exceeds this share of the level.
  SIZE_fut: {value: 200 CAD/point/contract, range: SIZE_fut > 0, doc: The size of an SXF future.}

variants:
  vega_05: {title: 0.5 Vega, VX: 0.5%/vol_point}
  vega_10: {title: 1.0 Vega, VX: 1%/vol_point}

formulas:
  I:
    doc: The excess return level.
    unit: CAD
    start: base_value
    cases:
      roll_day: {is: "max(0, I[t-1] + closing_gain + opening_gain)", ref: 1b}
      not roll_day and holding: {is: "max(0, I[t-1] + option_gain + hedge_gain)", ref: 1a}
      otherwise: I[t-1]
  option_gain:
    doc: The day's gain on the options, from mid to mid.
    ref: 1a
    is: -N[t-1] * (C - C[t-1] / ratio) * SIZE - N[t-1] * (P - P[t-1] / ratio) * SIZE
  hedge_gain:
    doc: The day's gain on the futures.
    ref: 1a, 1b
    is: F[t-1] * (old_SXF - SXF[t-1]) * SIZE_fut
  closing_gain:
    doc: The gain on the old position, with its options bought back at the ask.
    ref: 1b
    is: >
      if holding[t-1]
      then -N[t-1] * (old_ask(call) - C[t-1] / ratio) * old_SIZE
           - N[t-1] * (old_ask(put) - P[t-1] / ratio) * old_SIZE + hedge_gain
      else 0
  opening_gain:
    doc: The new options are sold at the bid and valued at the mid.
    ref: 1b
    is: -N * (C - bid_of(call_quote)) * SIZE - N * (P - bid_of(put_quote)) * SIZE
  N:
    doc: The number of calls, and of puts.
    unit: contract
    start: 0
    cases:
      roll_day:
        is: I[t-1] * VX / (standard_size * Vega[t-1])
        ref: 2b
      otherwise: {is: "N[t-1]", ref: 2a}
  F:
    doc: The number of futures at the close; negative where they are sold.
    unit: contract
    start: 0
    first_of:
      roll_day: {is: 0, ref: 3b}
      abs(Delta[t-1]) > DHT * I[t-1]:
        is: -Delta[t-1] / (SIZE_fut * SXF[t-1]) + F[t-1]
        ref: 3a
      otherwise: F[t-1]
  Delta:
    doc: The dollar delta of options and futures together; on a roll day, of the new options alone.
    ref: 4a
    unit: CAD
    is: if holding then -N * XIU * (Delta_C + Delta_P) * SIZE + F * SXF * SIZE_fut else 0

  TRIV:
    doc: The total return level.
    ref: Total Return Calculation
    unit: CAD
    start: base_value
    is: TRIV[rb] * EReturn + TRIV[rb] * interest
  EReturn:
    doc: The excess return since the last roll.
    ref: Total Return Calculation
    is: I / I[rb] - 1
    accepted:
      zero_divisor: >
        The level is floored at zero, and the source has no rule for a return from there. A run
        stops with an error.
  interest:
    doc: What a dollar at CORRA has become since the last roll.
    ref: Total Return Calculation
    is: product(1 + CORRA[d-1] * D[d] / 365 days for d in trading[rb + 1 day .. t])
  D: {is: t - (t-1), unit: days, doc: Calendar days since the previous trading day.}
  rb:
    doc: The last roll day before today, or the base date.
    is: last(d for d in trading[.. t-1] if d == base_date or roll_day[d])

  roll_date(m):
    doc: The Wednesday of the week before a month's expiry, or the trading day after a holiday.
    ref: Rebalancing
    is: on_or_after(third_friday(m) - 9 days, trading)
  held_month:
    doc: The month of the options and futures held at the close.
    ref: Rebalancing
    is: >
      first(m for m in month(t) .. month(t) + 3 months
            if in_cycle(m, 3 months) and roll_date(m) > t)
  roll_day: {is: "t == roll_date(held_month[t-1])", doc: The day on which all positions roll.}
  coming_month: {is: "held_month[t+1]", doc: The month that is held on the next trading day.}
  selected:
    doc: On a selection day, the strike with a call and a put that is nearest the close, or higher.
    ref: Strike Selection
    is: >
      first(c.strike for c in chain(call, coming_month)
            if any(p.strike == c.strike for p in chain(put, coming_month))
            by abs(c.strike - XIU), c.strike descending)
  new_strike: {is: "selected[t-1]", doc: The strike of the new straddle.}

  call_quote: {is: "quote(call, held_month, K, SIZE)", doc: The held call's quote.}
  put_quote: {is: "quote(put, held_month, K, SIZE)", doc: The held put's quote.}
  C: {is: mid_of(call_quote), unit: CAD/share, doc: The call's mid price.}
  P: {is: mid_of(put_quote), unit: CAD/share, doc: The put's mid price.}
  old_ask(kind):
    doc: Today's ask of an option held at the previous close.
    is: ask_of(quote(kind, held_month[t-1], old_K, old_SIZE))

  r: {is: "CORRA[t-1]", ref: Option Analytics, doc: The interest rate in the option model.}
  q:
    doc: The dividend yield, from the last ordinary dividend. It is zero before the first.
    ref: Option Analytics
    is: if has(last_dividend) then 4 * last_dividend.amount / XIU[last_dividend.date] else 0
  last_dividend: {is: "last(d for d in dividends[.. t])", doc: The last ordinary dividend.}
  years_to(expiring):
    doc: The time to a month's expiry, in years.
    is: (expiry_of(expiring) - t) / 365 days
  sigma(kind, expiring, strike, mid):
    doc: An option's own implied volatility, from its mid, with a continuous rate and yield.
    ref: Option Analytics
    is: implied_volatility(kind == call, mid, XIU, strike, years_to(expiring), r, q)
  delta_of(kind, mid):
    doc: The delta of an option held at the close.
    ref: Option Analytics
    is: delta(kind == call, XIU, K, years_to(held_month), r, q, sigma(kind, held_month, K, mid))
  Delta_C: {is: "delta_of(call, C)", doc: The call's delta.}
  Delta_P: {is: "delta_of(put, P)", doc: The put's delta.}
  vega_of(kind):
    doc: The vega of a selected option.
    ref: Option Analytics
    is: >
      vega(XIU, selected, years_to(coming_month), r, q,
           sigma(kind, coming_month, selected,
                 mid_of(quote(kind, coming_month, selected, standard_size))))
  Vega:
    doc: On a selection day, the vega of the new call plus that of the new put.
    ref: 2b
    unit: CAD/share/vol_point
    range: Vega > 0
    is: vega_of(call) + vega_of(put)

outputs:
  levels:
    marks: roll_day
    columns:
      excess_return: I
      total_return: TRIV
      strike: {is: K, may_be_empty: not holding}
      futures: F

claims:
  roll_keeps_value:
    doc: >
      A roll neither creates nor destroys value. The level changes by the gain on the futures, the
      old options' fall from their last mid to today's ask, and the spread on the new ones.
    given: [roll_day, "holding[t-1]", I > 0]
    holds: >
      I - I[t-1] == hedge_gain
      + N[t-1] * ((C + P)[t-1] * SIZE[t-1] - (old_ask(call) + old_ask(put)) * old_SIZE)
      - N * (C + P - bid_of(call_quote) - bid_of(put_quote)) * SIZE
  nothing_is_lost_between_rolls:
    doc: Between rolls the level gains what the futures gain and what the options owed lose.
    given: [not roll_day, holding, I > 0]
    holds: I - I[t-1] == hedge_gain + (N * (C + P) * SIZE)[t-1] - N * (C + P) * SIZE
  hedge_removes_the_delta:
    doc: After a hedge, the futures offset the options' dollar delta of the previous day.
    given: [not roll_day, "holding[t-1]", "abs(Delta[t-1]) > DHT * I[t-1]"]
    holds: F * SXF[t-1] * SIZE_fut == (N * XIU * (Delta_C + Delta_P) * SIZE)[t-1]
  vega_is_on_target:
    doc: The vega of a new position is VX times the level, both as of the selection day.
    given: roll_day
    holds: N * standard_size * Vega[t-1] == VX * I[t-1]
  total_return_adds_only_interest:
    doc: Where no interest accrues, the total return is the excess return.
    given: [t > base_date, interest == 1]
    holds: TRIV / TRIV[rb] == I / I[rb]

errata:
  - ref: Total Return Calculation
    printed: The product sign is followed by 1 + (CORRA × D / 365), with no outer brackets.
    instead: The product is of the whole sum.
    why: Otherwise it would multiply ones, and interest would not compound.
    affects: [interest]
  - ref: 4a
    printed: The dollar delta is in U.S. dollars.
    instead: It is in Canadian dollars.
    why: So are the fund, the options, the futures and the level that it is compared with.
    affects: [Delta]

assumptions:
  - says: >
      Vega is per volatility point (0.01). Per unit of volatility, the position would be a
      hundredth of the size, and the hedge would never be triggered.
    affects: [Vega, VX]
  - says: Time to expiry is calendar days over 365. The source gives no day count.
    affects: [years_to]
  - says: The level on a roll day (1b) is floored at zero, as it is on other days (1a).
    affects: [I]

notes:
  Prices that no volatility gives: >
    A mid at or below the discounted intrinsic value is taken at zero volatility. Vega is then 0,
    and delta is plus or minus exp(-qT) in the money and 0 out of it. A mid above the model's upper
    bound stops the run.

examples:
  first_roll:
    doc: >
      Volatilities, deltas and vegas here are QuantLib's. The close of 30.25 lies midway between the
      strikes that have both options, so 30.50 is taken. With r 4.9%, q 4 × 0.36 / 30 = 0.048 and
      108 days, the mids give volatilities of 0.148422 and 0.158081, and vegas of 0.0646107 and
      0.0646406. N is 100 × 1% / (100 × (0.0646107 + 0.0646406)) = 0.0773687. Selling at the bids
      leaves 100 - 0.0773687 × (0.04 + 0.05) × 100 = 99.303682. The total return level is 99.303682
      + 100 × 5.1% / 365 = 99.317655.
    variant: vega_10
    set: {base_date: 2024-03-05}
    data:
      etf: |
        date, close
        2024-03-04, 30.00
        2024-03-05, 30.25
        2024-03-06, 30.40
        2024-03-07, 31.50
        2024-03-08 .. 2024-06-11, 30.80
        2024-06-12, 15.50
      dividends: |
        date, amount
        2024-03-04, 0.36
      corporate_actions: |
        date, action, value
        2024-06-12, split, 2
        2024-06-12, special_dividend, 0.10
      corra: |
        date, rate
        2024-03-04, 4.9
        2024-03-05, 5.1
        2024-03-06 .. 2024-06-11, 5.0
      futures: |
        date, contract, settle
        2024-03-06, 2024-06, 1280
        2024-03-07, 2024-06, 1325
        2024-03-08, 2024-06, 1295
        2024-03-11 .. 2024-06-11, 2024-06, 1298
        2024-06-12, 2024-06, 1310
      options: |
        date, expiry, type, strike, bid, ask
        2024-03-05, 2024-06-21, call, 30.00, 1.05, 1.15
        2024-03-05, 2024-06-21, call, 30.25, 0.92, 1.02
        2024-03-05, 2024-06-21, call, 30.50, 0.80, 0.90
        2024-03-05, 2024-06-21, put, 30.00, 0.85, 0.95
        2024-03-05, 2024-06-21, put, 30.50, 1.10, 1.20
        2024-03-06, 2024-06-21, call, 30.50, 0.88, 0.96
        2024-03-06, 2024-06-21, put, 30.50, 1.00, 1.10
        2024-03-07, 2024-06-21, call, 30.50, 1.55, 1.65
        2024-03-07, 2024-06-21, put, 30.50, 0.58, 0.66
        2024-03-08, 2024-06-21, call, 30.50, 1.10, 1.20
        2024-03-08, 2024-06-21, put, 30.50, 0.82, 0.90
        2024-06-11, 2024-09-20, call, 31.00, 0.90, 1.00
        2024-06-11, 2024-09-20, put, 31.00, 1.12, 1.20
        2024-06-12, 2024-06-21, call, 15.15, 0.40, 0.46
        2024-06-12, 2024-06-21, put, 15.15, 0.04, 0.08
        2024-06-12, 2024-09-20, call, 15.40, 0.54, 0.60
        2024-06-12, 2024-09-20, put, 15.40, 0.44, 0.48
    expect:
      2024-03-05: {levels.excess_return: 100, levels.strike: none, levels.futures: 0, N: 0,
                   Delta: 0}
      2024-03-06: {levels.excess_return: about 99.303682, levels.total_return: about 99.317655,
                   levels.strike: 30.50, N: about 0.0773687}
  hedging:
    doc: >
      On Thursday the level is 99.303682 - 0.0773687 × (0.68 - 0.43) × 100 = 97.369466. The deltas
      add up to 0.328045, so Delta is -0.0773687 × 31.50 × 0.328045 × 100 = -79.94819, past 15% of
      the level. On Friday F is -(-79.94819) / (200 × 1325) = 0.000301691, and the level 97.369466 -
      0.0773687 × (-0.45 + 0.24) × 100 = 98.994207. The deltas now add up to 0.130536, and Delta is
      -0.0773687 × 30.80 × 0.130536 × 100 + 0.000301691 × 1295 × 200 = 47.031901. So on Monday F is
      -47.031901 / (200 × 1295) + 0.000301691 = 0.000120101. The quotes are carried, and the level
      is 98.994207 + 0.000301691 × 3 × 200 = 99.175222. The total return level is 99.317655 ×
      (99.175222 / 99.303682 - 1 + (1 + 5% / 365) ^ 2 × (1 + 5% × 3 / 365)) = 99.257216.
    like: first_roll
    expect:
      2024-03-07: {I: about 97.369466, Delta: about -79.948190, F: 0}
      2024-03-08: {I: about 98.994207, Delta: about 47.031901, levels.futures: about 0.000301691}
      2024-03-11: {I: about 99.175222, levels.futures: about 0.000120101,
                   levels.total_return: about 99.257216}
  second_roll:
    doc: >
      Nothing moves until the roll, the day of a split and a special dividend. The old options, now
      at 15.15 on 200 shares, and the futures gain -0.0773687 × (0.46 - 1.15 / 2 + 0.08 - 0.86 / 2)
      × 200 + 0.000120101 × 12 × 200 = 7.483528. The new vegas add up to 0.127526, so N is 99.175222
      × 1% / (100 × 0.127526) = 0.0777685. The level is 99.175222 + 7.483528 - 0.0777685 × (0.03 +
      0.02) × 200 = 105.881065.
    like: first_roll
    expect:
      2024-06-12: {I: about 105.881065, levels.strike: 15.40, N: about 0.0777685, F: 0,
                   rb: 2024-03-06}
  before_the_first_roll:
    doc: >
      The index is flat, and earns 100 × 4.9% / 365 = 0.0134247 in interest. A dollar delta of 0
      does not exceed a threshold of 0, so no futures price is needed. With no dividend yet, the
      yield is 0.
    like: first_roll
    set: {base_date: 2024-03-04, DHT: 0}
    data: {dividends: "date, amount"}
    expect:
      2024-03-05: {I: 100, TRIV: about 100.013425, F: 0, q: 0}
  bad_prices:
    doc: >
      At 0.5 vega, N is half as large, 0.0386843. Absurd asks floor the level on the roll day.
      Thursday's lone prices are carried over Friday's special dividend and Monday's split, and
      halve with it, so the options gain nothing. On Tuesday they gain -0.0386843 × (0.70 - 0.40) ×
      200 = -2.32106, as a bid of zero is a price. On 200 shares, a special dividend of 0.08 lowers
      the strike, and one of 0.05 does not.
    like: first_roll
    variant: vega_05
    data:
      etf: |
        date, close
        2024-03-04, 30.00
        2024-03-05 .. 2024-03-08, 30.25
        2024-03-11 .. 2024-03-12, 15.00
      corporate_actions: |
        date, action, value
        2024-03-07, special_dividend, 0.125
        2024-03-08, special_dividend, 0.15
        2024-03-11, split, 2
        2024-03-11, special_dividend, 0.05
        2024-03-12, special_dividend, 0.08
      options: |
        date, expiry, type, strike, bid, ask
        2024-03-05, 2024-06-22, call, 30.50, 0.80, 0.90
        2024-03-05, 2024-06-22, put, 30.50, 1.10, 1.20
        2024-03-06, 2024-06-22, call, 30.50, 0.80, 56
        2024-03-06, 2024-06-22, put, 30.50, 1.10, 30
        2024-03-07, 2024-06-22, call, 30.375, 0.80, -1
        2024-03-07, 2024-06-22, put, 30.375, , 1.30
        2024-03-08, 2024-06-22, put, 30.225, ,
        2024-03-12, 2024-06-22, call, 15.03, 0, 1.40
    expect:
      2024-03-06: {N: about 0.0386843, I: 0}
      2024-03-11: {K: 15.11, C: 0.40, P: 0.65, option_gain: 0}
      2024-03-12: {K: 15.03, option_gain: about -2.321060}
  floor:
    doc: >
      The call's mid leaps from 0.85 to 28, and the options lose 0.0773687 × (28 - 0.85) × 100 =
      210.055909, which is more than the level.
    like: first_roll
    data:
      options: |
        date, expiry, type, strike, bid, ask
        2024-03-05, 2024-06-21, call, 30.50, 0.80, 0.90
        2024-03-05, 2024-06-21, put, 30.50, 1.10, 1.20
        2024-03-07, 2024-06-21, call, 30.50, 27, 29
    expect:
      2024-03-07: {levels.excess_return: 0}
