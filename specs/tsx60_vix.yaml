language: 1
id: tsx60_vix
title: S&P/TSX 60 VIX Index
source:
  - publisher: S&P Dow Jones Indices
    title: S&P/TSX Derivatives Indices Methodology
    edition: August 2024
    section: S&P/TSX 60 VIX Index. Equation numbers are this edition's.
  - publisher: S&P Dow Jones Indices
    title: S&P/TSX 60 VIX Methodology
    edition: November 2018
use: [lib/variance_strip, lib/xiu_options, lib/corra, lib/tbill_yields]
units: [point]
calendars: {trading: tsx}
main_input: quotes

parameters:
  base_date: {value: 2009-10-01, doc: No level is calculated before this day.}
  opens: {value: "09:30", doc: The first moment of calculation.}
  closes: {value: "16:05", doc: The last moment of calculation.}
  settles_at: {value: "09:30", doc: The time at which options settle on their expiry day.}
  N_1m: {value: 30 days, range: N_1m > 0, doc: The term of the one-month rate.}
  N_2m: {value: 60 days, range: N_2m > 0, doc: The term of the two-month rate.}
  N_3m: {value: 90 days, range: N_3m > 0, doc: The term of the three-month rate.}

inputs:
  index_options:
    doc: Quotes of options on the S&P/TSX 60 index.
    key: [date, time, expiry, type, strike]
    columns:
      date: date
      time: {type: time, default: "16:00"}
      expiry: date
      type: {type: text, values: [call, put]}
      strike: {unit: points, range: strike > 0}
      bid: {unit: points}
      ask: {unit: points}
  cdor:
    doc: The Canadian Dollar Offered Rate for one, two and three months.
    off_days: keep
    columns:
      date: date
      m1: {unit: "%", range: -5% <= m1 <= 30%}
      m2: {unit: "%", range: -5% <= m2 <= 30%}
      m3: {unit: "%", range: -5% <= m3 <= 30%}

formulas:
  quotes: {is: index_options, doc: The options from which the index is calculated.}
  term_rates: {is: cdor, doc: "The source of the rates for one, two and three months."}
  R_on: {is: "CORRA[t-1]", doc: The overnight rate.}
  R_1m: {is: "term_rates[t-1].m1 within max_rate_age", doc: The one-month rate.}
  R_2m: {is: "term_rates[t-1].m2 within max_rate_age", doc: The two-month rate.}
  R_3m: {is: "term_rates[t-1].m3 within max_rate_age", doc: The three-month rate.}
  snapshot_times:
    doc: Each snapshot in the hours of calculation. Quotes without times give one, at the close.
    is: >
      if given(quotes.time) then distinct(o.time for o in quotes[t] if opens <= o.time <= closes)
      else [16:00]
  rolled(m):
    doc: Whether a month's options are too near expiry to be used.
    ref: Contract Rebalancing
    is: expiry_of(m) - t <= 5 days
  near_month:
    doc: The first month that has not been rolled.
    is: if rolled(month(t)) then month(t) + 1 month else month(t)

tables:
  snapshot:
    formulas:
      level:
        doc: The index. Where it cannot be calculated it stays at its last valid value.
        is: VIX otherwise latest(VIX)
        note:
          when: status == flatlined
          rule: flatline
          says: The index cannot be calculated because {problem}.
      status:
        doc: Whether the level is new.
        values: [calculated, flatlined]
        is: if problem == clear then calculated else flatlined
      N_on:
        doc: Days from the snapshot to the end of the next trading day.
        ref: 5
        unit: days
        is: (t+1) - t + (24:00 - time)
  term:
    formulas:
      term_month: {is: near_month + (n - 1) * 1 month, doc: The term's expiry month.}
      expiry: {is: expiry_of(term_month), doc: The day on which its options expire.}
      listed:
        doc: The term's options in the snapshot.
        is: o for o in quotes[t] if o.time == time and o.expiry in expiry_dates(term_month)
      R:
        doc: The risk-free rate, from the two rates on either side of the expiry.
        ref: 5
        first_of:
          N_T <= N_1m: between(N_on, R_on, N_1m, R_1m)
          N_T <= N_2m: between(N_1m, R_1m, N_2m, R_2m)
          otherwise: between(N_2m, R_2m, N_3m, R_3m)
      between(N_a, R_a, N_b, R_b):
        doc: The rate whose interest lies on the straight line through that of two terms.
        ref: 5, 6
        is: >
          N_y / N_T * (N_a / N_y * R_a * (N_b - N_T) / (N_b - N_a)
                       + N_b / N_y * R_b * (N_T - N_a) / (N_b - N_a))
      K0: {is: F, ref: Option Selection Methodology, doc: The at-the-money strike.}
      Q0: {is: mid(call_at_K0), ref: 2, doc: The price that is used at K0.}
      priced_at_K0: {is: true, doc: Whether the options at K0 allow a calculation.}
      usable(o):
        doc: Whether an option may set the forward.
        is: quoted(o) and o.bid > 0
      eligible(o):
        doc: Whether an option with a bid may enter the strip.
        ref: Option Selection Methodology
        is: true

revisions:
  - from: 2017-12-04
    why: K0 becomes a listed strike, priced by its call and its put, and only good quotes count.
    formulas:
      K0: first(o.strike for o in listed by abs(o.strike - F), o.strike)
      Q0: (mid(call_at_K0) + mid(put_at_K0)) / 2
      priced_at_K0: good(call_at_K0) and good(put_at_K0)
      usable(o): good(o)
      eligible(o): good(o) and no_dearer(o, if o.type == call then call_at_K0 else put_at_K0)
      no_dearer(o, cap):
        doc: Whether neither the bid nor the ask is above that of another option.
        is: o.bid <= cap.bid and o.ask <= cap.ask
  - from: 2021-04-26
    why: The index moves to options on XIU, and rolls by trading days.
    parameters: {settles_at: "16:00"}
    formulas:
      quotes: options
      rolled(m): t >= expiry_of(m) - 5 trading days
  - from: 2024-07-02
    why: CDOR has ceased, and Treasury bill yields replace it.
    formulas: {term_rates: tbill_yields}

outputs:
  levels:
    per: snapshot
    key: [date, time]
    columns:
      time: time
      level: {is: level, may_be_empty: status == flatlined}
      status: status
