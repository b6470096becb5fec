language: 1
title: Government of Canada Treasury bill yields
use: [lib/rates]

inputs:
  tbill_yields:
    doc: Yields for one, two and three months, as in the Bank of Canada's money market download.
    off_days: keep
    columns:
      date: date
      m1: {unit: "%", synonyms: TB.CDN.30D.MID, range: -5% <= m1 <= 30%}
      m2: {unit: "%", synonyms: TB.CDN.60D.MID, range: -5% <= m2 <= 30%}
      m3: {unit: "%", synonyms: TB.CDN.90D.MID, range: -5% <= m3 <= 30%}
