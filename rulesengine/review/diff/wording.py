"""The sentences and figures that the text and the HTML report share."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rulesengine.review.diff.change import VERDICTS, Change
from rulesengine.review.diff.comparison import Comparison, Entry, RevisionNote
from rulesengine.review.diff.differences import Gap
from rulesengine.review.diff.impact import Effect, Impact
from rulesengine.review.diff.report import Report
from rulesengine.review.diff.sides import Side
from rulesengine.review.plain_text import counted

HEADINGS = ("Output", "Column", "First differs", "Days", "Largest", "bp", "On", "Last", "bp", "On")
KEY = (
    "A difference is the new value less the old; bp is basis points of the old value. "
    "'Largest' is by absolute difference, so another day may have more bp. "
    "'Last' is the last day that differs."
)
_MOST_LISTED = 8


def listed(items: Sequence[str], most: int = _MOST_LISTED) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def _outputs(names: Iterable[str]) -> str:
    found = [*dict.fromkeys(names)]
    return f"the output{'s' * (len(found) > 1)} {', '.join(found)}"


def rules_of(side: Side) -> str:
    if side.as_of:
        return f"the rules of {side.as_of}, applied to all days"
    return "each day under the rules of its time" if side.revisions else "one set of rules"


def about(side: Side) -> str:
    return f"committed on {side.commit.date}; {rules_of(side)}" if side.commit else rules_of(side)


def revision_of(note: RevisionNote) -> str:
    side = "new" if note.status == "added" else "old"
    return f"Only the {side} side has the revision of {note.since}: {note.why}"


def title_of(change: Change) -> str:
    return change.name if change.what == "place" else f"{change.what} {change.name}"


def headline(report: Report) -> str:
    comparison = report.comparison
    counts = Counter(entry.change.verdict for entry in comparison.entries)
    if not counts:
        return "Nothing changes."
    kinds = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    start = "" if comparison.is_material else "Nothing is material. "
    return f"{start}{counted(len(comparison.entries), 'change')}: {kinds}."


def numbers_answer(report: Report) -> str:
    """Does it change any number? An answer from a narrowed run says so, as it may be quoted."""
    scope = scope_of(report.impact) if report.impact else ""
    return f"{_numbers_found(report)} {scope}".strip()


def _numbers_found(report: Report) -> str:
    comparison, impact = report.comparison, report.impact
    moving = [entry for entry in comparison.entries if entry.moves_numbers]
    differing = [effect for effect in impact.effects if effect.differs] if impact else []
    if firsts := [effect.difference.first for effect in differing if effect.difference]:
        outputs = _outputs(effect.output for effect in differing)
        answer = f"Yes. On this data it does in {outputs}, first on {min(firsts)}"
        if impact and impact.request.start:
            return f"{answer} of the days compared. Earlier days may differ too."
        return f"{answer}."
    if differing:
        return "On this data one side stops where the other runs."
    if not moving:
        if any(e.change.is_material for e in comparison.entries):
            return "No value that both sides give can differ, but what is given or refused may."
        return "No. The rules are the same, or are proved to mean the same."
    outputs = _outputs(o for e in moving for r in e.reach for o in r.outputs)
    if impact:
        return f"Not in what was run on this data. On other data it may, in {outputs}."
    return f"It may, in {outputs}. Run the comparison with --data to see by how much."


def size_answer(impact: Impact) -> str:
    """By how much? The first output that differs stands for all, in the variant that moves most."""
    found = [
        (effect, column, column.largest)
        for effect in impact.effects
        if effect.difference and (column := effect.difference.main_column) and column.largest
    ]
    if not found:
        return ""
    first = [entry for entry in found if entry[0].output == found[0][0].output]
    effect, column, gap = max(first, key=lambda entry: abs(entry[2].basis_points or 0))
    size = signed(gap.difference) + (f" ({in_basis_points(gap)} bp)" if gap.basis_points else "")
    assert effect.difference
    several = len({other.output for other in impact.effects}) > 1
    whose = f" in the output {effect.output}" * several
    whose += f" for the variant {effect.variant}" * bool(effect.variant)
    return (
        f"The value of '{column.column}'{whose} differs on {column.days:,} of the "
        f"{counted(effect.difference.days, 'day')} compared. "
        f"The largest absolute difference is {size}, on {gap.date}."
    )


def warnings(comparison: Comparison) -> Iterator[str]:
    if rewriting := [e.change.name for e in comparison.entries if e.rewrites_history]:
        yield (
            f"History is rewritten: the change to {listed([*dict.fromkeys(rewriting)])} applies to "
            "days that the old spec has already calculated. Unless it corrects an error, restore "
            "the old rule and add the new one under 'revisions', with the date it starts."
        )
    commit = comparison.new.commit
    recorded = f"the new side was committed on {commit.date}" if commit else "today"
    for note in (note for note in comparison.revisions if note.backdated):
        yield (
            f"A revision is backdated: that of {note.since} starts before {recorded}, and can "
            "change values from its first day on. Any that were published under the old rules "
            "are restated. Unless that is meant, start the revision on a day still to come."
        )
    if weaker := [title_of(e.change) for e in comparison.entries if e.change.weakens]:
        yield f"Safeguards are weakened or removed: {listed([*dict.fromkeys(weaker)])}."


def borrowing(old: Side, new: Side) -> str:
    labels = [side.label for side in (old, new) if side.borrowed]
    if not labels:
        return ""
    files = listed([*dict.fromkeys((*old.borrowed, *new.borrowed))])
    return (
        f"For {' and '.join(labels)}, git does not hold {files}. This release's copy was used, "
        "so an earlier change to it is not seen."
    )


def edited_files(comparison: Comparison) -> str:
    names = comparison.edited_files
    return f"Shared files that differ: {', '.join(names)}." if names else ""


def reach_of(entry: Entry, comparison: Comparison) -> list[str]:
    """One line for each group of variants that it reaches alike."""
    groups: dict[tuple[str, str, tuple[str, ...]], list[str]] = {}
    for reach in (reach for reach in entry.reach if reach.outputs):
        groups.setdefault((reach.since, reach.until, reach.outputs), []).append(reach.variant)
    lines = []
    for (since, until, outputs), variants in groups.items():
        days = f"from {since}" if since else "from the first day" if until else "on all days"
        if until:
            days += f" to {datetime.date.fromisoformat(until) - datetime.timedelta(1)}"
        every = len(variants) > 1 and {*variants} == {*comparison.new.model.variants}
        whose = " of every variant" if every else f" of {', '.join(variants)}" * any(variants)
        lines.append(f"{_outputs(outputs)}{whose}, {days}")
    return ["no output"] if entry.reach and not lines else lines


def label_of(effect: Effect) -> str:
    return f"{effect.output} ({effect.variant})" if effect.variant else effect.output


def signed(value: float) -> str:
    return f"{value:+,.2f}" if abs(value) >= 1000 else f"{value:+.4g}"


def in_basis_points(gap: Gap) -> str:
    size = gap.basis_points
    return "" if size is None else f"{size:+,.1f}" if abs(size) >= 10 else f"{size:+.3g}"


def figures(effects: Sequence[Effect]) -> list[tuple[str, ...]]:
    """The rows under `HEADINGS`: one for each column that differs."""

    def cells(gap: Gap | None) -> tuple[str, ...]:
        return (signed(gap.difference), in_basis_points(gap), gap.date) if gap else ("", "", "")

    return [
        (
            *(label_of(effect), column.column, column.first),
            f"{column.days:,} of {effect.difference.days:,}",
            *(*cells(column.largest), *cells(column.last)),
        )
        for effect in effects
        if effect.difference
        for column in effect.difference.columns
    ]


def remarks(effects: Sequence[Effect]) -> Iterator[str]:
    """What the table of figures leaves out."""
    for effect in effects:
        label, found = label_of(effect), effect.difference
        if found is None:
            if effect.old_stops == effect.new_stops:
                yield f"{label}: not compared, since both sides stop. {effect.new_stops}"
                continue
            stops = {"old": effect.old_stops, "new": effect.new_stops}
            yield from (
                f"{label}: the {side} side stops. {why}" for side, why in stops.items() if why
            )
            continue
        for rows, side in ((found.appeared, "new"), (found.vanished, "old")):
            if rows:
                which = f"{counted(len(rows), 'row')}: {listed(rows, 4)}"
                yield f"{label}: only the {side} side has {which}."
        for column in found.columns:
            for count, side in ((column.emptied, "new"), (column.filled, "old")):
                if count:
                    where = f"In {counted(count, 'row')} of {label}"
                    yield f"{where}, only the {side} side has no {column.column}."
        if effect.old_events != effect.new_events:
            yield (
                f"{label}: fallbacks and warnings number {effect.old_events:,} on the old side "
                f"and {effect.new_events:,} on the new."
            )
    if same := [label_of(e) for e in effects if e.difference and not e.differs]:
        yield f"No difference in {listed(same, 20)}."


def scope_of(impact: Impact) -> str:
    """The options that narrowed the runs."""
    request = impact.request
    given = [f"{name} set to {value}" for name, value in request.parameters.items()]
    chosen = {
        "only the variant": request.variant,
        "only the output": request.table,
        "days from": request.start,
        "days up to": request.end,
    }
    given += [f"{words} {value}" for words, value in chosen.items() if value]
    return f"Both sides were run with: {'; '.join(given)}." if given else ""
