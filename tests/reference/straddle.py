"""The delta hedged straddle indices."""

import math
from itertools import pairwise

from tests.reference.fund import Fund, Option
from tests.reference.market import (
    DAY,
    exact,
    expiry,
    month_of,
    month_text,
    rates,
    shift,
    third_friday,
)

VEGA_EXPOSURE = {"vega_05": 0.005, "vega_10": 0.01}
THRESHOLD, DOLLARS_A_POINT = 0.15, 200


def greeks(sign, price, spot, strike, years, rate, dividend_yield):
    """Delta, and vega per point, at the volatility that bisection finds for the price."""
    stock, bond = spot * math.exp(-dividend_yield * years), strike * math.exp(-rate * years)
    if price <= max(0, sign * (stock - bond)):
        return sign * stock / spot * (sign * (stock - bond) > 0), 0
    assert price < (stock if sign > 0 else bond), "the mid is above the model's upper bound"
    low, high = 0, 20
    for _ in range(60):
        deviation = (low + high) / 2
        d1 = math.log(stock / bond) / deviation + deviation / 2
        n1, n2 = (math.erfc(-sign * d / math.sqrt(2)) / 2 for d in (d1, d1 - deviation))
        too_dear = sign * (stock * n1 - bond * n2) > price
        low, high = (low, deviation) if too_dear else (deviation, high)
    vega = stock * math.exp(-d1 * d1 / 2) * math.sqrt(years / (2 * math.pi)) / 100
    return sign * stock / spot * n1, vega


def straddle(market, variant, base, fund=None):
    fund, corra = fund or Fund(market), rates(market["corra"])
    settle = {(row["date"], row["contract"]): row["settle"] for row in market["futures"]}

    def both_legs(legs, date):
        """(delta, vega) of one call and one put contract together."""
        ex_date = max((paid for paid in fund.ordinary if paid <= date), default=None)
        dividend_yield = 4 * fund.ordinary[ex_date] / fund.close[ex_date] if ex_date else 0
        strike, size = float(legs[0].strike), float(legs[0].size)
        years = (expiry("tsx", legs[0].month) - date).days / 365
        terms = fund.close[date], strike, years, corra(shift("tsx", date, -1)), dividend_yield
        call = greeks(1, fund.mid(legs[0], date) / size, *terms)
        put = greeks(-1, fund.mid(legs[1], date) / size, *terms)
        return size * (call[0] + put[0]), size * (call[1] + put[1])

    def future(legs, date):
        return settle[date, month_text(legs[0].month)] * DOLLARS_A_POINT

    level = total = level_at_roll = total_at_roll = 100
    legs, count, futures, interest = [], 0, 0, 1
    yield {"date": base, "excess_return": 100, "total_return": 100, "strike": None, "futures": 0}
    for before, date in pairwise(date for date in fund.days if date >= base):
        month = month_of(date)
        rolls = month % 3 == 2 and before < third_friday(month) - 9 * DAY <= date
        previous, old, legs = level, legs, [fund.adjust(leg, date) for leg in legs]
        if old:
            value = sum((fund.ask if rolls else fund.mid)(leg, date) for leg in legs)
            level -= count * (value - sum(fund.mid(leg, before) for leg in old))
            level += futures * (future(old, date) - future(old, before))
        if rolls:
            calls, puts = (fund.strikes(before, month + 3, side) for side in ("call", "put"))
            strike = min(calls & puts, key=lambda k: (abs(k - exact(fund.close[before])), -k))
            new = [Option(month + 3, side, strike) for side in ("call", "put")]
            count, futures = previous * VEGA_EXPOSURE[variant] / both_legs(new, before)[1], 0
            legs = [fund.adjust(leg, date) for leg in new]
            level -= count * sum(fund.mid(leg, date) - fund.bid(leg, date) for leg in legs)
        elif old:
            options_delta = -count * fund.close[before] * both_legs(old, before)[0]
            dollar_delta = options_delta + futures * future(old, before)
            if abs(dollar_delta) > THRESHOLD * previous:
                futures -= dollar_delta / future(old, before)
        level = max(0, level)
        interest *= 1 + corra(before) * (date - before).days / 365
        total = total_at_roll * (level / level_at_roll - 1 + interest)
        if rolls:
            level_at_roll, total_at_roll, interest = level, total, 1
        yield {
            "date": date,
            "excess_return": level,
            "total_return": total,
            "strike": float(legs[0].strike) if legs else None,
            "futures": futures,
        }
