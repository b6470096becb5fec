"""A comparison in words."""

from collections.abc import Iterator, Sequence

from rulesengine.review.plain_text import counted
from rulesengine.review.reconcile.comparing import Compared, Comparison, Key, Lack, Pair, Plain

_NAMED = 8  # rows that are named before the rest are counted


def place(key: Key) -> str:
    rest = ", ".join(f"{name} {text}" for name, text in key.items() if name != "date")
    return f"{key['date']} ({rest})" if rest and "date" in key else key.get("date", rest)


def value(cell: Plain) -> str:
    if cell is None:
        return "no value"
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def difference(pair: Pair) -> str:
    if pair.difference is None:
        return ""
    assert isinstance(pair.theirs, float)
    share = f" ({pair.difference / abs(pair.theirs) * 1e4:+,.4g} bp)" if pair.theirs else ""
    return f"{pair.difference:+.4g}{share}"


def pair_text(pair: Pair, ours: str, theirs: str) -> str:
    text = f"{place(pair.key)}: {ours} {value(pair.ours)}, {theirs} {value(pair.theirs)}"
    return f"{text}, difference {difference(pair)}" if pair.difference else text


def column_text(column: Compared) -> str:
    compared, broken = int(column.counts.sum()), len(column.breaks)
    if not compared:
        return "the file has no values on our rows"
    outcome = f"{counted(broken, 'break')} in" if broken else "no break in"
    return f"{outcome} {counted(compared, 'row')}, compared {column.tolerance.text}"


def _rows(keys: Sequence[Key], one_by_one: bool) -> str:
    if len(keys) > 2 and not one_by_one:
        return f"{place(keys[0])} to {place(keys[-1])}"
    more = f" and {len(keys) - _NAMED:,} more" if len(keys) > _NAMED else ""
    return ", ".join(map(place, keys[:_NAMED])) + more


def lacks(lack: Lack) -> Iterator[str]:
    for keys, where in (
        (lack.within, "among the other side's dates"),
        (lack.before, "before the other side starts"),
        (lack.after, "after the other side ends"),
    ):
        if keys:
            yield f"{counted(len(keys), 'row')} {where}: {_rows(keys, keys is lack.within)}"


def findings(found: Comparison, ours: str, theirs: str, every: bool = False) -> Iterator[str]:
    """`ours` and `theirs` name the sides. Columns that agree are left out unless `every` is set."""
    for column in found.columns:
        if every or column.breaks.size:
            yield f"{column.ours.name}: {column_text(column)}."
            worst = found.worst(column)
            if column.breaks.size:
                first = found.pair(column, int(column.breaks[0]))
                yield f"  First break  {pair_text(first, ours, theirs)}"
            if worst and worst.difference:
                title = "Worst break" if column.breaks.size else "Largest gap"
                yield f"  {title}  {pair_text(worst, ours, theirs)}"
    for side, lack in ((theirs, found.only_theirs), (ours, found.only_ours)):
        yield from (f"Only {side}, {text}." for text in lacks(lack))
