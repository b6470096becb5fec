language: 1
id: tsx60_air_trf
title: Adjusted Interest Rate S&P/TSX 60 Total Return Index Futures
objective: >
  Turns the financing spread at which the future trades into a price in index points: the index's
  close, less financing accrued at CORRA, plus the spread over the time left to expiry.
source:
  publisher: Montréal Exchange
  title: Adjusted Interest Rate Total Return Future (AIR TRF) valuation formula
published:
  - {name: AIR S&P/TSX 60 Total Return Index Futures, launch_date: 2025-10-01}
use: [lib/total_return_future, lib/corra]
calendars: {trading: tsx, settlement: cds}
main_input: tsx60_tr

parameters:
  base_date: {value: 2025-09-30, doc: The trading day before the launch.}
  X: {value: 1, range: X >= 0, doc: Settlement days from a trade to its value date.}
  year: {value: 365 days, range: year > 0, doc: Days in a year of financing.}

inputs:
  tsx60_tr:
    doc: Official closes of the S&P/TSX 60 Total Return Index.
    columns:
      date: date
      close: {unit: points, range: close > 0}
  air_trf_spreads:
    doc: The agreed financing spread, for each expiry.
    key: [date, expiry]
    columns:
      date: date
      expiry: date
      spread: {unit: bp}

formulas:
  Close: {is: "tsx60_tr[t].close", doc: "The index's close, SPTSX60TR in the source."}
  Rate: {is: CORRA, ref: DF, doc: The financing rate.}

tables:
  quoted:
    doc: Each expiry that has a spread on the day.
    rows: s in air_trf_spreads[t]
    formulas:
      FSA:
        doc: The financing spread adjustment.
        ref: FSA
        is: basis(Close, s.spread, s.expiry)
      Price:
        doc: The futures price, not rounded.
        ref: AIR TRF Price
        is: futures_price(Close, s.spread, s.expiry)

outputs:
  prices:
    doc: One price for each spread from the base date on.
    per: quoted
    key: [date, expiry]
    columns:
      expiry: s.expiry
      spread_adjustment: FSA
      price: Price
  financing:
    doc: Financing on each trading day. Its days are whole days, not a fraction of a year.
    columns:
      financing_days: funding_days
      daily_financing: daily_funding
      accrued_financing: accrued_funding

checks:
  not_expired:
    doc: After expiry the time to maturity would be negative.
    per: quoted
    require: s.expiry >= t
    says: The contract of {s.expiry} has expired. Remove its row from air_trf_spreads.

claims:
  no_basis_at_expiry:
    doc: On its expiry day a contract is worth the index less accrued financing, at any spread.
    per: quoted
    given: s.expiry == t
    holds: FSA == 0 and Price == Close - accrued_funding
  spread_can_be_recovered:
    doc: Before expiry, the price tells the spread.
    per: quoted
    given: days_to_maturity(s.expiry) > 0
    holds: (Price - Close + accrued_funding) / Close * year / days_to_maturity(s.expiry) == s.spread

errata:
  - ref: τFD
    printed: Only the second of the two settlement dates is divided by 365.
    instead: The days between the two dates are divided by 365.
    why: A pair of brackets is missing. The time to maturity, on the next line, has them.
    affects: [funding_days, daily_funding]
  - ref: FSA
    printed: The index is multiplied by the spread, which is given in basis points.
    instead: A basis point counts as 0.0001.
    why: Otherwise the adjustment would be 10,000 times too large.
    affects: [FSA]

assumptions:
  - says: >
      The launch was on 2025-10-01, as announced. Financing includes that day, so the base date is
      the trading day before.
    affects: [base_date]

out_of_scope:
  Listed expiries, ticks and final settlement: >
    The source is only the valuation formula. Expiries come with the spreads, and no price is
    rounded.

examples:
  launch:
    doc: >
      Financing is 5000 × 2.5% / 365, then 5050 × 2.6% / 365, and on Friday, which settles on
      Monday, 5020 × 2.4% × 3/365. From 6 October to 22 December are 77 days, so the adjustment is
      5100 × 0.0040 × 77/365, and the price 5100 − 1.692438 + 4.303562.
    data:
      tsx60_tr: |
        date, close
        2025-09-30, 5000
        2025-10-01, 5050
        2025-10-02, 5020
        2025-10-03, 5100
      corra: |
        date, rate
        2025-09-29, 2.5
        2025-10-01, 2.6
        2025-10-02, 2.4
        2025-10-03, 2.7
      air_trf_spreads: |
        date, expiry, spread
        2025-10-03, 2025-12-19, 40
    expect:
      2025-09-30: {financing.financing_days: 0, financing.daily_financing: 0}
      2025-10-01: {financing.financing_days: 1, financing.daily_financing: about 0.342466}
      2025-10-03:
        financing.financing_days: 3
        financing.accrued_financing: about 1.692438
        prices.expiry: 2025-12-19
        prices.spread_adjustment: about 4.303562
        prices.price: about 5102.611123
  remembrance_day:
    doc: >
      On 11 November shares trade, but nothing settles and there is no CORRA. Monday finances two
      days and Tuesday none. From a published 30 points, financing comes to
      30 + 5000 × 2.25% × 2/365 + 5020 × 2.3% / 365. On its expiry day a contract has no adjustment.
    set: {base_date: 2025-11-07, initial_accrued: 30}
    data:
      tsx60_tr: |
        date, close
        2025-11-07, 5000
        2025-11-10, 5050
        2025-11-11, 5020
        2025-11-12, 5100
      corra: |
        date, rate
        2025-11-07, 2.25
        2025-11-10, 2.3
      air_trf_spreads: |
        date, expiry, spread
        2025-11-12, 2025-11-12, 40
    expect:
      2025-11-10: {funding_days: 2}
      2025-11-11: {funding_days: 0}
      2025-11-12: {accrued_funding: about 30.932767, prices.price: about 5069.067233}
  expired:
    doc: A spread for a contract that has expired is refused.
    like: launch
    data:
      air_trf_spreads: |
        date, expiry, spread
        2025-10-03, 2025-10-02, 40
    refused: has expired
  suspect_close:
    doc: A rise of 20% is used, with a warning.
    like: launch
    data:
      tsx60_tr: |
        date, close
        2025-09-30, 5000
        2025-10-01, 6000
    expect:
      2025-10-01: {Close: 6000}
    events: [index_moves_plausibly]
