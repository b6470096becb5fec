language: 1
id: tsx60_air_trf
title: Adjusted Interest Rate S&P/TSX 60 Total Return Index Futures
source:
  publisher: Montréal Exchange
  title: Adjusted Interest Rate Total Return Future (AIR TRF) valuation formula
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
  Rate: {is: CORRA, doc: The financing rate.}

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
    per: quoted
    key: [date, expiry]
    columns:
      expiry: s.expiry
      spread_adjustment: FSA
      price: Price
  financing:
    columns:
      financing_days: funding_days
      daily_financing: daily_funding
      accrued_financing: accrued_funding

checks:
  not_expired:
    per: quoted
    require: s.expiry >= t
    says: The contract of {s.expiry} has expired. Remove its row from air_trf_spreads.
