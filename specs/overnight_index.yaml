language: 1
id: overnight_index
title: Compounded overnight rate indices
objective: >
  What a deposit grows to at an overnight rate. Interest compounds on each business day, and is
  simple over weekends and holidays.
source:
  - publisher: Bank of Canada
    title: CORRA Compounded Index methodology
    section: The method as summarised here. The spec was not checked against the Bank's text.
  - publisher: Federal Reserve Bank of New York
    title: SOFR Averages and Index methodology
    section: The method as summarised here. The spec was not checked against the Bank's text.
published:
  - {name: CORRA Compounded Index, variant: corra, base_date: 2020-06-12, base_value: 100}
  - {name: SOFR Index, variant: sofr, base_date: 2018-04-02, base_value: 1}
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
    doc: The index on each business day.
    columns:
      level: Index

claims:
  level_never_falls_at_a_positive_rate:
    doc: A positive level rises whenever the rate is above zero.
    given: ["Index[t-1] > 0", "rate[t-1] > 0"]
    holds: Index > Index[t-1]
  rate_can_be_recovered:
    doc: Two levels in a row tell the rate.
    holds: (Index / Index[t-1] - 1) * basis / elapsed == rate[t-1]

out_of_scope:
  Rounding for publication: The banks print eight decimals. Levels here are not rounded.
  SOFR Averages: The 30, 90 and 180-day averages are other series.

notes:
  Standing of this spec: >
    It follows the method as summarised on this page, and is tied to the index levels that the two
    banks publish.

examples:
  corra_weekend:
    doc: Friday's rate runs for three days, 100 × (1 + 0.25% × 3/365). Then × (1 + 0.20% / 365).
    variant: corra
    data:
      corra: |
        date, rate
        2020-06-12, 0.25
        2020-06-15, 0.20
        2020-06-16, 0.30
    expect:
      2020-06-12: {levels.level: 100}
      2020-06-15: {levels.level: about 100.00205479}
      2020-06-16: {levels.level: about 100.00260275}
  sofr_two_days:
    doc: 1 × (1 + 1.8% / 360) = 1.00005. Then × (1 + 2.7% / 360).
    variant: sofr
    data:
      sofr: |
        date, rate
        2018-04-02, 1.8
        2018-04-03, 2.7
        2018-04-04, 2.0
    expect:
      2018-04-03: {levels.level: 1.00005}
      2018-04-04: {levels.level: 1.00012500375}
