language: 1
title: The XIU fund, its dividends and its corporate actions
units: [CAD, share, contract]

parameters:
  standard_size:
    value: 100 share/contract
    range: standard_size > 0
    doc: Shares that one new option delivers.
  least_adjustment:
    value: 12.50 CAD/contract
    range: least_adjustment > 0
    doc: A special dividend worth less than this leaves strikes as they are (Appendix A).
  least_move:
    value: 60%
    doc: A close at or below this share of the previous one is taken for a split that is not on file.
  most_move:
    value: 170%
    doc: A close at or above this share of the previous one is taken for a reverse split.

inputs:
  etf:
    doc: Closing prices of the iShares S&P/TSX 60 Index ETF (XIU), not adjusted for anything.
    columns:
      date: date
      close: {unit: CAD/share, range: close > 0}
  dividends:
    doc: Ordinary dividends, by ex-date.
    optional: true
    off_days: error
    columns:
      date: date
      amount: {unit: CAD/share, range: amount >= 0}
  corporate_actions:
    doc: Splits and special dividends, by ex-date. One paid in stock is entered at its cash value.
    optional: true
    off_days: error
    key: [date, action]
    columns:
      date: date
      action: {type: text, values: [split, special_dividend]}
      value: {range: value > 0, doc: "New shares for each old share, or dollars a share."}

formulas:
  XIU:
    doc: The fund's close.
    unit: CAD/share
    is: etf[t].close
  ratio:
    doc: New shares for each old one on the day; 1 where there is no split.
    ref: Appendix A
    range: ratio > 0
    is: ratio_since(t-1)
  ratio_since(day):
    doc: The splits after a day, through today, taken together.
    ref: Appendix A
    is: product(a.value for a in corporate_actions[day + 1 day .. t] if a.action == split)
  special:
    doc: The special dividend that goes ex on the day.
    ref: Appendix A
    range: special >= 0
    is: sum(a.value * 1 CAD/share for a in corporate_actions[t] if a.action == special_dividend)
  Div:
    doc: All dividends that go ex on the day. A special one counts however small it is.
    unit: CAD/share
    range: Div >= 0
    is: sum(d.amount for d in dividends[t]) + special
  XIU_before:
    doc: The previous close, in today's shares.
    ref: Appendix A
    is: XIU[t-1] / ratio
  strike_cut(amount, size):
    doc: What a special dividend takes off the strike of an option of this size.
    ref: Appendix A
    is: if amount * size >= least_adjustment then amount else 0
  restruck(strike, shares, cut):
    doc: A strike after a split into so many shares, rounded to the cent, and less a cut.
    ref: Appendix A
    is: (if shares == 1 then strike else round_to(strike / shares, 0.01 CAD/share)) - cut
  adjusted(strike, size):
    doc: Today's strike of an option that had this strike and size on the previous day.
    ref: Appendix A
    is: restruck(strike, ratio, strike_cut(special, size * ratio))

checks:
  splits_are_on_file:
    doc: A split that is not on file, or one on file for closes already adjusted, ruins the level.
    require: t == base_date or least_move < (XIU + special) / XIU_before < most_move
    says: >
      XIU went from {XIU[t-1]} to {XIU}, with a split ratio of {ratio} on file. Correct
      corporate_actions or the closes, which must not be adjusted for splits. If the move is real,
      set least_move or most_move.
  close_moves_plausibly:
    doc: A mistyped close would pass straight into the level.
    level: warning
    require: t == base_date or 80% < (XIU + Div) / XIU_before < 120%
    says: XIU moved by over 20% in a day, from {XIU[t-1]} to {XIU}. Check the close.

assumptions:
  - says: >
      A dividend counts on its ex-date, when the close drops by it. The source speaks of the day on
      which it is paid.
    affects: [Div]
  - says: After a split, a strike is rounded to the cent. The source gives no rounding.
    affects: [restruck]
