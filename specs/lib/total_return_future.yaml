language: 1
title: Accrued financing and the price of a total return future
# A spec that uses this file defines Close, Rate, X, year and the calendar 'settlement'.
# Neither exchange numbers its equations, so each ref gives MX's symbol and then ICE's term.
units: [point]

parameters:
  initial_accrued:
    value: 0 points
    doc: Accrued financing on the base date, so that a run can start from a published figure.

formulas:
  value_date:
    doc: The X-th settlement day after today, whether or not today is one.
    is: t + X settlement days
  funding_days:
    doc: >
      Calendar days financed today. Each day's value date follows that day's rules, so a change of
      X neither loses a day nor counts one twice.
    ref: τFD, Funding Days
    unit: days
    start: 0
    is: value_date - value_date[t-1]
  daily_funding:
    doc: The cost of financing the index for those days.
    ref: DF, Daily Funding
    unit: points
    start: 0
    is: Close[t-1] * Rate[t-1] * funding_days / year
  accrued_funding:
    doc: All financing since the launch. Every expiry shares it.
    ref: AF, Accrued Funding
    unit: points
    start: initial_accrued
    is: accrued_funding[t-1] + daily_funding
  days_to_maturity(expiry):
    doc: Calendar days from today's value date to the expiry's.
    ref: τ, Days to Maturity
    unit: days
    is: (expiry + X settlement days) - value_date
  basis(level, spread, expiry):
    doc: The financing spread, as index points over the time that is left.
    ref: FSA, Traded Basis
    unit: points
    is: level * spread * days_to_maturity(expiry) / year
  futures_price(level, spread, expiry):
    doc: The price, before any rounding.
    ref: AIR TRF Price, Traded Futures Price
    unit: points
    is: level - accrued_funding + basis(level, spread, expiry)

checks:
  index_moves_plausibly:
    doc: A wrong close would stay in the accrued financing for good.
    level: warning
    require: t == base_date or 80% < Close / Close[t-1] < 120%
    says: The index moved by 20% or more in a day, from {Close[t-1]} to {Close}. Check the close.
