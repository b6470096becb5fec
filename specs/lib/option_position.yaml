language: 1
title: A short position in XIU options, rolled at intervals
# A spec that uses this file defines roll_day, held_month and new_strike.
use: [lib/xiu, lib/xiu_options]

parameters:
  base_value: {value: 100 CAD, range: base_value > 0, doc: The level on the base date.}

formulas:
  holding:
    doc: Whether options are held at the close. The first are written on the first roll day.
    start: false
    is: roll_day or holding[t-1]
  K:
    doc: The strike at the close. A new one is chosen in the previous day's terms, then adjusted.
    unit: CAD/share
    start: none
    cases:
      roll_day: {is: "adjusted(new_strike, standard_size)", ref: 6b}
      otherwise: {is: old_K, ref: 6a}
  SIZE:
    doc: Shares in one option at the close.
    unit: share/contract
    range: SIZE > 0
    start: standard_size
    cases:
      roll_day: standard_size * ratio
      otherwise: old_SIZE
  old_K:
    doc: The strike of the previous day's options, after today's corporate action.
    ref: Appendix A
    is: adjusted(K[t-1], SIZE[t-1])
  old_SIZE:
    doc: The size of the previous day's options, after today's corporate action.
    ref: Appendix A
    is: SIZE[t-1] * ratio

  closing_time:
    doc: The time of the day's last snapshot of quotes.
    is: last(o.time for o in options[t])
  chain(kind, expiring):
    doc: The calls or the puts of a month that have a row at the close.
    is: >
      o for o in options[t]
      if o.time == closing_time and o.expiry in expiry_dates(expiring) and o.type == kind
  price(x):
    doc: A negative price is no price. Zero is one.
    ref: Appendix B
    is: if x >= 0 then x else none
  priced(o): has(price(o.bid)) or has(price(o.ask))
  strike_today(o, size):
    doc: The strike of an earlier quote, after the corporate actions since.
    ref: Appendix A
    is: >
      restruck(o.strike, ratio_since(o.date),
               sum(strike_cut(a.value * 1 CAD/share / ratio_since(a.date), size)
                   for a in corporate_actions[o.date + 1 day .. t] if a.action == special_dividend))
  quote(kind, expiring, strike, size):
    doc: An option's closing quote, or else its latest earlier one that has a price.
    ref: Appendix B
    is: >
      only(o for o in chain(kind, expiring) if o.strike == strike and priced(o))
      otherwise last(o for o in options[.. t-1]
                     if o.expiry in expiry_dates(expiring) and o.type == kind and priced(o)
                     and o.time == closing_time[o.date] and strike_today(o, size) == strike)
    note:
      - when: quote.date < t
        rule: carried quote
        says: The {expiring} {strike} {kind} has no price; its quote of {quote.date} is used.
      - when: not has(price(quote.bid) + price(quote.ask)) and has(quote)
        rule: one-sided quote
        says: The {expiring} {strike} {kind} has a bid or an ask only, which serves as both.
  bid_of(q):
    doc: The bid, or the ask where there is none, in today's shares.
    ref: Appendix B
    is: (price(q.bid) otherwise price(q.ask)) / ratio_since(q.date)
  ask_of(q):
    doc: The ask, or the bid where there is none, in today's shares.
    ref: Appendix B
    is: (price(q.ask) otherwise price(q.bid)) / ratio_since(q.date)
  mid_of(q):
    ref: Appendix B
    is: (bid_of(q) + ask_of(q)) / 2
