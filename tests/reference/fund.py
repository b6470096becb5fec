"""XIU and its options, with corporate actions (Appendix A) and missing quotes (Appendix B)."""

from decimal import Decimal
from typing import NamedTuple

from tests.reference.market import cents, exact, is_open, open_days, snapshots


class Option(NamedTuple):
    month: int
    type: str
    strike: Decimal
    size: Decimal = Decimal(100)

    def payoff(self, close):
        gain = close - float(self.strike)
        return max(0, gain if self.type == "call" else -gain) * float(self.size)


class Fund:
    def __init__(self, market, calendar="tsx"):
        self.close = {r["date"]: r["close"] for r in market["etf"] if is_open(calendar, r["date"])}
        self.ordinary = {r["date"]: r["amount"] for r in market.get("dividends", [])}
        actions = market.get("corporate_actions", [])
        self.split = {r["date"]: r["value"] for r in actions if r["action"] == "split"}
        self.special = {r["date"]: r["value"] for r in actions if r["action"] != "split"}
        by_time = snapshots(market["options"], calendar)
        self.chain = {date: by_time[date, time] for date, time in sorted(by_time)}
        self.days = open_days(calendar, min(*self.chain, *self.close), max(self.close))
        self.quotes = self._mend_quotes()

    def _mend_quotes(self):
        """Each day's bid and ask of every series, carried forward under its adjusted strike."""
        book, books = {}, {}
        for date in self.days:
            ratio, carried = self.split.get(date, 1), {}
            for series, (bid, ask, size) in book.items():
                if series[0] >= date.year * 12 + date.month - 1:
                    option = self.adjust(Option(*series, size), date)
                    carried[option[:3]] = bid / ratio, ask / ratio, option.size
            book = books[date] = carried
            for series, (bid, ask) in self.chain.get(date, {}).items():
                if bid is not None or ask is not None:
                    size = book[series][2] if series in book else Decimal(100)
                    book[series] = ask if bid is None else bid, bid if ask is None else ask, size
        return books

    def adjust(self, option, date):
        if option is None:
            return None
        strike, size = option.strike, option.size
        if date in self.split:
            strike, size = cents(strike / exact(self.split[date])), size * exact(self.split[date])
        if date in self.special and exact(self.special[date]) * size >= Decimal("12.50"):
            strike -= exact(self.special[date])
        return Option(option.month, option.type, strike, size)

    def growth(self, before, date):
        paid = self.ordinary.get(date, 0) + self.special.get(date, 0)
        return (self.close[date] + paid) / (self.close[before] / self.split.get(date, 1))

    def strikes(self, date, month, side):
        return {series[2] for series in self.chain[date] if series[:2] == (month, side)}

    def bid(self, option, date):
        """For a whole contract, as are the ask and the mid."""
        return self.quotes[date][option[:3]][0] * float(option.size)

    def ask(self, option, date):
        return self.quotes[date][option[:3]][1] * float(option.size)

    def mid(self, option, date):
        return (self.bid(option, date) + self.ask(option, date)) / 2 if option else 0
