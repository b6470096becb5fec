language: 1
title: One option, written at each expiry and held to the next
# A spec that uses this file defines writing (call or put) and new_strike.
use: [lib/option_position]

parameters:
  base_date: {value: 2009-03-19, doc: The day before the first option is written.}
  cycle: {unit: months, range: 1 month <= cycle <= 12 months, doc: Time between rolls.}

formulas:
  held_month:
    doc: The expiry month of the option held at the close.
    ref: Roll Schedule
    is: first(m for m in month(t) .. month(t) + cycle if in_cycle(m, cycle) and expiry_of(m) > t)
  roll_day:
    doc: The day on which the option expires and the next is written.
    ref: Roll Schedule
    is: t == expiry_of(held_month[t-1])
  ACT:
    doc: Calendar days since the previous trading day.
    unit: days
    is: t - (t-1)
  growth:
    doc: What a dollar in the fund became since the previous close, dividends included.
    is: (XIU + Div) / XIU_before
  call_strike(expiring, moneyness):
    doc: The lowest call strike at or above the target, on the previous day.
    ref: Covered call 6b; dynamic income 8b, 8c, 8f
    is: min(o.strike for o in chain(call, expiring) if o.strike >= moneyness * XIU)[t-1]
  put_strike(expiring, moneyness):
    doc: The highest put strike at or below the target, on the previous day.
    ref: Put write 6b; dynamic income 8d, 8e
    is: max(o.strike for o in chain(put, expiring) if o.strike <= moneyness * XIU)[t-1]
  held_quote:
    doc: The quote of the option held at the close.
    is: quote(writing, held_month, K, SIZE)
  Bid: {is: bid_of(held_quote), unit: CAD/share, doc: The held option's bid.}
  Mid: {is: mid_of(held_quote), unit: CAD/share, doc: The held option's mid price.}
