language: 1
title: How old a published rate may be

parameters:
  max_rate_age:
    value: 7 days
    range: max_rate_age >= 0
    doc: A rate stands for this many calendar days after its date, until a newer one appears.

assumptions:
  - says: >
      The rate on a day without one, such as CORRA on 11 November, is the latest of the 7 calendar
      days before it. An older one counts as missing. The source sets no such limit.
    affects: [max_rate_age]
