"""Results as a person at a terminal wants them."""

import contextlib
import functools
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.values import spell

_ENDS = 20  # rows shown at each end of a long table
_WARNINGS = 5


def _cell(column: ResultColumn, row: int) -> str:
    value = column.values[row]
    if column.kind == "text":
        return "".join(c if c.isprintable() else " " for c in value or "")
    return spell(value, column.kind) if value == value else ""


def print_table(result: Result) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    long = result.size > 3 * _ENDS
    caption = "The first and last rows. Pipe it, or use --out, for all." if long else None
    table = Table(box=box.SIMPLE_HEAD, caption=caption)
    for column in result.columns:
        table.add_column(column.name, justify="right" if column.kind == "number" else "left")
    for row in [*range(_ENDS), None, *range(-_ENDS, 0)] if long else range(result.size):
        table.add_row(*("..." if row is None else _cell(column, row) for column in result.columns))
    # As wide as it needs to be: a number that is folded or cut would read as another number.
    Console(markup=False, emoji=False, highlight=False, width=10_000).print(table)


def progress_bar(stack: contextlib.ExitStack) -> Callable[[str, int, int], None] | None:
    """On a terminal, a bar that appears once date ranges are worked through."""

    @functools.cache
    def bar() -> tuple[Any, Any]:
        from rich.console import Console
        from rich.progress import Progress

        progress = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
        return progress, progress.add_task("")

    def show(formula: str, done: int, total: int) -> None:
        progress, task = bar()
        progress.update(
            task, description=f"{formula}: range {done} of {total}", completed=done, total=total
        )

    return show if sys.stderr.isatty() else None


def summary(result: Result, listed: bool) -> Iterator[str]:
    """Warnings, then one line that counts the events. `listed` says they are in a file."""
    warnings = list(dict.fromkeys((e.date, e.cause) for e in result.events if e.warning))
    for date, cause in warnings[:_WARNINGS]:
        yield f"warning: {f'{date}: ' if date else ''}{cause}"
    if len(warnings) > _WARNINGS:
        yield f"warning: There are {len(warnings) - _WARNINGS} more."
    fallbacks = [event for event in result.events if not event.warning]
    for column in result.columns:
        if (
            fallbacks
            and result.size
            and column.kind == "number"
            and (column.values != column.values).all()
        ):
            commonest = Counter(event.cause for event in fallbacks if event.where).most_common(1)
            yield from (f"warning: No row has a {column.name}. {text}" for text, _ in commonest)
    counts: Counter[str] = Counter()
    for event in result.events:
        counts[event.rule] += event.count
    counted = ", ".join(f"{rule} {count:,}" for rule, count in sorted(counts.items()))
    hint = "" if listed else " (--events FILE lists them)"
    rows = f"{result.size:,} row{'s' * (result.size != 1)}"
    yield f"{rows}. Events: {counted}{hint}." if counts else f"{rows}. No events."
