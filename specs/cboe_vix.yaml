language: 1
id: cboe_vix
title: Cboe Volatility Index
objective: >
  The volatility of the S&P 500 that option prices imply for the next 30 days, from the two weekly
  expiries on either side of that horizon.
source:
  publisher: Cboe
  title: Cboe Volatility Index white paper
  section: The method as summarised here. The spec was not checked against the paper's text.
published:
  - {name: Cboe Volatility Index, tickers: [VIX]}
use: [lib/variance_strip, lib/expiries]
units: [point]
calendars: {trading: nyse}
main_input: spx_options

inputs:
  spx_options:
    doc: Quotes of standard (SPX) and weekly (SPXW) options on the S&P 500.
    key: [date, time, root, expiry, type, strike]
    columns:
      date: date
      time: {type: time, default: "16:15"}
      root: {type: text, values: [SPX, SPXW]}
      expiry: date
      type: {type: text, values: [call, put]}
      strike: {unit: points, range: strike > 0}
      bid: {unit: points}
      ask: {unit: points}
  expiry_rates:
    doc: The risk-free rate to each expiry.
    key: [date, expiry]
    columns:
      date: date
      expiry: date
      rate: {unit: "%", range: -5% <= rate <= 30%}

formulas:
  snapshot_times:
    doc: Each time at which the day has quotes.
    is: distinct(o.time for o in spx_options[t])
  ends_week(day):
    doc: Whether a day is a Friday, or the Thursday before a Friday holiday.
    is: weekday(day) == friday or weekday(day) == thursday and not is_open(day + 1 day, trading)
  root_for(day):
    doc: In the week of a third Friday only the standard options count.
    is: if third_friday(month(day)) - day in [0 days, 1 day] then SPX else SPXW
  usable(o): {is: good(o), doc: Whether an option may set the forward.}
  eligible(o): {is: good(o), doc: Whether an option with a bid may enter the strip.}

tables:
  snapshot:
    formulas:
      level:
        doc: The index. A snapshot that gives none stops the run.
        is: VIX otherwise refuse("The index cannot be calculated because {problem}.")
      expiries:
        doc: The expiries of the snapshot that may serve as a term.
        is: >
          distinct(o.expiry for o in spx_options[t]
                   if o.time == time and ends_week(o.expiry) and o.root == root_for(o.expiry))
      near_expiry: {is: max(e for e in expiries if e - t <= N_m), doc: The last within 30 days.}
      next_expiry: {is: min(e for e in expiries if e > near_expiry), doc: The one after it.}
  term:
    formulas:
      expiry:
        doc: The day on which the term's options expire.
        is: if n == 1 then near_expiry else next_expiry
      settles_at:
        doc: Standard options settle at the open, and weeklies at the close.
        is: if root_for(expiry) == SPX then 09:30 else 16:00
      listed:
        doc: The term's options in the snapshot.
        is: >
          o for o in spx_options[t]
          if o.time == time and o.root == root_for(expiry) and o.expiry == expiry
      R: {is: "expiry_rates[t, expiry].rate", doc: The risk-free rate.}
      K0:
        doc: The highest strike at or below the forward.
        is: max(o.strike for o in listed if o.strike <= F)
      Q0: {is: (mid(call_at_K0) + mid(put_at_K0)) / 2, doc: The price that is used at K0.}
      priced_at_K0:
        doc: Whether the options at K0 allow a calculation.
        is: good(call_at_K0) and good(put_at_K0)

outputs:
  levels:
    doc: The index at each snapshot.
    per: snapshot
    key: [date, time]
    columns:
      time: time
      level: level

out_of_scope:
  Interest rates: Cboe derives a rate for each expiry from Treasury yields. Here it is an input.
  Dissemination: Cboe's filtering and republishing of live values is no part of this summary.
  Settlement of derivatives: VIX futures and options settle on a special opening quotation.

notes:
  Standing of this spec: >
    It follows the method as summarised on this page, and is tied to published figures: the white
    paper's worked example and closing levels of the index. The variance formulas are shared with
    the S&P/TSX 60 VIX, and the equation numbers and section names are from that index's source.
  Differences from the S&P/TSX 60 VIX: >
    Terms are weekly, K0 is never above the forward, and the prices at K0 do not cap the others.

examples:
  one_day:
    doc: >
      Good Friday moves the standard expiry to Thursday 17 April, 24 days less 6.75 hours away. The
      next term has 32 days less 15 minutes. exp(RT) is 1.0027982 and 1.0036878.
      Near term: F = 5800 − 1.0027982 × 10, so K0 is 5700, and the strip is 100 × (40/5600² +
      115/5700² + 90/5800²). Next term: F = K0 = 5800, and the strip is 200 × 95/5600² +
      150 × 110/5800² + 100 × 60/5900². The level is
      100 × √((23.71875 × 0.0192840 × 0.240554 + 31.989583 × 0.0290588 × 0.759446) / 30).
    data:
      spx_options: |
        date, root, expiry, type, strike, bid, ask
        2025-03-24, SPX, 2025-04-17, put, 5600, 39, 41
        2025-03-24, SPX, 2025-04-17, put, 5700, 69, 71
        2025-03-24, SPX, 2025-04-17, put, 5800, 99, 101
        2025-03-24, SPX, 2025-04-17, call, 5700, 158, 162
        2025-03-24, SPX, 2025-04-17, call, 5800, 89, 91
        2025-03-24, SPXW, 2025-04-17, call, 5900, 40, 42
        2025-03-24, SPXW, 2025-04-25, put, 5600, 94, 96
        2025-03-24, SPXW, 2025-04-25, put, 5800, 109, 111
        2025-03-24, SPXW, 2025-04-25, call, 5800, 108, 112
        2025-03-24, SPXW, 2025-04-25, call, 5900, 59, 61
      expiry_rates: |
        date, expiry, rate
        2025-03-24, 2025-04-17, 4.3
        2025-03-24, 2025-04-25, 4.2
    expect:
      2025-03-24, n = 1: {F: about 5789.972018, K0: 5700, variance: about 0.0192840}
      2025-03-24, n = 2: {F: 5800, K0: 5800, variance: about 0.0290588}
      2025-03-24: {levels.time: "16:15", levels.level: about 16.492357}
  terms:
    doc: >
      16 May is exactly 30 days away, and a third Friday, so it settles at 09:30. Neither the
      Wednesday nor the Thursday of the next week is a term.
    data:
      spx_options: |
        date, time, root, expiry, type, strike, bid, ask
        2025-04-16, 15:30, SPXW, 2025-05-09, call, 5400, 90, 92
        2025-04-16, 15:30, SPX, 2025-05-16, call, 5400, 100, 102
        2025-04-16, 15:30, SPXW, 2025-05-21, call, 5400, 110, 112
        2025-04-16, 15:30, SPXW, 2025-05-22, call, 5400, 112, 114
        2025-04-16, 15:30, SPXW, 2025-05-23, call, 5400, 114, 116
    expect:
      2025-04-16, n = 1: {expiry: 2025-05-16, N_T: 29.75}
      2025-04-16, n = 2: {expiry: 2025-05-23, settles_at: "16:00"}
  selection:
    doc: >
      Call and put are 50 apart at both 5700 and 5800, so F = 5700 + 1.0027982 × 50. The crossed put
      at 5500 parts two zero bids; the incomplete quotes at 5100 and 6000 do not. That leaves 5300,
      5700 and 5800.
    like: one_day
    data:
      spx_options: |
        date, root, expiry, type, strike, bid, ask
        2025-03-24, SPX, 2025-04-17, put, 5000, 0, 0.5
        2025-03-24, SPX, 2025-04-17, put, 5100, 0,
        2025-03-24, SPX, 2025-04-17, put, 5200, 0, 0.5
        2025-03-24, SPX, 2025-04-17, put, 5300, 0.5, 0.5
        2025-03-24, SPX, 2025-04-17, put, 5400, 0, 0.5
        2025-03-24, SPX, 2025-04-17, put, 5500, 20, 10
        2025-03-24, SPX, 2025-04-17, put, 5600, 0, 0.5
        2025-03-24, SPX, 2025-04-17, put, 5700, 69, 71
        2025-03-24, SPX, 2025-04-17, put, 5800, 119, 121
        2025-03-24, SPX, 2025-04-17, call, 5700, 119, 121
        2025-03-24, SPX, 2025-04-17, call, 5800, 69, 71
        2025-03-24, SPX, 2025-04-17, call, 5900, 0, 0.5
        2025-03-24, SPX, 2025-04-17, call, 6000, -1, 0.5
        2025-03-24, SPX, 2025-04-17, call, 6100, 0, 0
    expect:
      2025-03-24, n = 1: {F: about 5750.1399, lowest: 5200, highest: 5900}
      2025-03-24, strike = 5000: {verdict: cut_off}
      2025-03-24, strike = 5100: {verdict: unquoted}
      2025-03-24, strike = 5200: {verdict: zero_bid}
      2025-03-24, strike = 5500: {verdict: bad_quote}
      2025-03-24, strike = 5700: {Delta_K: 250, Q: 95}
      2025-03-24, strike = 5900: {verdict: zero_bid}
      2025-03-24, strike = 6000: {verdict: unquoted}
      2025-03-24, strike = 6100: {verdict: cut_off}
  thin_chains:
    doc: >
      At 10:00 K0 is the only strike. At 11:00 F falls just under 5700, and 5600 has no call. At
      12:00 no call lies above K0, at 13:00 the put has no bid, and at 14:00 no term is quoted.
    like: one_day
    data:
      spx_options: |
        date, time, root, expiry, type, strike, bid, ask
        2025-03-24, 10:00, SPX, 2025-04-17, put, 5700, 69, 71
        2025-03-24, 10:00, SPX, 2025-04-17, call, 5700, 69, 71
        2025-03-24, 11:00, SPX, 2025-04-17, put, 5600, 39, 41
        2025-03-24, 11:00, SPX, 2025-04-17, put, 5700, 69, 71
        2025-03-24, 11:00, SPX, 2025-04-17, call, 5700, 68, 70
        2025-03-24, 12:00, SPX, 2025-04-17, put, 5600, 39, 41
        2025-03-24, 12:00, SPX, 2025-04-17, put, 5700, 69, 71
        2025-03-24, 12:00, SPX, 2025-04-17, call, 5700, 69, 71
        2025-03-24, 13:00, SPX, 2025-04-17, put, 5700, 0, 71
        2025-03-24, 13:00, SPX, 2025-04-17, call, 5700, 69, 71
        2025-03-24, 14:00, SPXW, 2025-04-23, call, 5700, 69, 71
    expect:
      2025-03-24, time = 10:00: {problem: no_puts}
      2025-03-24, time = 11:00: {problem: no_price_at_K0}
      2025-03-24, time = 12:00: {problem: no_calls}
      2025-03-24, time = 13:00: {problem: no_forward}
      2025-03-24, time = 14:00: {problem: no_options}
  zero_variance:
    doc: >
      At a zero rate both terms have F = 190 and K0 = 100. Twice the strip, 2 × (50 × 1/50² +
      75 × 46/100² + 100 × 16/200²) = 0.81, equals (190/100 − 1)², so no variance is left.
    data:
      spx_options: |
        date, root, expiry, type, strike, bid, ask
        2025-03-24, SPX, 2025-04-17, put, 50, 1, 1
        2025-03-24, SPX, 2025-04-17, put, 100, 1, 1
        2025-03-24, SPX, 2025-04-17, call, 100, 91, 91
        2025-03-24, SPX, 2025-04-17, call, 200, 16, 16
        2025-03-24, SPXW, 2025-04-25, put, 50, 1, 1
        2025-03-24, SPXW, 2025-04-25, put, 100, 1, 1
        2025-03-24, SPXW, 2025-04-25, call, 100, 91, 91
        2025-03-24, SPXW, 2025-04-25, call, 200, 16, 16
      expiry_rates: |
        date, expiry, rate
        2025-03-24, 2025-04-17, 0
        2025-03-24, 2025-04-25, 0
    refused: the 30-day variance is not positive
  no_rate:
    doc: Without a rate for the next term the run stops. This index does not flatline.
    like: one_day
    data:
      expiry_rates: |
        date, expiry, rate
        2025-03-24, 2025-04-17, 4.3
    refused: a term has no interest rate
