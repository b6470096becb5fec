language: 1
title: A Treasury bill account that covers written puts
# A spec that uses this file defines M, and gives T and CTR for each variant.
use: [lib/option_writing, lib/tbill_yields]

parameters:
  T: {unit: days, range: 0 < T <= 365 days, doc: The term of the bills.}

formulas:
  CTR:
    doc: The yield of one-month bills for a monthly index, and of three-month bills otherwise.
  R:
    doc: The daily interest rate.
    ref: Put write 7a, 7b
    is: (1 / (1 - T / 365 days * CTR)) ^ (1 day / T) - 1
  accrued:
    doc: The previous day's bills, with interest.
    ref: Put write 2a; dynamic income 3a
    unit: CAD
    is: M[t-1] * (1 + R[t-1]) ^ (ACT / 1 day)
  previous_put_bid(expiring, strike):
    doc: A put's bid on the previous day.
    is: bid_of(quote(put, expiring, strike, standard_size))[t-1]
  new_put_bid:
    doc: The previous day's bid that sizes a new position. It is the new put's, not the old one's.
    is: previous_put_bid(held_month, new_strike)
  cover:
    doc: Bills needed for each new put, so that with its premium they grow to its largest loss.
    ref: Put write 5b; dynamic income 7d, 7e
    unit: CAD/contract
    range: cover > 0
    is: (new_strike / (1 + R[t-1]) ^ (T / 1 day) - new_put_bid) * standard_size

claims:
  daily_rate_compounds_to_the_yield:
    doc: Over the term of a bill, daily interest adds up to the bill's discount.
    holds: (1 + R) ^ (T / 1 day) * (1 - T / 365 days * CTR) == 1
