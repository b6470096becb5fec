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
    ref: Covered call and put write 6a, 6b; dynamic income 8a to 8f; Appendix A
    unit: CAD/share
    start: none
    cases:
      roll_day: adjusted(new_strike, standard_size)
      otherwise: old_K
  SIZE:
    doc: Shares in one option at the close.
    ref: Appendix A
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
  priced(o):
    doc: Whether a quote has a bid or an ask.
    ref: Appendix B
    is: has(price(o.bid)) or has(price(o.ask))
  strike_today(o, size):
    doc: The strike of an earlier quote, after the corporate actions since.
    ref: Appendix A
    is: >
      restruck(o.strike - cuts_since(o.date, size, true) * ratio_since(o.date),
               ratio_since(o.date), cuts_since(o.date, size, false))
  cuts_since(day, size, before_split):
    doc: >
      What special dividends after a day took off a strike, in today's shares: either those that
      came before a split, and so before its rounding, or the others.
    ref: Appendix A
    is: >
      sum(strike_cut(a.value * 1 CAD/share / ratio_since(a.date), size)
          for a in corporate_actions[day + 1 day .. t]
          if a.action == special_dividend and (ratio_since(a.date) != 1) == before_split)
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
    doc: Halfway between bid and ask, once a missing one is filled in.
    ref: Appendix B
    is: (bid_of(q) + ask_of(q)) / 2

claims:
  split_keeps_the_deliverable:
    doc: A split leaves the worth of the shares that an option delivers as it was.
    holds: old_SIZE * XIU_before == SIZE[t-1] * XIU[t-1]
  strike_stays_without_an_action:
    doc: Without a split or a special dividend, a strike stays as it was.
    given: [ratio == 1, special == 0]
    holds: old_K == K[t-1]

notes:
  The start: No option is held on the base date. The first is written on the next roll day.
  Corporate actions on a roll day: >
    The new option is chosen among the strikes that have a row on the previous day, and sized in
    that day's terms, at 100 shares a contract. The action then adjusts old and new options alike,
    so where the source has the previous day's strike and size, the old ones close at the adjusted
    ones. From the ex-date on, the quotes must list the adjusted strike.
  Missing quotes: >
    Appendix B is also applied to an option with no row at all, and goes back as many days as it
    takes. A price carried over a split is divided by the ratio. Each use is recorded.

out_of_scope:
  Unexpected closures, recalculation and committee decisions: >
    They rest on judgement and on separate policy documents. A closure can be put in the calendar.
  Currency, hedged, decrement, leveraged and other derived series: Other documents define them.
