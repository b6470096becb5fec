language: 1
id: canada_tbill
title: FTSE Canada Treasury Bill Indices
source:
  publisher: FTSE Russell
  title: FTSE Canada Treasury Bill Index, Ground Rules
  edition: v3.3
units: [point]
calendars: {trading: cds}
main_input: tbill_quotes

parameters:
  base_date: {type: date, doc: The first day of the index. The source gives none.}
  base_value: {value: 100 points, range: base_value > 0, doc: The level on the base date.}
  settlement_lag:
    value: 2
    range: settlement_lag >= 1
    doc: Business days from an auction to its settlement (rule 4.1.1).
  own_auction: {value: true, doc: Whether bills of this term are auctioned (rule 4).}
  roll_yields:
    value: false
    doc: Whether a missing yield is taken from the previous day (rule 5.3.3).

variants:
  30d: {title: 30 Day, own_auction: false}
  60d: {title: 60 Day, own_auction: false}
  91d: {title: 91 Day}
  182d: {title: 182 Day}
  365d: {title: 365 Day}

revisions:
  - from: 2024-05-07
    why: One-month bills get an auction of their own (rule 4.1.4).
    variants:
      30d: {own_auction: true}
  - from: 2024-06-03
    why: Auctions settle on the next business day (rule 4.1.1).
    parameters: {settlement_lag: 1}

inputs:
  tbill_quotes:
    doc: Bid yields at 3 pm, for each bill.
    key: [date, maturity]
    columns:
      date: date
      maturity: date
      yield: {unit: "%", range: -5% <= yield <= 30%}
  tbill_rolls:
    doc: Each roll of each term. The two yields are empty for a term with no auction.
    dated_by: auction
    variant_column: term
    off_days: error
    columns:
      auction: date
      settlement: {type: date, optional: true, doc: Overrides the usual lag.}
      maturity: {type: date, doc: The maturity of the new bill.}
      auction_yield: {unit: "%", range: -5% <= auction_yield <= 30%, doc: Of the new bill.}
      sale_yield: {unit: "%", range: -5% <= sale_yield <= 30%, doc: Of the old bill.}

formulas:
  I:
    doc: The level. From an auction through its settlement it is measured from the day before.
    unit: points
    start: base_value
    cases:
      auction_period:
        is: I[monday] * (P_old + Q * (P_new - P_bought)) / closing_price(held)[monday]
        ref: 2, 4
      otherwise:
        is: I[t-1] * closing_price(held[t-1]) / closing_price(held)[t-1]
        ref: 1
  P(bill, rate, day):
    doc: The price of a bill at a yield, for settlement on a day.
    is: 100 / (1 + rate * (bill - day) / 365 days)
  bid_yield(bill):
    doc: A bill's closing yield.
    ref: 4.2.2, 5.3.3
    is: tbill_quotes[t, bill].yield otherwise (if roll_yields then tbill_quotes[t-1, bill].yield else none)
    note:
      when: has(bid_yield) and not has(tbill_quotes[t, bill].yield)
      rule: rolled yield
      says: The bill of {bill} has no yield; the previous day's is used.
  closing_price(bill):
    doc: A bill's price at the close, for settlement on the same day.
    is: P(bill, bid_yield(bill), t)
  settles(r):
    doc: The day on which an auction settles, by the rules of the auction day.
    ref: 4.1.1
    is: r.settlement otherwise r.auction + settlement_lag[r.auction] trading days
  held:
    doc: The bill held at the close, named by its maturity. It is that of the last settled roll.
    is: last(r.maturity for r in tbill_rolls[.. t] if settles(r) <= t)

  roll: {is: "last(r for r in tbill_rolls[.. t])", doc: The latest roll that has begun.}
  monday: {is: roll.auction - 1 trading day, doc: The business day before the auction.}
  thursday: {is: settles(roll), doc: The auction's settlement day.}
  Old: {is: "held[monday]", doc: The bill that is sold.}
  New: {is: roll.maturity, doc: The bill that is bought.}
  auction_period:
    doc: From an auction through its settlement. A re-opening or a roll-down has none.
    ref: "4"
    is: t <= thursday and own_auction[roll.auction] and New != Old
  P_old:
    doc: The old bill at the yield of its sale, which earns income but no gain.
    ref: 2, 4
    is: P(Old, roll.sale_yield, t)
  P_new:
    doc: The new bill at today's yield, for the settlement day, which gives gains but no income.
    ref: 2, 4
    is: P(New, bid_yield(New), thursday)
  P_bought:
    doc: The price paid for the new bill.
    ref: 3
    is: P(New, roll.auction_yield, thursday)
  Q:
    doc: Par of the new bill that a dollar par of the old one buys.
    ref: 3
    is: P(Old, roll.sale_yield, thursday) / P_bought

outputs:
  levels:
    marks: t == thursday
    columns:
      level: I

checks:
  base_date_is_settled:
    require: t != base_date or t >= thursday
    says: >
      The base date lies between the auction of {roll.auction} and its settlement. Set base_date
      to {thursday} or later.
  settles_after_auction:
    require: t != roll.auction or t < thursday < New and is_open(thursday, trading)
    says: >
      The auction settles on {thursday}, which must be a business day after it and before the
      bill matures on {New}. Correct tbill_rolls.
  rolls_do_not_overlap:
    require: t != roll.auction or thursday[t-1] < t
    says: The previous auction settles only on {thursday[t-1]}. Correct tbill_rolls.
  bill_has_not_matured:
    require: t == base_date or held[t-1] >= t
    says: The bill held matured on {held[t-1]}. Add the later rolls to tbill_rolls.
