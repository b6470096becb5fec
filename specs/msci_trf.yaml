language: 1
id: msci_trf
title: ICE MSCI Total Return Futures
objective: >
  Prices futures that pay an MSCI index's total return against SOFR plus a spread. It gives the
  accrued funding, settlement prices, the price, fee and validity of each trade, and the listings.
source:
  publisher: Intercontinental Exchange
  title: MSCI Total Return Futures Contracts FAQ
  edition: March 2025
  section: Numbers refer to its questions.
published:
  - {name: MSCI ACWI Total Return Futures, variant: acwi, tickers: [MMA, KTAA, KMAA]}
  - {name: MSCI EAFE Total Return Futures, variant: eafe, tickers: [MVH, TASA, MASA]}
  - {name: MSCI Emerging Markets Total Return Futures, variant: em, tickers: [MVE, TADA, MADA]}
  - {name: MSCI USA Total Return Futures, variant: usa, tickers: [MVA, TABA, MABA]}
  - {name: MSCI World Total Return Futures, variant: world, tickers: [MWA, TAYA, MAYA]}
use: [lib/total_return_future, lib/expiries, lib/sofr]
units: [USD, lot]
main_input: msci_closes

calendars:
  trading: {like: nyse_scheduled, doc: Days with funding and settlement prices.}
  exchange: {like: nyse, doc: Days on which the market really opens.}
  settlement: {like: dtcc, doc: Days on which payments settle.}

parameters:
  base_date: {value: 2024-03-11, doc: The day from which funding accrues.}
  X: {range: X >= 0, doc: Settlement days from a trade to its value date.}
  size: {unit: USD/point, range: size > 0, doc: What an index point is worth on one contract.}
  year: {value: 360 days, range: year > 0, doc: The annualization factor.}
  price_tick: {value: 0.01 points, range: price_tick > 0, doc: Prices are rounded to this.}
  screen_tick: {value: 0.5 bp, range: screen_tick > 0, doc: The step of a spread on screen.}
  block_tick: {value: 0.01 bp, range: block_tick > 0, doc: The step of a spread in a block.}
  block_minimum: {value: 5 lots, doc: The smallest block.}
  day_opens: {value: "08:30", doc: "TAM trading begins, Eastern time."}
  day_closes: {value: "18:00", doc: All trading ends.}
  night_opens: {value: "20:00", doc: TAC trading begins.}
  report_within: {value: 15 minutes, doc: Time allowed to report a block done by day.}
  morning_deadline: {value: "08:35", doc: The deadline to report any other block.}

variants:
  acwi: {title: MSCI ACWI, X: 2, size: 100 USD/point}
  eafe: {title: MSCI EAFE, X: 2, size: 5 USD/point}
  em: {title: MSCI Emerging Markets, X: 2, size: 100 USD/point}
  usa: {title: MSCI USA, X: 1, size: 5 USD/point}
  world: {title: MSCI World, X: 1, size: 5 USD/point}

inputs:
  msci_closes:
    doc: Official closes of the underlying indices.
    variant_column: index
    columns:
      date: date
      close: {unit: points, range: close > 0}
  msci_trf_spreads:
    doc: Daily settlement spreads.
    variant_column: index
    key: [date, contract]
    columns:
      date: date
      contract: month
      spread: {unit: bp}
  msci_trf_trades:
    doc: Trades, by trading day. Times are Eastern.
    variant_column: index
    off_days: error
    key: [id]
    columns:
      id: text
      date: date
      time: {type: time, optional: true}
      contract: month
      order: {type: text, values: [TAC, TAM]}
      venue: {type: text, values: [screen, block]}
      lots: {unit: lots, range: lots > 0}
      spread: {unit: bp}
      custom_index: {unit: points, range: custom_index > 0}

formulas:
  price_day:
    doc: The day whose close and spreads count. On an unscheduled holiday it is the day before.
    ref: "15"
    is: if is_open(t, exchange) then t else t - 1 exchange day
    note:
      when: price_day < t
      rule: unscheduled holiday
      says: The market is closed; the close and spreads of {price_day} are used.
  Close: {is: "msci_closes[price_day].close", ref: Appendix B, doc: The index's close.}
  Rate: {is: SOFR, ref: "5", doc: "The funding rate, or the latest one if the day has none."}
  expiry(m):
    doc: The last trading day of a contract month.
    ref: 11, Appendix A
    is: on_or_before(third_friday(m), exchange)
  front:
    doc: The nearest month. It is listed through its expiry day.
    ref: "10"
    is: if expiry(month(t)) >= t then month(t) else month(t) + 1 month
  serials: {is: front .. front + 2 months, ref: "10", doc: The nearest 3 months.}
  quarterlies:
    doc: The 11 quarterly months after those.
    ref: "10"
    is: m for m in front + 3 months .. front + 35 months if in_cycle(m, 3 months)
  last_quarterly: {is: last(quarterlies), ref: "10", doc: The last of them.}
  annuals:
    doc: The 7 Decembers after those.
    ref: "10"
    is: >
      m for m in last_quarterly + 1 month .. last_quarterly + 84 months if in_cycle(m, 12 months)
  listed: {is: serials + quarterlies + annuals, ref: "10", doc: The 21 listed months.}

tables:
  listing:
    doc: Each month that is listed on the day.
    rows: contract in listed
    formulas:
      cash_settlement:
        doc: The day on which the contract settles in cash.
        ref: "11"
        is: expiry(contract) + 2 exchange days
  settled:
    doc: Each contract that has a settlement spread.
    rows: s in msci_trf_spreads[price_day] if price_day == t or expiry(s.contract) >= t
    formulas:
      settlement_price:
        doc: The daily settlement price. On the expiry day it is the final settlement.
        ref: Appendix A
        is: round_to(futures_price(Close, s.spread, expiry(s.contract)), price_tick)
  trade:
    doc: Each trade of the day.
    rows: d in msci_trf_trades[t]
    formulas:
      tick:
        doc: The spread's step.
        ref: Appendix A
        is: if d.venue == block then block_tick else screen_tick
      by_day:
        doc: Whether the trade was done in the day session.
        ref: "9"
        is: day_opens <= d.time <= day_closes
      in_hours:
        doc: Whether the trade was done in its order type's hours.
        ref: "9"
        is: if d.order == TAM then by_day else d.time <= day_closes or d.time >= night_opens
      fault:
        doc: The first rule that the trade breaks.
        ref: 7, 9, 10, Appendix A
        values:
          not_listed: the contract is not listed
          TAM_not_block: a TAM trade must be a block
          block_too_small: the block is under the minimum
          off_tick: the spread is off the tick
          outside_hours: the time is outside trading hours
          faultless: it breaks no rule
        first_of:
          d.contract not in listed: not_listed
          d.order == TAM and d.venue != block: TAM_not_block
          d.venue == block and d.lots < block_minimum: block_too_small
          d.spread / tick != round_to(d.spread / tick, 1): off_tick
          has(d.time) and not in_hours: outside_hours
          otherwise: faultless
      status:
        doc: A TAC trade is preliminary until its day's close is known.
        ref: Appendix B
        values: [final, preliminary, rejected]
        first_of:
          fault != faultless: rejected
          d.order == TAC and t > final_day(): preliminary
          otherwise: final
      trade_level:
        doc: The index level at which the trade is priced.
        ref: Appendix B
        first_of:
          d.order == TAM: d.custom_index
          status == preliminary: Close[t-1]
          otherwise: Close
      traded_price:
        doc: The traded futures price.
        ref: Appendix B
        is: >
          if status == rejected then none
          else round_to(futures_price(trade_level, d.spread, expiry(d.contract)), price_tick)
      tariff:
        doc: The trading and clearing fee, by months to expiration.
        ref: "12"
        unit: USD/lot
        first_of:
          d.contract - month(t) < 24 months: 2.10 USD/lot
          d.contract - month(t) < 60 months: 4.20 USD/lot
          otherwise: 8.40 USD/lot
      reportable:
        doc: Whether the trade is a valid block with a time.
        is: status != rejected and d.venue == block and has(d.time)
      report_by:
        doc: The deadline for reporting a block.
        ref: "9"
        first_of:
          not reportable: none
          by_day: d.time + report_within
          otherwise: morning_deadline

outputs:
  settlements:
    doc: One price for each settlement spread from the base date on. Only the price is rounded.
    per: settled
    key: [date, contract]
    columns:
      contract: s.contract
      days_to_maturity: days_to_maturity(expiry(s.contract))
      basis: basis(Close, s.spread, expiry(s.contract))
      price: settlement_price
      value: {is: settlement_price * size, doc: The price in dollars for one contract.}
      final: {is: t == expiry(s.contract), doc: Whether this is the final settlement.}
  funding:
    doc: Funding on each trading day, not rounded.
    columns:
      funding_days: funding_days
      daily_funding: daily_funding
      accrued_funding: accrued_funding
  trades:
    doc: Each trade. A rejected one has a reason, and no price or fee.
    per: trade
    through: msci_trf_trades
    key: [id]
    columns:
      id: d.id
      status: status
      reason: {is: if status == rejected then fault else none, may_be_empty: status != rejected}
      price: {is: traded_price, may_be_empty: status == rejected}
      value:
        doc: The price in dollars for one contract.
        is: traded_price * size
        may_be_empty: status == rejected
      fee:
        doc: The lots times the tariff.
        is: if status == rejected then none else round_to(d.lots * tariff, 0.01 USD)
        may_be_empty: status == rejected
      report_by: {is: report_by, may_be_empty: not reportable}
  listings:
    doc: The months listed on each day.
    per: listing
    key: [date, contract]
    columns:
      contract: contract
      expiry: expiry(contract)
      cash_settlement: cash_settlement

checks:
  not_expired:
    doc: After expiry the days to maturity would be negative.
    per: settled
    require: expiry(s.contract) >= t
    says: The {s.contract} contract has expired. Remove its row from msci_trf_spreads.
  whole_lots:
    doc: A contract cannot be split.
    per: trade
    require: d.lots == round_to(d.lots, 1 lot)
    says: Trade {d.id} is for {d.lots} lots. Give a whole number.

claims:
  no_basis_at_expiry:
    doc: The final settlement is the index less accrued funding, at any spread.
    per: settled
    given: expiry(s.contract) == t
    holds: >
      basis(Close, s.spread, expiry(s.contract)) == 0
      and settlement_price == round_to(Close - accrued_funding, price_tick)
  spread_can_be_recovered:
    doc: Before expiry, a trade's unrounded price tells its spread.
    per: trade
    given: days_to_maturity(expiry(d.contract)) > 0
    holds: >
      (futures_price(trade_level, d.spread, expiry(d.contract)) - trade_level + accrued_funding)
      / trade_level * year / days_to_maturity(expiry(d.contract)) == d.spread

errata:
  - ref: Appendix B, Funding Days
    printed: An aside says that funding days follow T+2 settlement.
    instead: They follow X, which is 1 for USA and World.
    why: The formula and the values of X just above the aside say so.
    affects: [X, funding_days]

assumptions:
  - says: X is 2 for ACWI, as for EAFE and Emerging Markets. The source gives none for it.
    affects: [X]
  - says: Funding accrues from 2024-03-11. The source does not date the launch.
    affects: [base_date]
  - says: Trading days are those that the New York Stock Exchange has scheduled.
    affects: [trading]
  - says: Months to expiration are the contract month less the month of the trade.
    affects: [tariff]

out_of_scope:
  The tick of a custom index: It is given in basis points, which has no clear meaning for a level.
  Setting the settlement spread: The exchange does so, by no rule in the source. It is an input.
  A close that is not official by 18:00: >
    The exchange then takes a snapshot. Put the close that it used in msci_closes.
  The pre-open: No trade is done in those 30 minutes.
  Variation margin: It is paid on positions, which are no input here.

notes:
  Codes: >
    The tickers are ICE's contract code, then Bloomberg's for TAC and for TAM. The underlying
    indices are M1WD (ACWI), M1EA (EAFE), M1EF (Emerging Markets) and M1WO (World), all with net
    dividends, and M2US (USA), with gross dividends.
  Final settlement: The expiry day's official close is taken as the EDSP, and the basis is zero.
  Which SOFR: >
    A day's funding uses the rate published that morning, which is the rate for the day before. That
    holds for trades done before its publication too.

examples:
  day_of_mourning:
    doc: >
      Shares did not trade on 9 January 2025, but payments settled, so Wednesday's close and spread
      stand. Funding is 9000 × 4.3% / 360, then 9100 × 4.4% / 360, then 9100 × 4.2% × 3/360.
      Thursday's basis is 9100 × 0.0050 × 73/360, and its price 9100 − 2.187222 + 9.226389.
      Friday's price is 8950 − 5.372222 − 8950 × 0.0020 × 70/360.
    variant: world
    set: {base_date: 2025-01-07}
    data:
      msci_closes: |
        date, close
        2025-01-07, 9000
        2025-01-08, 9100
        2025-01-10, 8950
      sofr: |
        date, rate
        2025-01-07, 4.3
        2025-01-08, 4.4
        2025-01-09, 4.2
      msci_trf_spreads: |
        date, contract, spread
        2025-01-08, 2025-03, 50
        2025-01-10, 2025-03, -20
    expect:
      2025-01-07: {funding.funding_days: 0, funding.daily_funding: 0, funding.accrued_funding: 0}
      2025-01-09:
        settlements.contract: 2025-03
        settlements.days_to_maturity: 73
        settlements.basis: about 9.226389
        settlements.price: 9107.04
        settlements.final: false
      2025-01-10:
        funding.funding_days: 3
        funding.daily_funding: 3.185
        funding.accrued_funding: about 5.372222
        settlements.price: 8941.15
        settlements.value: 44705.75
    events: [unscheduled holiday]
  usa:
    doc: The same terms as World.
    like: day_of_mourning
    variant: usa
    expect: {2025-01-10: {settlements.value: 44705.75}}
  eafe:
    doc: >
      With X = 2 the weekend is funded on Thursday, and funding comes to 1.075 + 9100 × 4.4% × 3/360
      + 9100 × 4.2% / 360. The price is 8950 − 5.473333 − 3.480556, at 5 dollars a point.
    like: day_of_mourning
    variant: eafe
    expect: {2025-01-10: {funding_days: 1, settlement_price: 8941.05, settlements.value: 44705.25}}
  em:
    doc: The price of EAFE, at 100 dollars a point.
    like: day_of_mourning
    variant: em
    expect: {2025-01-10: {settlements.value: 894105}}
  acwi:
    doc: The same terms as Emerging Markets.
    like: day_of_mourning
    variant: acwi
    expect: {2025-01-10: {settlements.value: 894105}}
  trades:
    doc: >
      December expires on Friday the 20th. Funding is 9000 × 4.3% × 3/360 = 3.225, so it settles at
      9096.775, rounded up. Trade a is 9100 − 3.225 + 9100 × 0.00425 × 91/360, and b is
      9050 − 3.225 + 9050 × 0.004237 × 728/360. Monday has no close yet; funding is 4.337222 and 90
      days are left, so j is priced at Friday's 9100 and k at its own 9050.
    variant: world
    set: {base_date: 2024-12-19}
    data:
      msci_closes: |
        date, close
        2024-12-19, 9000
        2024-12-20, 9100
      sofr: |
        date, rate
        2024-12-19, 4.3
        2024-12-20, 4.4
      msci_trf_spreads: |
        date, contract, spread
        2024-12-20, 2024-12, 50
      msci_trf_trades: |
        id, date, time, contract, order, venue, lots, spread, custom_index
        a, 2024-12-20, 18:00, 2025-03, TAC, screen, 3, 42.5,
        b, 2024-12-20, 08:30, 2026-12, TAM, block, 5, 42.37, 9050
        c, 2024-12-20, 20:00, 2029-12, TAC, block, 10, 42.37,
        d, 2024-12-20, , 2026-11, TAC, screen, 1, 42.5,
        e, 2024-12-20, , 2029-11, TAC, screen, 1, 42.5,
        f, 2024-12-20, , 2025-03, TAM, screen, 5, 42.5, 9050
        g, 2024-12-20, 10:00, 2025-03, TAC, block, 4, 42.5,
        h, 2024-12-20, , 2025-03, TAC, screen, 1, 42.37,
        i, 2024-12-20, 08:29, 2025-03, TAM, block, 5, 42.5, 9050
        j, 2024-12-23, , 2025-03, TAC, block, 5, 42.5,
        k, 2024-12-23, 18:00, 2025-03, TAM, block, 5, 42.5, 9050
        l, 2024-12-23, 19:59, 2025-03, TAC, screen, 1, 42.5,
        m, 2024-12-23, , 2028-06, TAC, screen, 1, 42.5,
    expect:
      2024-12-20: {settlements.basis: 0, settlements.price: 9096.78, settlements.final: true}
      2024-12-20, id = a:
        trades.status: final
        trades.reason: none
        trades.price: 9106.55
        trades.value: 45532.75
        trades.fee: 6.30
        trades.report_by: none
      2024-12-20, id = b: {trades.price: 9124.32, trades.fee: 21, trades.report_by: "08:45"}
      2024-12-20, id = c: {trades.id: c, trades.fee: 84, trades.report_by: "08:35"}
      2024-12-20, id = d: {trades.reason: not_listed, tariff: 2.10, trades.fee: none}
      2024-12-20, id = e: {trades.status: rejected, tariff: 4.20, trades.price: none}
      2024-12-20, id = f: {trades.reason: TAM_not_block, trades.value: none}
      2024-12-20, id = g: {trades.reason: block_too_small, trades.report_by: none}
      2024-12-20, id = h: {trades.reason: off_tick}
      2024-12-20, id = i: {trades.reason: outside_hours}
      2024-12-23, id = j: {status: preliminary, trades.price: 9105.33, trades.report_by: none}
      2024-12-23, id = k: {status: final, trades.price: 9055.28, trades.report_by: "18:15"}
      2024-12-23, id = l: {trades.reason: outside_hours}
      2024-12-23, id = m: {trades.reason: not_listed}
  half_a_lot:
    doc: Lots are whole.
    like: trades
    data:
      msci_trf_trades: |
        id, date, contract, order, venue, lots, spread, custom_index
        a, 2024-12-20, 2025-03, TAC, screen, 2.5, 42.5,
    refused: Give a whole number
  listings:
    doc: >
      March is listed through its expiry, with quarterlies to December 2027. April then leads, and
      expires on the Thursday before Good Friday; two business days later is Tuesday.
    set: {base_date: 2025-03-21}
    data:
      msci_closes: |
        date, close
        2025-03-21, 9000
        2025-03-24, 9100
    expect:
      2025-03-21: {front: 2025-03, last_quarterly: 2027-12}
      2025-03-21, contract = 2025-06: {listings.expiry: 2025-06-20}
      2025-03-21, contract = 2027-12: {listings.expiry: 2027-12-17}
      2025-03-21, contract = 2034-12: {listings.contract: 2034-12}
      2025-03-24: {front: 2025-04, last_quarterly: 2028-03}
      2025-03-24, contract = 2025-04:
        listings.expiry: 2025-04-17
        listings.cash_settlement: 2025-04-22
      2025-03-24, contract = 2025-06: {listings.expiry: 2025-06-20}
  expired:
    doc: A spread for a contract that has expired is refused.
    like: day_of_mourning
    data:
      msci_trf_spreads: |
        date, contract, spread
        2025-01-10, 2024-12, 50
    refused: has expired
