language: 1
id: overnight_index
title: Compounded overnight rate indices
use: [lib/corra, lib/sofr]
units: [point]
main_input: rates

calendars:
  trading: {doc: The days on which the rate is set.}

parameters:
  base_date: {doc: The first day of the index.}
  base_value: {unit: points, range: base_value > 0, doc: The level on the base date.}
  basis: {unit: days, range: basis > 0, doc: Days in a year of interest.}

variants:
  corra:
    title: CORRA Compounded Index
    trading: cds
    base_date: 2020-06-12
    base_value: 100 points
    basis: 365 days
    rates: corra
    rate: CORRA
  sofr:
    title: SOFR Index
    trading: sofr
    base_date: 2018-04-02
    base_value: 1 point
    basis: 360 days
    rates: sofr
    rate: SOFR

formulas:
  Index:
    doc: The level, carried from day to day without rounding.
    unit: points
    start: base_value
    is: Index[t-1] * (1 + rate[t-1] * elapsed / basis)
  elapsed: {is: t - (t-1), unit: days, doc: Calendar days since the previous business day.}
  rate: {doc: The overnight rate on the day.}
  rates: {doc: The file of rates.}

outputs:
  levels:
    columns:
      level: Index
