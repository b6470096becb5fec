"""The covered call, put write and dynamic option income indices."""

from decimal import Decimal
from itertools import pairwise

from tests.reference.fund import Fund, Option
from tests.reference.market import exact, expiry, month_of, rates

CYCLE = {"monthly": 1, "quarterly": 3}
BILL = {"monthly": ("m1", 30), "quarterly": ("m3", 91)}


def steps(fund, variant, base, calendar):
    """(t-1, t, the month that is written on t or None)."""
    for before, date in pairwise(date for date in fund.days if date >= base):
        month = month_of(date)
        rolls = date == expiry(calendar, month) and (month + 1) % CYCLE[variant] == 0
        yield before, date, month + CYCLE[variant] if rolls else None


def new_call(fund, before, month):
    target = Decimal("1.02") * exact(fund.close[before])
    return Option(month, "call", min(k for k in fund.strikes(before, month, "call") if k >= target))


def new_put(fund, before, month):
    target = exact(fund.close[before])
    return Option(month, "put", max(k for k in fund.strikes(before, month, "put") if k <= target))


def bill_account(market, variant):
    """A function from t-1 to 1 + R (7a, 7b), and the bill's days."""
    column, term = BILL[variant]
    bill_yield = rates(market["tbill_yields"], column)
    return lambda date: (1 / (1 - term / 365 * bill_yield(date))) ** (1 / term), term


def row(date, level, option):
    return {"date": date, "level": level, "strike": float(option.strike) if option else None}


def covered_call(market, variant, base, calendar="tsx", fund=None):
    fund, corra = fund or Fund(market, calendar), rates(market["corra"])
    level, equity, cash, count, held = 100, 100, 0, 0, None
    yield row(base, level, held)
    for before, date, month in steps(fund, variant, base, calendar):
        accrued = cash * (1 + (date - before).days / 365 * corra(before))
        equity *= fund.growth(before, date)
        held = fund.adjust(held, date)
        if month:
            equity += accrued - (count * held.payoff(fund.close[date]) if held else 0)
            count = (level - cash + accrued) / (fund.close[before] * 100)
            held = fund.adjust(new_call(fund, before, month), date)
        cash = count * fund.bid(held, date) if month else accrued
        level = max(0, equity - count * fund.mid(held, date) + cash)
        yield row(date, level, held)


def put_write(market, variant, base, calendar="tsx", fund=None):
    fund, (daily, term) = fund or Fund(market, calendar), bill_account(market, variant)
    bills, count, held = 100, 0, None
    yield row(base, 100, held)
    for before, date, month in steps(fund, variant, base, calendar):
        bills *= daily(before) ** (date - before).days
        old, held = held, fund.adjust(held, date)
        if month:
            expected = bills - (count * old.payoff(fund.close[before]) if old else 0)
            bills -= count * held.payoff(fund.close[date]) if old else 0
            new = new_put(fund, before, month)
            cover = float(new.strike) * 100 / daily(before) ** term - fund.bid(new, before)
            count, held = expected / cover, fund.adjust(new, date)
            bills += count * fund.bid(held, date)
        yield row(date, max(0, bills - count * fund.mid(held, date)), held)


def dynamic_income(market, variant, base, calendar="tsx", fund=None):
    fund, (daily, term) = fund or Fund(market, calendar), bill_account(market, variant)
    level, equity, bills, count, held = 100, 100, 0, 0, None
    yield row(base, level, held) | {"writing": None}
    for before, date, month in steps(fund, variant, base, calendar):
        was, now = fund.close[before], fund.close[date]
        old, held = held, fund.adjust(held, date)
        shares, equity = equity / was, equity * fund.growth(before, date)
        bills *= daily(before) ** (date - before).days
        if month:
            in_the_money = old is not None and old.payoff(was) > 0
            writes_put = old is not None and (old.type == "call") == in_the_money
            new = (new_put if writes_put else new_call)(fund, before, month)
            if writes_put:
                cover = float(new.strike) * 100 / daily(before) ** term - fund.bid(new, before)
            if old is None:
                written = level / (was * 100)
            elif old.type == "call" and not in_the_money:
                written = (shares + bills / was) / 100
                equity, bills = equity - count * held.payoff(now) + bills, 0
            elif old.type == "call":
                written = (bills + count * float(old.strike * old.size)) / cover
                equity = (shares - count * float(old.size)) * fund.split.get(date, 1) * now
                bills += count * float(held.strike * held.size)
            elif not in_the_money:
                written = bills / cover
                bills -= count * held.payoff(now)
            else:
                written = (shares + count * float(old.size)) / 100
                equity += count * float(held.size) * now
                bills -= count * float(held.strike * held.size)
            count, held = written, fund.adjust(new, date)
            bills += count * fund.bid(held, date)
        level = max(0, equity + bills - count * fund.mid(held, date))
        yield row(date, level, held) | {"writing": held and held.type}
