language: 1
title: Listed options on XIU
use: [lib/expiries]
units: [CAD, share]

inputs:
  options:
    doc: Quotes of options on the iShares S&P/TSX 60 Index ETF (XIU).
    key: [date, time, expiry, type, strike]
    off_days: ignore
    columns:
      date: date
      time: {type: time, default: "16:00"}
      expiry: date
      type: {type: text, values: [call, put]}
      strike: {unit: CAD/share, range: strike > 0}
      bid: {unit: CAD/share}
      ask: {unit: CAD/share}

formulas:
  expiry_dates(m):
    doc: >
      The expiry dates under which files list a month's options. Older ones give the Saturday.
      Weekly options have other dates, and so play no part.
    is: "[expiry_of(m), third_friday(m) + 1 day]"
