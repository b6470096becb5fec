language: 1
id: msci_trf
title: ICE MSCI Total Return Futures
source:
  publisher: Intercontinental Exchange
  title: MSCI Total Return Futures Contracts FAQ
  edition: March 2025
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
  Rate: {is: SOFR, ref: "5", doc: The funding rate.}
  expiry(m):
    doc: The last trading day of a contract month.
    ref: "11"
    is: on_or_before(third_friday(m), exchange)
  front:
    doc: The nearest month. It is listed through its expiry day.
    is: if expiry(month(t)) >= t then month(t) else month(t) + 1 month
  serials: {is: front .. front + 2 months, ref: "10", doc: The nearest 3 months.}
  quarterlies:
    doc: The 11 quarterly months after those.
    ref: "10"
    is: m for m in front + 3 months .. front + 35 months if in_cycle(m, 3 months)
  annuals:
    doc: The 7 Decembers after those.
    ref: "10"
    is: >
      m for m in last(quarterlies) + 1 month .. last(quarterlies) + 84 months
      if in_cycle(m, 12 months)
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
        is: round(futures_price(Close, s.spread, expiry(s.contract)), price_tick)
  trade:
    doc: Each trade of the day.
    rows: d in msci_trf_trades[t]
    formulas:
      tick: {is: if d.venue == block then block_tick else screen_tick, doc: The spread's step.}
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
          d.spread / tick != round(d.spread / tick, 1): off_tick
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
          else round(futures_price(trade_level, d.spread, expiry(d.contract)), price_tick)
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
    columns:
      funding_days: funding_days
      daily_funding: daily_funding
      accrued_funding: accrued_funding
  trades:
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
        is: if status == rejected then none else round(d.lots * tariff, 0.01 USD)
        may_be_empty: status == rejected
      report_by: {is: report_by, may_be_empty: not reportable}
  listings:
    per: listing
    key: [date, contract]
    columns:
      contract: contract
      expiry: expiry(contract)
      cash_settlement: cash_settlement

checks:
  not_expired:
    per: settled
    require: expiry(s.contract) >= t
    says: The {s.contract} contract has expired. Remove its row from msci_trf_spreads.
  whole_lots:
    per: trade
    require: d.lots == round(d.lots, 1 lot)
    says: Trade {d.id} is for {d.lots} lots. Give a whole number.
