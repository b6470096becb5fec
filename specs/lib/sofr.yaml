language: 1
title: Secured Overnight Financing Rate
use: [lib/rates]

inputs:
  sofr:
    doc: SOFR, dated by the day that it is for. New York Fed and FRED downloads serve as they are.
    off_days: keep
    only: {Rate Type: SOFR}
    columns:
      date: {type: date, synonyms: [Effective Date, observation_date]}
      rate: {unit: "%", synonyms: [Rate (%), SOFR], range: -5% <= rate <= 30%}

formulas:
  SOFR:
    doc: The overnight rate on the day.
    is: sofr[t].rate within max_rate_age
