language: 1
title: Canadian Overnight Repo Rate Average
use: [lib/rates]

inputs:
  corra:
    doc: CORRA, dated by the day that it is for. The Bank of Canada's download serves as it is.
    off_days: keep
    columns:
      date: date
      rate: {unit: "%", synonyms: [AVG.INTWO, CORRA], range: -5% <= rate <= 30%}

formulas:
  CORRA:
    doc: The overnight rate on the day, or the latest one that is not too old.
    is: corra[t].rate within max_rate_age
