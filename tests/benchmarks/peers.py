"""What a user would write without the engine: the VIX in pandas, and the covered call in `bt`.

Each takes a data folder and gives the same levels as the spec. Both are ordinary code, neither
tuned nor slowed down: they read each file once and group it once.
"""

import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from rulesengine.runtime.closures import closures

DAY = pd.Timedelta(days=1)
OPEN, CLOSE, LAST_SNAPSHOT = map(pd.Timedelta, ("09:30:00", "16:00:00", "16:05:00"))
TRADING_DAY = pd.offsets.CustomBusinessDay(holidays=np.array(list(closures("tsx")), "M8[D]"))


def read(folder: Path, name: str) -> pd.DataFrame:
    path = next(folder.glob(f"{name}.*"))
    if path.suffix == ".parquet":
        frame = pq.read_table(path).to_pandas(date_as_object=False)
    else:
        frame = pd.read_csv(path)
    for column in {"date", "expiry"} & set(frame):
        frame[column] = pd.to_datetime(frame[column]).dt.as_unit("s")
    for column in {"bid", "ask"} & set(frame):
        frame[column] = frame[column].where(frame[column] >= 0)
    return frame


def daily_rates(frame: pd.DataFrame) -> pd.DataFrame:
    """Fractions for every calendar day, carried for a week at most."""
    days = pd.date_range(frame.date.min(), frame.date.max() + 7 * DAY)
    return frame.set_index("date").reindex(days).ffill(limit=7) / 100


@functools.cache
def third_friday(month: pd.Period) -> pd.Timestamp:
    return pd.offsets.WeekOfMonth(week=2, weekday=4).rollforward(month.start_time)


@functools.cache
def expiry_of(month: pd.Period) -> pd.Timestamp:
    return TRADING_DAY.rollback(third_friday(month))


def of_month(quotes: pd.DataFrame, month: pd.Period) -> pd.DataFrame:
    saturday = third_friday(month) + DAY
    return quotes[(quotes.expiry == expiry_of(month)) | (quotes.expiry == saturday)]


def pandas_vix(folder: Path, limit: int | None = None) -> pd.DataFrame:
    """Date, time, level and status under the rules of August 2024.

    `limit` stops after so many snapshots, because all of the intraday workload takes minutes.
    """
    options = read(folder, "options")
    curves = [daily_rates(read(folder, name)) for name in ("corra", "tbill_yields")]
    curve = pd.concat(curves, axis=1, sort=True)[["rate", "m1", "m2", "m3"]]
    trading = pd.date_range(options.date.min(), options.date.max(), freq=TRADING_DAY)
    intraday = "time" in options
    levels = {}
    for key, quotes in options.groupby(["date", "time"] if intraday else ["date"]):
        date, time = key[0], pd.Timedelta(str(key[1])) if intraday else CLOSE
        if date in trading and OPEN <= time <= LAST_SNAPSHOT:
            levels[date + time] = snapshot_vix(quotes, date, time, curve)
        if len(levels) == limit:
            break
    level = pd.Series(levels, dtype=float)
    if not intraday:
        level = level.reindex(trading + CLOSE).loc[: level.index[-1]]
    status = np.where(level.notna(), "calculated", "flatlined")
    stamps = {"date": level.index.normalize(), "time": level.index.time}
    return pd.DataFrame({**stamps, "level": level.ffill().to_numpy(), "status": status})


def snapshot_vix(
    quotes: pd.DataFrame, date: pd.Timestamp, time: pd.Timedelta, curve: pd.DataFrame
) -> float:
    near = date.to_period("M")
    near += int(date >= expiry_of(near) - 5 * TRADING_DAY)
    tenors = [(date + TRADING_DAY + DAY - date - time) / DAY, 30, 60, 90]
    rates = curve.reindex([date - TRADING_DAY]).to_numpy()[0]
    terms = []
    for month in (near, near + 1):
        days = (expiry_of(month) + CLOSE - date - time) / DAY
        i = int(days > 30) + int(days > 60)
        weight = (days - tenors[i]) / (tenors[i + 1] - tenors[i])
        interest = (1 - weight) * tenors[i] * rates[i] + weight * tenors[i + 1] * rates[i + 1]
        terms.append((days, total_variance(of_month(quotes, month), np.exp(interest / 365))))
    (n1, v1), (n2, v2) = terms
    variance = 365 / 30 * (v1 * (n2 - 30) + v2 * (30 - n1)) / (n2 - n1)
    return 100 * np.sqrt(variance) if variance > 0 else np.nan


def total_variance(chain: pd.DataFrame, growth: float) -> float:
    whole = chain.dropna(subset=["bid", "ask"]).set_index("strike").sort_index()
    good = (whole.bid > 0) & (whole.bid <= whole.ask)
    whole["mid"] = ((whole.bid + whole.ask) / 2).where(good)
    calls, puts = whole[whole.type == "call"], whole[whole.type == "put"]
    difference = (calls.mid - puts.mid).dropna()
    if difference.empty or np.isnan(growth):
        return np.nan
    pivot = difference.abs().round(9).idxmin()
    forward = pivot + growth * difference[pivot]
    strikes = np.unique(chain.strike)
    k0 = strikes[np.abs(strikes - forward).round(9).argmin()]
    if k0 not in difference.index:
        return np.nan
    below = wing(puts[puts.index < k0].iloc[::-1], puts.loc[k0])
    above = wing(calls[calls.index > k0], calls.loc[k0])
    if below.empty or above.empty:
        return np.nan
    at_the_money = pd.Series({k0: (calls.mid[k0] + puts.mid[k0]) / 2})
    prices = pd.concat([below.iloc[::-1], at_the_money, above])
    used = prices.index.to_numpy()
    return 2 * growth * (np.gradient(used) / used**2 * prices).sum() - (forward / k0 - 1) ** 2


def wing(outwards: pd.DataFrame, cap: pd.Series) -> pd.Series:
    zero = outwards.bid == 0
    stopped = (zero & zero.shift(fill_value=False)).cummax()
    return outwards.mid[~stopped & (outwards.bid <= cap.bid) & (outwards.ask <= cap.ask)].dropna()


def bt_covered_call(folder: Path, base_date: str = "2009-03-19") -> pd.DataFrame:
    """Date and level of the monthly covered call. pandas picks the calls; `bt` keeps the books."""
    import bt

    close = read(folder, "etf").set_index("date").close[base_date:]
    days = close.index
    actions = read(folder, "corporate_actions")
    split, special = (
        actions[actions.action == action].set_index("date").value.reindex(days)
        for action in ("split", "special_dividend")
    )
    dividends = read(folder, "dividends").set_index("date").amount.reindex(days).fillna(0)
    corra = daily_rates(read(folder, "corra")).rate.reindex(days)
    growth = {
        "fund": (close + dividends + special.fillna(0)) / close.shift() * split.fillna(1),
        "deposit": 1 + corra.shift() * (days.to_series().diff() / DAY) / 365,
    }
    prices = {name: 100 * daily.fillna(1).cumprod() for name, daily in growth.items()}

    options = read(folder, "options")
    calls = options[options.type == "call"]
    by_month = calls.groupby(calls.expiry.dt.to_period("M"))
    rolls = {}
    for month in pd.period_range(days[0], days[-1], freq="M"):
        if days[0] < (roll := expiry_of(month)) <= days[-1]:
            chain = of_month(by_month.get_group(month + 1), month + 1)
            life = slice(roll - TRADING_DAY, expiry_of(month + 1))
            name = f"call {month + 1}"
            prices[name], bid = written_call(chain, close[life], split, special, life.stop)
            rolls[roll] = name, bid

    def roll_the_call(book: bt.Strategy) -> bool:
        if book.now in rolls:
            before = book.now - TRADING_DAY
            deposit = book.children.get("deposit")
            interest = deposit.value - deposit.values[before] if deposit else 0
            count = (book.values[before] + interest) / (100 * close[before])
            for name, child in list(book.children.items()):
                if name != "fund" and child.position:
                    book.transact(-child.position, name)
            book.allocate(book.capital, "fund")
            name, bid = rolls[book.now]
            book.transact(0, name)  # makes the child, which alone takes a price of its own
            book[name].transact(-count, price=bid)
            book.allocate(book.capital, "deposit")
        elif book.now == days[0]:
            book.allocate(book.capital, "fund")
        return True

    data = pd.DataFrame(prices, index=days)
    test = bt.Backtest(
        bt.Strategy("covered call", [roll_the_call]),
        data,
        integer_positions=False,
        progress_bar=False,
        additional_data={"bidoffer": pd.DataFrame(0.0, index=days, columns=data.columns)},
    )
    test.run()
    return pd.DataFrame({"date": days, "level": test.strategy.prices[days].to_numpy()})


def written_call(
    chain: pd.DataFrame,
    close: pd.Series,
    split: pd.Series,
    special: pd.Series,
    expiry: pd.Timestamp,
) -> tuple[pd.Series, float]:
    """One contract's daily value from the day before it is written, and the bid it is sold at."""
    listed = chain.strike[chain.date == close.index[0]]
    strike = listed[listed >= round(1.02 * close.iloc[0], 9)].min()
    terms = pd.DataFrame({"strike": strike, "size": 100.0}, index=close.index)
    for date in split.dropna().index.union(special.dropna().index).intersection(close.index[1:]):
        strike, size = terms.loc[date]
        if split[date] > 0:
            strike, size = np.floor(100 * strike / split[date] + 0.5) / 100, size * split[date]
        if special[date] * size >= 12.5:
            strike = round(strike - special[date], 9)
        terms.loc[date:] = strike, size
    quotes = terms.join(chain.set_index(["date", "strike"]), on=[terms.index, "strike"])
    bid = (quotes.bid.fillna(quotes.ask) * terms["size"]).ffill()
    ask = (quotes.ask.fillna(quotes.bid) * terms["size"]).ffill()
    value = (bid + ask) / 2
    if expiry in value.index:
        value[expiry] = max(0, close[expiry] - terms.strike[expiry]) * terms["size"][expiry]
    return value, bid.iloc[1]
