language: 1
id: cboe_vix
title: Cboe Volatility Index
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
        doc: The index.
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
    per: snapshot
    key: [date, time]
    columns:
      time: time
      level: level
