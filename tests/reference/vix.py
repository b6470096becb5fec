"""The S&P/TSX 60 VIX under its four sets of rules."""

import datetime
import math

from tests.reference.market import (
    DAY,
    day,
    exact,
    expiry,
    month_of,
    open_days,
    rates,
    shift,
    snapshots,
)

NEAREST_STRIKE, ON_THE_FUND, BILL_YIELDS = map(day, ("2017-12-04", "2021-04-26", "2024-07-02"))
OPEN, CLOSE, LAST_SNAPSHOT = datetime.time(9, 30), datetime.time(16), datetime.time(16, 5)


def vix(market, as_of=None, calendar="tsx"):
    chains = {}
    for name in ("index_options", "options"):
        for (date, time), quotes in snapshots(market.get(name, []), calendar).items():
            if (name == "options") == ((as_of or date) >= ON_THE_FUND):
                chains[date, time] = quotes
    if all(time is None for _, time in chains):
        days = open_days(calendar, min(chains)[0], max(chains)[0])
        chains = {(date, CLOSE): chains.get((date, None), {}) for date in days}
    overnight = rates(market["corra"])
    curves = {
        name: [overnight, *(rates(market.get(name, []), f"m{n}") for n in (1, 2, 3))]
        for name in ("cdor", "tbill_yields")
    }
    level = None
    for (date, time), quotes in sorted(chains.items()):
        if OPEN <= time <= LAST_SNAPSHOT:
            rules = as_of or date
            curve = curves["tbill_yields" if rules >= BILL_YIELDS else "cdor"]
            fresh = thirty_day_level(date, time, quotes, curve, rules, calendar)
            level = fresh or level
            status = "calculated" if fresh else "flatlined"
            yield {"date": date, "time": time, "level": level, "status": status}


def thirty_day_level(date, time, quotes, curve, rules, calendar):
    def days_until(end, at):
        return (datetime.datetime.combine(end, at) - datetime.datetime.combine(date, time)) / DAY

    def rolled(month):
        expires = expiry(calendar, month)
        return date >= (shift(calendar, expires, -5) if rules >= ON_THE_FUND else expires - 5 * DAY)

    near = month_of(date) + rolled(month_of(date))
    tenors = [days_until(shift(calendar, date, 1) + DAY, datetime.time()), 30, 60, 90]
    terms = []
    for month in (near, near + 1):
        days = days_until(expiry(calendar, month), CLOSE if rules >= ON_THE_FUND else OPEN)
        segment = 0 if days <= 30 else 1 if days <= 60 else 2
        n1, n2 = tenors[segment : segment + 2]
        r1, r2 = (rate(shift(calendar, date, -1)) for rate in curve[segment : segment + 2])
        if r1 is None or r2 is None:
            return None
        growth = math.exp((n1 * r1 * (n2 - days) + n2 * r2 * (days - n1)) / (n2 - n1) / 365)
        chain = {series[1:]: quote for series, quote in quotes.items() if series[0] == month}
        terms.append((days, total_variance(chain, growth, rules >= NEAREST_STRIKE)))
    (n1, v1), (n2, v2) = terms
    if v1 is None or v2 is None:
        return None
    variance = 365 / 30 * (v1 * (n2 - 30) + v2 * (30 - n1)) / (n2 - n1)
    return 100 * math.sqrt(variance) if variance > 0 else None


def total_variance(chain, growth, modern):
    """T times sigma squared, from {(type, strike): (bid, ask)}."""
    strikes = sorted({strike for _, strike in chain})
    whole = {key: quote for key, quote in chain.items() if None not in quote}
    mid = {
        key: (exact(bid) + exact(ask)) / 2
        for key, (bid, ask) in whole.items()
        if bid > 0 and (bid <= ask or not modern)
    }
    paired = [k for k in strikes if ("call", k) in mid and ("put", k) in mid]
    if not paired:
        return None
    pivot = min(paired, key=lambda k: abs(mid["call", k] - mid["put", k]))
    forward = pivot + exact(growth) * (mid["call", pivot] - mid["put", pivot])
    k0 = min(strikes, key=lambda k: abs(k - forward)) if modern else forward
    if modern and k0 not in paired:
        return None

    def wing(side, outwards):
        zeros, cap = 0, whole[side, k0] if modern else (math.inf, math.inf)
        for strike in (k for k in outwards if (side, k) in whole):
            bid, ask = whole[side, strike]
            zeros = zeros + 1 if bid == 0 else 0
            if zeros == 2:
                return
            if (side, strike) in mid and bid <= cap[0] and ask <= cap[1]:
                yield strike, mid[side, strike]

    puts = dict(wing("put", [k for k in reversed(strikes) if k < k0]))
    calls = dict(wing("call", [k for k in strikes if k > k0 or (k == k0 and not modern)]))
    if not puts or not any(k > k0 for k in calls):
        return None
    prices = puts | calls | ({k0: (mid["call", k0] + mid["put", k0]) / 2} if modern else {})
    used, total = sorted(prices), 0
    for i, strike in enumerate(used):
        around = used[max(i - 1, 0) : i + 2]
        total += (around[-1] - around[0]) / (len(around) - 1) / strike**2 * prices[strike]
    return 2 * growth * float(total) - float(forward / k0 - 1) ** 2
