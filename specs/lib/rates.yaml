language: 1
title: How old a published rate may be

parameters:
  max_rate_age:
    value: 7 days
    range: max_rate_age >= 0
    doc: A rate stands for this many calendar days after its date, until a newer one appears.
