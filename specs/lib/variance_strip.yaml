language: 1
title: Thirty-day volatility from two strips of options
# A spec that uses this file defines snapshot_times, and for each term: expiry, settles_at, listed,
# R, K0, Q0, priced_at_K0, usable(o) and eligible(o).
# Equation numbers are those of the S&P/TSX Derivatives Indices Methodology, August 2024.

parameters:
  N_y: {value: 365 days, range: N_y > 0, doc: Days in a year.}
  N_m: {value: 30 days, range: N_m > 0, doc: "Days in a month, the index's horizon."}

formulas:
  quoted(o):
    doc: Whether an option has both a bid and an ask. A negative one does not count.
    ref: Option Selection Methodology
    is: o.bid >= 0 and o.ask >= 0 otherwise false
  good(o):
    doc: Whether a quote has a bid above zero that is no higher than its ask.
    ref: Option Selection Methodology
    is: 0 < o.bid <= o.ask otherwise false
  unbid(o): {is: o.bid == 0 otherwise false, doc: Whether an option's bid is zero.}
  mid(o): {is: (o.bid + o.ask) / 2, doc: The price halfway between bid and ask.}

tables:
  snapshot:
    doc: Each moment for which the index is calculated.
    rows: time in snapshot_times
    formulas:
      VIX:
        doc: The volatility in percent, where it can be calculated.
        ref: 1
        is: if problem == clear then 100 * sqrt(sigma_squared) else none
      sigma_squared:
        doc: The 30-day variance.
        ref: 1
        is: >
          N_y / N_m * (near_term.T * near_term.variance * w_1
                       + next_term.T * next_term.variance * w_2)
      w_1:
        doc: The weight of the near term.
        ref: 1
        is: (next_term.N_T - N_m) / (next_term.N_T - near_term.N_T)
      w_2:
        doc: The weight of the next term.
        ref: 1
        is: (N_m - near_term.N_T) / (next_term.N_T - near_term.N_T)
      near_term: {is: first(term), doc: The earlier expiry.}
      next_term: {is: last(term), doc: The later expiry.}
      problem:
        doc: Why the index cannot be calculated.
        values: {no_variance: the 30-day variance is not positive}
        first_of:
          near_term.obstacle != clear: near_term.obstacle
          next_term.obstacle != clear: next_term.obstacle
          sigma_squared <= 0: no_variance
          otherwise: clear

  term:
    doc: The near term (1) and the next term (2).
    per: snapshot
    rows: n in [1, 2]
    formulas:
      variance:
        doc: The term's variance. It may be negative.
        ref: 2
        is: >
          2 / T * sum(s.Delta_K / s.strike^2 * exp(R * T) * s.Q for s in strip)
          - 1 / T * (F / K0 - 1)^2
      N_T:
        doc: Days from the snapshot to settlement, by the wall clock and to the second.
        ref: 4
        unit: days
        range: N_T > 0
        is: (expiry - t) + (settles_at - time)
      T: {is: N_T / N_y, ref: 4, doc: Years from the snapshot to settlement.}
      F:
        doc: The forward level.
        ref: 7
        is: closest.strike + exp(R * T) * closest.gap
      closest:
        doc: The pair whose call and put are nearest in price; the lower strike in a tie.
        ref: 7
        is: first(x for x in pair if usable(x.twin) by abs(x.gap), x.strike)
      calls: {is: o for o in listed if o.type == call, doc: The term's calls.}
      puts: {is: o for o in listed if o.type == put, doc: The term's puts.}
      call_at_K0: {is: only(o for o in calls if o.strike == K0), doc: The at-the-money call.}
      put_at_K0: {is: only(o for o in puts if o.strike == K0), doc: The at-the-money put.}
      low_puts: {is: o for o in puts if o.strike < K0, doc: The puts below K0.}
      high_calls: {is: o for o in calls if o.strike >= K0, doc: The calls from K0 up.}
      lowest:
        doc: Going down from K0, the last strike before a second zero bid in a row.
        ref: Option Selection Methodology
        is: >
          last(o.strike for o in low_puts if quoted(o) by o.strike descending
               until unbid(o) and unbid(previous(o)))
      highest:
        doc: Going up from K0, the last strike before a second zero bid in a row.
        ref: Option Selection Methodology
        is: >
          last(o.strike for o in high_calls if quoted(o) by o.strike
               until unbid(o) and unbid(previous(o)))
      obstacle:
        doc: Why the term has no variance.
        values:
          clear: nothing stands in the way
          no_options: a term has no options
          no_rate: a term has no interest rate
          no_forward: no strike of a term has a usable bid for both its call and its put
          no_price_at_K0: a term lacks a good call or put at K0
          no_puts: a term has no usable put below K0
          no_calls: a term has no usable call above K0
        first_of:
          (count(listed) == 0 otherwise true): no_options
          not has(closest): no_forward
          not has(R): no_rate
          not priced_at_K0: no_price_at_K0
          not (first(strip).strike < K0 otherwise false): no_puts
          not (last(strip).strike > K0): no_calls
          otherwise: clear

  pair:
    doc: Each usable call, with the put of the same strike.
    per: term
    rows: c in calls if usable(c)
    formulas:
      twin: {is: only(p for p in puts if p.strike == c.strike), doc: The put.}
      gap: {is: mid(c) - mid(twin), ref: 7, doc: The call's mid price less the put's.}

  candidate:
    doc: At each strike, the option that is out of the money.
    per: term
    rows: option in low_puts + high_calls by option.strike
    formulas:
      verdict:
        doc: Whether the strike is used, or why it is dropped.
        ref: Option Selection Methodology
        values:
          used: used
          unquoted: dropped, as it lacks a bid or an ask
          cut_off: dropped, as it lies past two zero bids in a row
          zero_bid: dropped, as its bid is zero
          bad_quote: dropped, as its quote is not eligible
        first_of:
          not quoted(option): unquoted
          (if option.type == put then option.strike < lowest else option.strike > highest): cut_off
          option.bid == 0: zero_bid
          not eligible(option): bad_quote
          otherwise: used

  strip:
    doc: The strikes that are used, from low to high.
    per: term
    rows: k in candidate if k.verdict == used
    formulas:
      Q:
        doc: The price at the strike.
        ref: 2
        is: if k.strike == K0 then Q0 else mid(k.option)
      Delta_K:
        doc: Half the distance between the neighbours; at an end, the distance to the only one.
        ref: 3
        is: >
          (next(k).strike - previous(k).strike) / 2
          otherwise next(k).strike - k.strike
          otherwise k.strike - previous(k).strike

claims:
  weights_sum_to_one:
    doc: The weights of the two terms sum to one.
    per: snapshot
    holds: w_1 + w_2 == 1
  equal_variances_give_that_variance:
    doc: If both terms have the same variance, so has the 30-day blend.
    per: snapshot
    given: near_term.variance == next_term.variance
    holds: sigma_squared == near_term.variance

assumptions:
  - says: A year has 365 days, and the index's month has 30.
    affects: [N_y, N_m]

notes:
  Two zero bids in a row: >
    Options that lack a bid or an ask are set aside first, so they neither count as a zero bid nor
    part two of them. Any other option with a positive bid does part them, even one that is then
    dropped. The distances between strikes are measured after all drops.
