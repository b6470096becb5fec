language: 1
id: volatility_target
title: 10% Volatility Target Index
objective: Scales the exposure to an underlying index so that volatility stays near a target.
calendars: {trading: tsx}
units: [point]
main_input: prices

parameters:
  base_date: {value: 2024-03-01, doc: The first day. The closes must begin 22 days before it.}
  base_value: {value: 100 points, doc: The level on the base date.}
  target: {value: 10%, range: target > 0, doc: The volatility that is aimed at.}
  cap: {value: 150%, range: cap > 0, doc: The largest exposure.}
  decay: {value: 0.94, range: 0 < decay < 1, doc: The weight of the previous day's variance.}
  window: {value: 20, range: window >= 1, doc: Trading days in the rolling variance.}
  lag: {value: 2, range: lag >= 1, doc: Trading days from measuring volatility to earning on it.}

inputs:
  prices:
    doc: Closes of the underlying index.
    columns:
      date: date
      close: {unit: points, range: close > 0}

formulas:
  Index:
    doc: The level.
    unit: points
    start: base_value
    is: Index[t-1] * (1 + Exposure * (Close / Close[t-1] - 1))
  Exposure:
    doc: The share of the level that is invested over the day.
    is: if sigma[t - lag] * cap <= target then cap else target / sigma[t - lag]
  sigma:
    doc: The higher of the two volatilities. Before the base date there is only the rolling one.
    is: sqrt(252 * (if t < base_date then Rolling else max(Rolling, Weighted)))
  Rolling:
    doc: The mean square of the latest daily returns.
    range: Rolling >= 0
    is: mean(r[d]^2 for d in trading[t - window + 1 .. t])
  Weighted:
    doc: The exponentially weighted variance.
    range: Weighted >= 0
    start: Rolling
    is: decay * Weighted[t-1] + (1 - decay) * r^2
  r: ln(Close / Close[t-1])
  Close: prices[t].close

outputs:
  levels:
    columns:
      level: Index
      exposure: Exposure

examples:
  calm_then_a_jump:
    doc: >
      Flat closes leave the exposure at the cap, so a 2% rise gives 103. Two days later the
      volatility is ln(1.02) * sqrt(252 * 0.06) = 7.7002%, and the exposure 10% / 7.7002%.
    data:
      prices: |
        date, close
        2024-01-02 .. 2024-03-01, 1000
        2024-03-04 .. 2024-03-06, 1020
    expect:
      2024-03-01: {Exposure: 150%}
      2024-03-04: {Index: 103}
      2024-03-06: {Exposure: about 129.87%}
