language: 1
id: tsx60_straddle
title: S&P/TSX 60 Delta Hedged Straddle Indices
source:
  publisher: S&P Dow Jones Indices
  title: S&P/TSX Derivatives Indices Methodology
  edition: August 2024
  section: S&P/TSX 60 Delta Hedged Straddle Indices; Option Analytics; Appendices A and B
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
    doc: The dollar delta of options and futures together.
    ref: 4a
    unit: CAD
    is: if holding then -N * XIU * (Delta_C + Delta_P) * SIZE + F * SXF * SIZE_fut else 0

  TRIV:
    doc: The total return level.
    ref: Total Return Calculation
    unit: CAD
    start: base_value
    is: TRIV[rb] * EReturn + TRIV[rb] * interest
  EReturn: {is: "I / I[rb] - 1", doc: The excess return since the last roll.}
  interest:
    doc: What a dollar at CORRA has become since the last roll.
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
    is: first(m for m in month(t) .. month(t) + 3 months if in_cycle(m, 3 months) and roll_date(m) > t)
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

  call_quote: {is: "quote(call, held_month, K, SIZE)", doc: The quote of the call held at the close.}
  put_quote: {is: "quote(put, held_month, K, SIZE)", doc: The quote of the put held at the close.}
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
  years_to(expiring): (expiry_of(expiring) - t) / 365 days
  sigma(kind, expiring, strike, mid):
    doc: An option's implied volatility under Black-Scholes.
    ref: Option Analytics
    is: implied_volatility(kind == call, mid, XIU, strike, years_to(expiring), r, q)
  delta_of(kind, mid):
    is: delta(kind == call, XIU, K, years_to(held_month), r, q, sigma(kind, held_month, K, mid))
  Delta_C: {is: "delta_of(call, C)", doc: The call's delta.}
  Delta_P: {is: "delta_of(put, P)", doc: The put's delta.}
  vega_of(kind):
    doc: The vega of a selected option.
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
