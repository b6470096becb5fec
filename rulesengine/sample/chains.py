"""Daily option chains. A series that is once listed stays listed until it expires."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from rulesengine.runtime.values import Array
from rulesengine.sample import days as dates
from rulesengine.sample.economy import Economy, stream
from rulesengine.sample.fund import Action
from rulesengine.sample.quotes import bid_and_ask, quote_columns, spoil

_STEPS_IN_CENTS = (5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 2000, 2500, 5000)


@dataclass(frozen=True)
class Listing:
    """An exchange's habits. A life is the days from listing to expiry; 0 lists none."""

    calendar: str = "tsx"
    weekly_life: int = 0
    monthly_life: int = 98
    quarterly_life: int = 125
    widest_step: float = 0.02  # between strikes, as a share of the spot
    reach: float = 0.11  # of the strikes on each side of the spot; a third of it for weeklies
    tick: float = 0.01


def make_chain(
    seed: int,
    economy: Economy,
    listing: Listing,
    days: Array,
    spots: Array,
    actions: Sequence[Action] = (),
    gaps: bool = True,
) -> pa.Table:
    """Closing quotes, in the order date, expiry, type, strike."""
    random = stream(seed, f"chain {listing}")
    pieces = [
        (day, np.full(len(day), expiry), is_call, cents, seasoned)
        for expiry, life, reach in _expiries(listing, days)
        for day, is_call, cents, seasoned in _series(
            np.flatnonzero((days >= expiry - life) & (days <= expiry)),
            spots,
            actions,
            listing.widest_step,
            reach,
        )
    ]
    columns = [np.concatenate(column) for column in zip(*pieces, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    day, expiry, is_call, cents, seasoned = (column[order] for column in columns)
    date, strike = days[day], cents / 100
    years = dates.years_between(date, expiry)
    rate, volatility = economy.term_yield(date, years), economy.volatility[economy.at(date)]
    bid, ask = bid_and_ask(
        random, is_call, spots[day], strike, years, rate, volatility, listing.tick
    )
    if gaps:
        # A series' first quote is whole, so that there is always one to carry forward.
        spoil(random, bid, ask, seasoned)
    table = pa.table({"date": date, "expiry": expiry, **quote_columns(is_call, strike, bid, ask)})
    # Late in a month no roll is near, and a roll cannot choose a strike from an absent day.
    quiet = days[1:-1][dates.day_of_month(days[1:-1]) >= 23]
    return table.filter(date != random.choice(quiet)) if gaps and len(quiet) else table


def _expiries(listing: Listing, days: Array) -> Iterator[tuple[np.datetime64, int, float]]:
    """Each expiry that is listed on one of the days, with its life and the reach of its strikes."""
    longest = max(listing.weekly_life, listing.monthly_life, listing.quarterly_life)
    fridays = dates.every_day((days[0], days[-1] + longest + 7))
    fridays = fridays[np.is_busday(fridays, weekmask="Fri")]
    monthly = (dates.day_of_month(fridays) - 1) // 7 == 2
    quarterly = monthly & (dates.month_number(fridays) % 3 == 0)
    lives = np.select(
        [quarterly, monthly], [listing.quarterly_life, listing.monthly_life], listing.weekly_life
    )
    expiries = dates.on_or_before(listing.calendar, fridays)
    for expiry, life, is_monthly in zip(expiries, lives, monthly, strict=True):
        if life:
            yield expiry, life, listing.reach if is_monthly else listing.reach / 3


def _series(
    alive: Array, spots: Array, actions: Sequence[Action], widest_step: float, reach: float
) -> Iterator[tuple[Array, Array, Array, Array]]:
    """One expiry's rows between corporate actions: day, is_call, cents, quoted the day before."""
    if not len(alive):
        return
    action_on = {action.day: action for action in actions if alive[0] < action.day <= alive[-1]}
    carried = np.array([], int)
    for start, stop in itertools.pairwise([alive[0], *action_on, alive[-1] + 1]):
        if start in action_on:
            carried = action_on[start].adjust(carried)
        spot = 100 * spots[start:stop]
        step = max(step for step in _STEPS_IN_CENTS if step <= max(widest_step * spot[0], 5))
        # The exchange adds strikes as the spot moves, and takes none away.
        lowest = np.minimum.accumulate(spot)[:, None] * (1 - reach)
        highest = np.maximum.accumulate(spot)[:, None] * (1 + reach)
        grid = np.arange(int(lowest.min() / step) + 1, int(highest.max() / step) + 1) * step
        cents = np.union1d(grid, carried)
        inherited = np.isin(cents, carried)
        listed = inherited | ((cents % step == 0) & (cents >= lowest) & (cents <= highest))
        seasoned = np.vstack([inherited, listed[:-1]])
        day, side, strike = np.nonzero(np.stack([listed, listed], axis=1))
        yield start + day, side == 0, cents[strike], seasoned[day, strike]
        carried = cents[listed[-1]]
