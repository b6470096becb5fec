language: 1
id: canada_tbill
title: FTSE Canada Treasury Bill Indices
objective: >
  The total return of holding one Government of Canada Treasury bill, the newest of its term, and
  putting all the proceeds into the next one at each auction.
source:
  publisher: FTSE Russell
  title: FTSE Canada Treasury Bill Index, Ground Rules
  edition: v3.3
  section: Sections 4 to 6. Equation numbers are those of Appendix A.
published:
  - {name: FTSE Canada 30 Day T-Bill Index, variant: 30d}
  - {name: FTSE Canada 60 Day T-Bill Index, variant: 60d}
  - {name: FTSE Canada 91 Day T-Bill Index, variant: 91d}
  - {name: FTSE Canada 182 Day T-Bill Index, variant: 182d}
  - {name: FTSE Canada 365 Day T-Bill Index, variant: 365d}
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
      settlement: {type: date, optional: true, doc: Overrides the usual lag for this row's term.}
      maturity: {type: date, doc: The maturity of the new bill.}
      auction_yield: {unit: "%", range: -5% <= auction_yield <= 30%, doc: Of the new bill.}
      sale_yield: {unit: "%", range: -5% <= sale_yield <= 30%, doc: Of the old bill.}

formulas:
  I:
    doc: The level. From an auction through its settlement it is measured from the day before.
    ref: Appendix A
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
    ref: Appendix A
    is: 100 / (1 + rate * (bill - day) / 365 days)
    accepted:
      zero_divisor: >
        With yields from -5% to 30%, that takes a bill twenty years before its maturity or over
        three years past it.
  bid_yield(bill):
    doc: A bill's closing yield.
    ref: 4.2.2, 5.3.3
    is: >
      tbill_quotes[t, bill].yield
      otherwise (if roll_yields then tbill_quotes[t-1, bill].yield else none)
    note:
      when: has(bid_yield) and not has(tbill_quotes[t, bill].yield)
      rule: rolled yield
      says: The bill of {bill} has no yield; the previous day's is used.
  closing_price(bill):
    doc: A bill's price at the close, for settlement on the same day.
    ref: 1
    is: P(bill, bid_yield(bill), t)
  settles(r):
    doc: The day on which an auction settles, by the rules of the auction day.
    ref: 4.1.1
    is: r.settlement otherwise r.auction + settlement_lag[r.auction] trading days
  held:
    doc: The bill held at the close, named by its maturity. It is that of the last settled roll.
    ref: 4.2.1, 6.1.1
    is: last(r.maturity for r in tbill_rolls[.. t] if settles(r) <= t)

  roll: {is: "last(r for r in tbill_rolls[.. t])", doc: The latest roll that has begun.}
  monday: {is: roll.auction - 1 trading day, doc: The business day before the auction.}
  thursday: {is: settles(roll), doc: The auction's settlement day.}
  Old: {is: "held[monday]", doc: The bill that is sold.}
  New: {is: roll.maturity, doc: The bill that is bought.}
  auction_period:
    doc: From an auction through its settlement. A re-opening or a roll-down has none.
    ref: 4.1.2, 4.1.3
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
    doc: The index on each business day.
    marks: t == thursday
    columns:
      level: I

checks:
  base_date_is_settled:
    doc: An auction period is measured from the day before it, which needs a level.
    require: t != base_date or t >= thursday
    says: >
      The base date lies between the auction of {roll.auction} and its settlement. Set base_date
      to {thursday} or later.
  settles_after_auction:
    doc: The formulas take the auction, its settlement and the maturity to come in that order.
    require: t != roll.auction or t < thursday < New and is_open(thursday, trading)
    says: >
      The auction settles on {thursday}, which must be a business day after it and before the
      bill matures on {New}. Correct tbill_rolls.
  rolls_do_not_overlap:
    doc: A bill can be sold only once its purchase has settled.
    require: t != roll.auction or thursday[t-1] < t
    says: The previous auction settles only on {thursday[t-1]}. Correct tbill_rolls.
  bill_has_not_matured:
    doc: The source has no rule for holding cash.
    require: t == base_date or held[t-1] >= t
    says: The bill held matured on {held[t-1]}. Add the later rolls to tbill_rolls.

claims:
  settlement_leaves_the_new_bill:
    doc: On the settlement day the formula comes down to holding Q of the new bill.
    given: [auction_period, t == thursday, t > base_date]
    holds: I == I[monday] * Q * closing_price(New) / closing_price(held)[monday]

assumptions:
  - says: >
      A price is 100 / (1 + yield × days / 365), not rounded. The source gives no formula; this one
      gives the Bank of Canada's auction prices, such as 99.75512 for 28 days at 3.200%.
    affects: [P]
  - says: The bond market's business days are the settlement days of CDS.
    affects: [trading]

out_of_scope:
  Choosing the bills: The auctions, and the bill that a roll-down takes, come from tbill_rolls.
  Price verification (rules 5.3.1 and 5.3.2): It is the publisher's review, with no stated formula.
  One-month rolls after 2025-07-29: >
    The Bank of Canada held its last one-month auction that day, after this edition was written. A
    30d roll from 2024-05-07 on that lacks its yields stops the run; a new rule needs a revision.

notes:
  Days of the week: >
    As in the source, Monday is the business day before an auction and Thursday its settlement day,
    whichever weekdays they are. Formulas 2 and 4 and the one for Thursday differ only in the day.
  Which yields: Rule 4.2.2 names 3 pm bids, and so overrides the 4 pm mid prices of rule 5.2.
  Terms with no auction: >
    60d, and 30d before 2024-05-07, earn the old bill's return through the day on which the
    three-month auction settles, and hold the new bill from that close. Section 4 opens by saying
    that one-month bills have no auction; rule 4.1.4 supersedes that.

examples:
  auction:
    doc: >
      Write P(yield, days) for a price. Friday is 100 × P(4.8, 90) / P(4.9, 91) =
      100 × 98.830283 / 98.793100, and Monday is a holiday. The new bill costs P(4.95, 98) =
      98.688391, so Q = P(4.85, 84) / 98.688391. Tuesday is 100.037637 × (98.870171 + Q ×
      (98.675318 − 98.688391)) / 98.830283. On Wednesday the old and the new bill are at 98.883162
      and 98.753808, and on Thursday at 98.896156 and 98.779999. Friday is Thursday's level ×
      P(4.65, 97) / 98.779999.
    variant: 91d
    set: {base_date: 2024-05-16}
    data:
      tbill_rolls: |
        auction, maturity, auction_yield, sale_yield
        2024-05-07, 2024-08-15, 4.92, 4.91
        2024-05-21, 2024-08-29, 4.95, 4.85
      tbill_quotes: |
        date, maturity, yield
        2024-05-16, 2024-08-15, 4.9
        2024-05-17, 2024-08-15, 4.8
        2024-05-21, 2024-08-15, 4.82
        2024-05-22, 2024-08-15, 4.78
        2024-05-23, 2024-08-15, 4.75
        2024-05-21, 2024-08-29, 5.0
        2024-05-22, 2024-08-29, 4.7
        2024-05-23, 2024-08-29, 4.6
        2024-05-24, 2024-08-29, 4.65
    expect:
      2024-05-17: {levels.level: about 100.037637}
      2024-05-21: {P_bought: about 98.688391, Q: about 1.00210527, levels.level: about 100.064752}
      2024-05-22: {levels.level: about 100.157518}
      2024-05-23: {levels.level: about 100.197238}
      2024-05-24: {levels.level: about 100.196560}
  roll_down:
    doc: >
      The same bills, for a term with no auction. Thursday is 100 × P(4.75, 84) / P(4.9, 91), all on
      the old bill, and Friday is that × P(4.65, 97) / P(4.6, 98).
    like: auction
    variant: 60d
    data:
      tbill_rolls: |
        auction, maturity, auction_yield, sale_yield
        2024-05-07, 2024-08-15, ,
        2024-05-21, 2024-08-29, ,
    expect:
      2024-05-23: {levels.level: about 100.127104}
      2024-05-24: {levels.level: about 100.126426}
  one_month_before:
    doc: Under the rules before 2024-05-07, 30d rolls down too.
    like: roll_down
    variant: 30d
    as_of: 2024-05-06
    expect: {2024-05-24: {levels.level: about 100.126426}}
  one_month_after:
    doc: From then on it buys at auction.
    like: auction
    variant: 30d
    expect: {2024-05-24: {levels.level: about 100.196560}}
  one_month_without_yields:
    doc: And a roll without yields then stops the run.
    like: roll_down
    variant: 30d
    refused: "2024-05-21"
  reopening:
    doc: >
      The auction is of the bill already held, so formula 1 goes on, as in the roll-down. The
      settlement cell moves its settlement from Thursday to Friday.
    like: auction
    variant: 182d
    data:
      tbill_rolls: |
        auction, settlement, maturity, auction_yield, sale_yield
        2024-05-07, , 2024-08-15, 4.92, 4.91
        2024-05-21, 2024-05-24, 2024-08-15, 4.95, 4.85
    expect: {2024-05-23: {thursday: 2024-05-24, levels.level: about 100.127104}}
  next_day_settlement:
    doc: >
      From June 2024 an auction settles on Wednesday. Q = P(4.72, 85) / P(4.65, 99) = 98.912772 /
      98.754476. Wednesday is 100 × (98.912772 + Q × (P(4.5, 99) − 98.754476)) / P(4.7, 87), and
      Thursday is that × P(4.55, 98) / P(4.5, 99).
    variant: 365d
    set: {base_date: 2024-06-03}
    data:
      tbill_rolls: |
        auction, maturity, auction_yield, sale_yield
        2024-05-21, 2024-08-29, 4.95, 4.85
        2024-06-04, 2024-09-12, 4.65, 4.72
      tbill_quotes: |
        date, maturity, yield
        2024-06-03, 2024-08-29, 4.7
        2024-06-04, 2024-09-12, 4.6
        2024-06-05, 2024-09-12, 4.5
        2024-06-06, 2024-09-12, 4.55
    expect:
      2024-06-05: {levels.level: about 100.061069}
      2024-06-06: {levels.level: about 100.059986}
  missing_yield:
    doc: The bill held has no yield on Friday, so the run stops. The base date may be a settlement.
    like: auction
    set: {base_date: 2024-05-23}
    data:
      tbill_quotes: |
        date, maturity, yield
        2024-05-23, 2024-08-29, 4.6
        2024-05-24, 2024-08-15, 4.8
    refused: "2024-05-24"
  rolled_yield:
    doc: With rule 5.3.3 turned on, Friday is 100 × P(4.6, 97) / P(4.6, 98).
    like: missing_yield
    set: {roll_yields: true}
    expect: {2024-05-24: {levels.level: about 100.012451}}
    events: [rolled yield]
  unsettled_base_date:
    doc: The index cannot start between an auction and its settlement.
    like: auction
    set: {base_date: 2024-05-22}
    refused: Set base_date to 2024-05-23 or later
  overlapping_rolls:
    doc: An auction cannot be on the day on which the one before it settles.
    like: auction
    data:
      tbill_rolls: |
        auction, maturity, auction_yield, sale_yield
        2024-05-07, 2024-08-15, 4.92, 4.91
        2024-05-21, 2024-08-29, 4.95, 4.85
        2024-05-23, 2024-09-12, 4.65, 4.72
    refused: The previous auction settles only on 2024-05-23
