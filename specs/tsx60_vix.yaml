language: 1
id: tsx60_vix
title: S&P/TSX 60 VIX Index
objective: >
  The volatility of Canadian large-cap shares that option prices imply for the next 30 days. Each of
  two monthly expiries gives a variance, and the index is the square root of their 30-day blend.
source:
  - publisher: S&P Dow Jones Indices
    title: S&P/TSX Derivatives Indices Methodology
    edition: August 2024
    section: S&P/TSX 60 VIX Index. Equation numbers are this edition's.
  - publisher: S&P Dow Jones Indices
    title: S&P/TSX 60 VIX Methodology
    edition: November 2018
    section: The rules before 2021-04-26.
published:
  - name: S&P/TSX 60 VIX Index
    tickers: [VIXI, .VIXI]
    launch_date: 2021-04-26
    base_date: 2017-01-03
    base_value: 13.19
  - {name: S&P/TSX 60 VIX (2018 edition), tickers: [VIXC, .GSPVIXC], base_date: 2009-10-01}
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
  R_on: {is: "CORRA[t-1]", ref: 5, doc: The overnight rate of the previous trading day.}
  R_1m: {is: "term_rates[t-1].m1 within max_rate_age", ref: 5, doc: The one-month rate.}
  R_2m: {is: "term_rates[t-1].m2 within max_rate_age", ref: 5, doc: The two-month rate.}
  R_3m: {is: "term_rates[t-1].m3 within max_rate_age", ref: 5, doc: The three-month rate.}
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
    doc: The first month that has not been rolled, whether or not the file has quotes for it.
    ref: Contract Rebalancing
    is: if rolled(month(t)) then month(t) + 1 month else month(t)

tables:
  snapshot:
    formulas:
      level:
        doc: The index. Where it cannot be calculated it stays at its last valid value, if any.
        ref: 1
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
        doc: >
          The risk-free rate, from the two rates on either side of the expiry. No other rate is
          needed, and the first and last pair also serve beyond their ends.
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
        ref: 7
        is: quoted(o) and o.bid > 0
      eligible(o):
        doc: Whether an option with a bid may enter the strip.
        ref: Option Selection Methodology
        is: true

revisions:
  - from: 2017-12-04
    why: K0 becomes a listed strike, priced by its call and its put, and only good quotes count.
    formulas:
      K0:
        doc: Of all the term's strikes, the one nearest the forward; the lower in a tie.
        ref: Option Selection Methodology
        is: first(o.strike for o in listed by abs(o.strike - F), o.strike)
      Q0: (mid(call_at_K0) + mid(put_at_K0)) / 2
      priced_at_K0: good(call_at_K0) and good(put_at_K0)
      usable(o): good(o)
      eligible(o): good(o) and no_dearer(o, if o.type == call then call_at_K0 else put_at_K0)
      no_dearer(o, cap):
        doc: Whether neither the bid nor the ask is above that of another option.
        ref: Option Selection Methodology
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
    doc: The index at each snapshot, on every trading day from the first quote to the last.
    per: snapshot
    key: [date, time]
    columns:
      time: time
      level: {is: level, may_be_empty: status == flatlined}
      status: status

claims:
  flat_curve_gives_that_rate:
    doc: If all four rates are the same, each term has that rate.
    per: term
    given: [R_1m == R_on, R_2m == R_on, R_3m == R_on]
    holds: R == R_on

errata:
  - ref: 2018 edition, formula 1
    printed: The two terms' volatilities are said to come from formula 5.
    instead: They come from that edition's formula 6, which is formula 2 here.
    why: Its formula 5 gives the forward level.
    affects: [variance]

assumptions:
  - says: Index options settle at 09:30 and options on XIU at 16:00. Neither edition gives a time.
    affects: [settles_at]
  - says: Options on XIU and the roll by trading days apply from 2021-04-26, the launch of VIXI.
    affects: [quotes, rolled]
  - says: Bill yields apply from 2024-07-02, the first trading day after CDOR's last.
    affects: [term_rates]
  - says: The three-month rate is for 90 days. The source gives only the 30 and the 60.
    affects: [N_3m]

out_of_scope:
  Unexpected closures: >
    The publisher repeats the last value. Here a day on which the exchange is closed has no row, and
    a trading day without quotes flatlines.
  Currency, hedged and risk control versions: Their rules are in another of the publisher's texts.
  Committee decisions: A moved roll date or other exception follows no rule. Add it as a revision.

notes:
  Two tickers: >
    By default each day has the rules of its time, which gives VIXC and then VIXI. The published
    VIXI goes back to 2017 under later rules; `--as-of` does the same. Its base value is a level
    that was recorded, and plays no part in the calculation.
  Corporate actions: They need no adjustment, since each level uses only that moment's quotes.

examples:
  one_day:
    doc: >
      Friday before Labour Day, so N_on = 4 1/3. The terms have 21 and 49 days, and by formula 5
      rates of 4.221707% and 4.044898%, so exp(RT) is 1.0024319 and 1.0054449.
      Near term: F = 30 + 1.0024319 × 0.20, and the strip is 0.15/29² + 1.5 × 0.45/30² +
      2 × 0.05/32² = 0.001026015. Next term: F = 30 − 1.0054449 × 0.30, and the strip is
      2 × 0.20/28² + 1.5 × 0.70/30² + 0.25/31² = 0.001937016. Formula 2 gives the variances, and the
      level is 100 × √((21 × 0.0349767 × 19/28 + 49 × 0.0282617 × 9/28) / 30).
      Tuesday has only a weekly option, so the level stays.
    data:
      options: |
        date, expiry, type, strike, bid, ask
        2024-08-30, 2024-09-20, put, 29, 0.10, 0.20
        2024-08-30, 2024-09-20, put, 30, 0.30, 0.40
        2024-08-30, 2024-09-20, call, 30, 0.50, 0.60
        2024-08-30, 2024-09-20, call, 32, 0.04, 0.06
        2024-08-30, 2024-10-19, put, 28, 0.15, 0.25
        2024-08-30, 2024-10-19, put, 30, 0.80, 0.90
        2024-08-30, 2024-10-19, call, 30, 0.50, 0.60
        2024-08-30, 2024-10-19, call, 31, 0.20, 0.30
        2024-09-03, 2024-09-27, call, 30, 0.50, 0.60
      corra: |
        date, rate
        2024-08-29, 4.5
        2024-08-30, 4.6
      tbill_yields: |
        date, m1, m2, m3
        2024-08-29, 4.2, 4.0, 3.7
        2024-08-30, 4.3, 4.1, 3.8
    expect:
      2024-08-30, n = 1: {R: about 4.221707%, F: about 30.200486, variance: about 0.0349767}
      2024-08-30, n = 2: {R: about 4.044898%, F: about 29.698367, variance: about 0.0282617}
      2024-08-30: {levels.time: "16:00", levels.level: about 17.734524, levels.status: calculated}
      2024-09-03: {problem: no_options, levels.level: about 17.734524, levels.status: flatlined}
    events: [flatline]
  cdor_missing:
    doc: >
      The same quotes under the rules of 2021. The near rate is (4 1/3 × 4.5% × 9 + 30 × 5% ×
      16 2/3) / (25 2/3 × 21). The next term lacks its two-month rate, and there is no level yet.
    like: one_day
    as_of: 2021-04-26
    data:
      cdor: |
        date, m1, m2, m3
        2024-08-29, 5.0, , 5.3
    expect:
      2024-08-30, n = 1: {R: about 4.963822%, obstacle: clear}
      2024-08-30: {problem: no_rate, levels.level: none}
  terms_and_rates:
    doc: >
      September rolls on the 13th, five trading days before its expiry. The next term then has 63
      days, and a rate of (60 × 4% × 27 + 90 × 3.7% × 3) / (30 × 63). A term of exactly 30 or 60
      days needs no longer rate.
    data:
      options: |
        date, expiry, type, strike, bid, ask
        2024-08-21, 2024-09-20, call, 30, 0.50, 0.60
        2024-11-18, 2024-12-20, call, 30, 0.50, 0.60
      corra: |
        date, rate
        2024-08-20, 4.5
      tbill_yields: |
        date, m1, m2, m3
        2024-08-20, 4.25, ,
        2024-09-12, 4.2, 4.0, 3.7
        2024-09-13, 4.3, 4.1, 3.8
        2024-11-15, 3.6, 3.5,
    expect:
      2024-08-21, n = 1: {N_T: 30, R: 4.25%}
      2024-09-12, n = 1: {expiry: 2024-09-20}
      2024-09-13, n = 2: {expiry: 2024-11-15, R: about 3.957143%}
      2024-11-18, n = 2: {N_T: 60, R: 3.5%}
  selection:
    doc: >
      Call and put are 0.10 apart at both 30 and 31, so F = 30 + 1.0024319 × 0.10. The put at 29 and
      the calls at 32 and 33 are dearer than at K0. The crossed put at 27 parts two zero bids; the
      incomplete quotes at 23 and 37 do not. That leaves 25, 30, 31 and 35.
    like: one_day
    data:
      options: |
        date, expiry, type, strike, bid, ask
        2024-08-30, 2024-09-20, put, 22, 0, 0.05
        2024-08-30, 2024-09-20, put, 23, 0,
        2024-08-30, 2024-09-20, put, 24, 0, 0.05
        2024-08-30, 2024-09-20, put, 25, 0.05, 0.10
        2024-08-30, 2024-09-20, put, 26, 0, 0.05
        2024-08-30, 2024-09-20, put, 27, 0.20, 0.10
        2024-08-30, 2024-09-20, put, 28, 0, 0.05
        2024-08-30, 2024-09-20, put, 29, 0.45, 0.50
        2024-08-30, 2024-09-20, put, 30, 0.40, 0.50
        2024-08-30, 2024-09-20, put, 31, 0.60, 0.70
        2024-08-30, 2024-09-20, call, 30, 0.50, 0.60
        2024-08-30, 2024-09-20, call, 31, 0.50, 0.60
        2024-08-30, 2024-09-20, call, 32, 0.51, 0.55
        2024-08-30, 2024-09-20, call, 33, 0.40, 0.61
        2024-08-30, 2024-09-20, call, 35, 0.10, 0.10
        2024-08-30, 2024-09-20, call, 36, 0, 0.05
        2024-08-30, 2024-09-20, call, 37, -1, 0.05
        2024-08-30, 2024-09-20, call, 38, 0, 0
    expect:
      2024-08-30, n = 1: {F: about 30.100243, K0: 30, lowest: 24, highest: 36}
      2024-08-30, strike = 22: {verdict: cut_off}
      2024-08-30, strike = 23: {verdict: unquoted}
      2024-08-30, strike = 24: {verdict: zero_bid}
      2024-08-30, strike = 27: {verdict: bad_quote}
      2024-08-30, strike = 30: {Delta_K: 3, Q: 0.50}
      2024-08-30, strike = 31: {Delta_K: 2.5, Q: 0.55}
      2024-08-30, strike = 36: {verdict: zero_bid}
      2024-08-30, strike = 37: {verdict: unquoted}
      2024-08-30, strike = 38: {verdict: cut_off}
  flatlines:
    doc: >
      Rates are zero. On the 12th only 09:30 is in hours, and on the 17th only 16:05. On the 13th
      the weights are 33/28 and −5/28, and the next term's prices are 33/5 of the near term's, so
      the 30-day variance is zero. On the 16th F is first 30.50, a tie, then 30, and then 30.90.
    data:
      options: |
        date, time, expiry, type, strike, bid, ask
        2024-09-12, 09:29:59, 2024-09-20, put, 30, 0.50, 0.50
        2024-09-12, 09:30, 2024-09-20, call, 30, 0.50, 0.50
        2024-09-13, 16:00, 2024-10-18, put, 29, 0.10, 0.10
        2024-09-13, 16:00, 2024-10-18, put, 30, 0.20, 0.20
        2024-09-13, 16:00, 2024-10-18, call, 30, 0.20, 0.20
        2024-09-13, 16:00, 2024-10-18, call, 31, 0.10, 0.10
        2024-09-13, 16:00, 2024-11-15, put, 29, 0.66, 0.66
        2024-09-13, 16:00, 2024-11-15, put, 30, 1.32, 1.32
        2024-09-13, 16:00, 2024-11-15, call, 30, 1.32, 1.32
        2024-09-13, 16:00, 2024-11-15, call, 31, 0.66, 0.66
        2024-09-16, 10:00, 2024-10-18, put, 30, 0.50, 0.50
        2024-09-16, 10:00, 2024-10-18, call, 30, 1, 1
        2024-09-16, 10:00, 2024-10-18, call, 31, 0.40, 0.40
        2024-09-16, 11:00, 2024-10-18, put, 29, 0.20, 0.20
        2024-09-16, 11:00, 2024-10-18, put, 30, 0.50, 0.50
        2024-09-16, 11:00, 2024-10-18, call, 30, 0.50, 0.50
        2024-09-16, 12:00, 2024-10-18, put, 30, 0.10, 0.10
        2024-09-16, 12:00, 2024-10-18, call, 30, 1, 1
        2024-09-16, 12:00, 2024-10-18, call, 31, 0.40, 0.40
        2024-09-17, 16:05, 2024-10-18, call, 30, 0.50, 0.50
        2024-09-17, 16:05:01, 2024-10-18, put, 30, 0.50, 0.50
      corra: |
        date, rate
        2024-09-11, 0
      tbill_yields: |
        date, m1, m2, m3
        2024-09-11, 0, 0, 0
    expect:
      2024-09-12: {levels.time: "09:30", problem: no_forward}
      2024-09-13: {sigma_squared: 0, problem: no_variance}
      2024-09-16, time = 10:00: {problem: no_puts}
      2024-09-16, time = 11:00: {problem: no_calls}
      2024-09-16, time = 12:00: {problem: no_price_at_K0}
      2024-09-17: {levels.time: "16:05"}
  index_options:
    doc: >
      The rules of 2018. Settlement is at 09:30, so the terms have 7 and 42 days less 6.5 hours.
      exp(RT) is 1.0002527 and 1.0017808, F is 904.001011 and 900, and K0 is 900. The strips are
      20 × (1.5/880² + 7/900² + 2.5/920²) and 20 × (9/880² + 16/900² + 7/920²). The level is
      100 × √((6.729167 × 0.0282967 × 0.335119 + 41.729167 × 0.0138956 × 0.664881) / 30).
      On Monday the expiry is four days away, and March is rolled.
    data:
      index_options: |
        date, expiry, type, strike, bid, ask
        2018-03-09, 2018-03-16, put, 860, 0, 1
        2018-03-09, 2018-03-16, put, 880, 1, 2
        2018-03-09, 2018-03-16, put, 900, 4, 6
        2018-03-09, 2018-03-16, call, 860, 0.5, 1
        2018-03-09, 2018-03-16, call, 900, 8, 10
        2018-03-09, 2018-03-16, call, 920, 2, 3
        2018-03-09, 2018-03-16, call, 940, 2, 1
        2018-03-09, 2018-04-20, put, 880, 8, 10
        2018-03-09, 2018-04-20, put, 900, 15, 17
        2018-03-09, 2018-04-20, call, 900, 15, 17
        2018-03-09, 2018-04-20, call, 920, 6, 8
        2018-03-12, 2018-04-20, call, 920, 6, 8
      corra: |
        date, rate
        2018-03-08, 1.2
      cdor: |
        date, m1, m2, m3
        2018-03-08, 1.5, 1.6, 1.7
    expect:
      2018-03-09, n = 1: {N_T: about 6.729167, R: about 1.370317%, variance: about 0.0282967}
      2018-03-09: {levels.level: about 12.238515}
      2018-03-12: {near_month: 2018-04}
  first_rules:
    doc: >
      The same quotes under the rules of 2009. K0 is F, so the near term takes the put at 900, and
      the crossed call counts: its strip is 20 × (1.5/880² + 5/900² + 2.5/920² + 1.5/940²), and its
      variance 2 × 1.0002527 × 0.000255222 × 365 / 6.729167. The next term is as before.
    like: index_options
    as_of: 2009-10-01
    expect:
      2018-03-09, n = 1: {K0: about 904.001011, variance: about 0.0276943}
      2018-03-09, n = 1, strike = 860: {gap: 0.25, verdict: zero_bid}
      2018-03-09: {levels.level: about 12.220001}
  five_calendar_days:
    doc: If the exchange opened every day, March would roll on the Sunday, five days before expiry.
    like: index_options
    set: {trading: every_day}
    expect:
      2018-03-10: {near_month: 2018-03}
      2018-03-11: {near_month: 2018-04}
