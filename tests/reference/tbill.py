"""The FTSE Canada Treasury bill indices."""

from itertools import pairwise

from tests.reference.market import day, is_open, open_days, shift

ONE_MONTH_AUCTIONS, NEXT_DAY_SETTLEMENT = day("2024-05-07"), day("2024-06-03")


def price(percent, settlement, maturity):
    return 100 / (1 + percent / 100 * (maturity - settlement).days / 365)


def tbill(market, term, base, as_of=None):
    quotes = {(row["date"], row["maturity"]): row["yield"] for row in market["tbill_quotes"]}
    rolls = []
    for row in sorted(market["tbill_rolls"], key=lambda row: row["auction"]):
        if row["term"] == term:
            rules = as_of or row["auction"]
            usual = shift("cds", row["auction"], 1 if rules >= NEXT_DAY_SETTLEMENT else 2)
            auctioned = term != "60d" and (term != "30d" or rules >= ONE_MONTH_AUCTIONS)
            rolls.append(row | {"settles": row.get("settlement") or usual, "auctioned": auctioned})

    def close(date, maturity):
        return price(quotes[date, maturity], date, maturity)

    level, held = 100, [roll for roll in rolls if roll["settles"] <= base][-1]["maturity"]
    yield {"date": base, "level": level}
    last = max(date for date, _ in quotes if is_open("cds", date))
    for before, date in pairwise(open_days("cds", base, last)):
        under_way = (roll for roll in rolls if roll["auction"] <= date <= roll["settles"])
        roll = next((roll for roll in under_way if roll["maturity"] != held), None)
        if roll and roll["auctioned"]:
            new, settles = roll["maturity"], roll["settles"]
            if date == roll["auction"]:
                par = level / close(before, held)
            paid = price(roll["auction_yield"], settles, new)
            bought = price(roll["sale_yield"], settles, held) / paid
            gain = bought * (price(quotes[date, new], settles, new) - paid)
            level = par * (price(roll["sale_yield"], date, held) + gain)
        else:
            level *= close(date, held) / close(before, held)
        if roll and date == roll["settles"]:
            held = roll["maturity"]
        yield {"date": date, "level": level}
