"""An explanation as a tree for the terminal."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rulesengine.review.explain.steps import Case, Explanation, Listing, Shown, Step
from rulesengine.review.plain_text import aligned, printable

Keys = Mapping[str, str]
_NARROWEST = 40


def as_tree(
    found: Explanation, depth: int | None = None, every_row: bool = False, width: int = 100
) -> str:
    question, root = found.question, found.root
    variant = f", variant {question.variant}" if question.variant else ""
    lines = [f"{found.title}{variant}", f"Rules: {found.rules}"]
    lines += [f"Set: {name} = {value}" for name, value in question.parameters.items()]
    lines += [f"REFUSED: run gives no such value. {found.refusal}"] * bool(found.refusal)
    lines += [f"Event ({event.rule}): {event.cause}" for event in found.events]
    lines = [part for line in lines for part in textwrap.wrap(line, width, subsequent_indent="  ")]
    tree = _Tree(root.homes(), found.date, depth, every_row, width)
    lines += ["", *tree.lines(root, root, "", "", None, 0)]
    if tree.leaves:
        opening = min(tree.leaves, key=lambda leaf: leaf.kind != "earlier").opened_by
        lines += ["", "To open a value marked [+], name it and its day or row, as in:"]
        lines += [f"  {opening.command()}"] if opening else []
    if tree.shortened:
        lines += [
            "",
            "--all shows the rows of every selection, and the workings of calendar dates.",
        ]
    return "".join(f"{printable(line).rstrip()}\n" for line in lines)


def label(step: Step, day: str, above: Keys | None) -> str:
    """The name, with the day and the keys where they are not those of the step above."""
    if step.kind == "input":
        return f"{step.name}[{', '.join(step.keys.values())}]" if step.keys else step.name
    keys = [f"{k} {v}" for k, v in step.keys.items() if (above or {}).get(k) != v]
    date = f" on {step.date}" if step.date and (above is None or step.date != day) else ""
    return step.name + date + (f" ({', '.join(keys)})" if keys else "")


def outcome(step: Step) -> str:
    if step.value is None:
        return ", ".join(f"{name} = {value}" for name, value in step.cells.items())
    return f"{step.value}: {step.value.meaning}" if step.value.meaning else str(step.value)


def worth_showing(step: Step) -> list[str]:
    """The formula and its filled form, without what only repeats the value."""
    value = step.value.text if step.value else ""
    forms = dict.fromkeys([step.formula, step.filled])
    return [
        text
        for text in forms
        if text not in ("", value, step.name) and not _is_one_value(step, text)
    ]


def _is_one_value(step: Step, text: str) -> bool:
    return text != step.formula and " " not in text and "(" not in text


def verdict(case: Case) -> str:
    """Such as `N_T <= N_1m is false: 49 <= 30`."""
    if case.condition == "otherwise":
        return "otherwise"
    truth = {True: "is true", False: "is false", None: "has no value"}[case.holds]
    telling = case.filled not in (case.condition, "true", "false", "none")
    return f"{case.condition} {truth}" + (f": {case.filled}" if telling else "")


def cell_text(cell: Shown) -> str:
    return cell.meaning or (cell.text + cell.unit * (cell.unit == "%" and cell.plain is not None))


@dataclass
class _Tree:
    homes: dict[Step, Step]
    day: str
    depth: int | None
    every_row: bool
    width: int
    seen: set[Step] = field(default_factory=set)
    leaves: list[Step] = field(default_factory=list)
    told: set[str] = field(default_factory=lambda: {""})  # descriptions, each given once
    shortened: bool = False

    def lines(
        self, step: Step, user: Step, lead: str, indent: str, above: Keys | None, level: int
    ) -> Iterator[str]:
        head = label(step, self.day, above)
        if text := outcome(step):
            head += f"{' = ' if step.value else ': '}{text}"
        if step.kind in ("input", "parameter") and step.source:
            head += f"  <- {step.source}"
        head += ", for each item" * (step.kind == "each") + "  [+]" * bool(step.opened_by)
        self.leaves += [step] * bool(step.opened_by)
        if self._is_folded(step) or self.homes[step] is not user:
            if step.steps and not self._is_folded(step):
                head += "  (see above)" if step in self.seen else "  (see below)"
            yield from self._wrapped(head, lead, indent + "    ")
            return
        self.seen.add(step)
        below = [inner for inner in step.steps if not self._is_skipped(inner, step)]
        if step.ref and step.kind != "earlier":
            head += f"  [ref {step.ref}]"
        if self.depth is not None and level >= self.depth and below:
            head, below = f"{head}  ...", []
        inside = indent + ("│ " if below else "  ")
        yield from self._wrapped(head, lead, inside + "  ")
        for line in self._details(step, level):
            yield from self._wrapped(line, inside, inside + "  ")
        if step.listing:
            yield from (inside + line for line in self._table(step.listing))
        keys = step.keys if step.date else above or {}
        for inner in below:
            first, rest = ("└─ ", "   ") if inner is below[-1] else ("├─ ", "│  ")
            yield from self.lines(inner, step, indent + first, indent + rest, keys, level + 1)

    def _is_folded(self, step: Step) -> bool:
        return step.routine and not self.every_row

    def _is_skipped(self, step: Step, user: Step) -> bool:
        return step.kind == "each" and (self.homes[step] is not user or self._is_folded(step))

    def _wrapped(self, text: str, first: str, rest: str) -> list[str]:
        width = max(self.width, len(rest) + _NARROWEST)
        return textwrap.wrap(
            text, width, initial_indent=first, subsequent_indent=rest,
            break_long_words=False, break_on_hyphens=False,
        )  # fmt: skip

    def _details(self, step: Step, level: int) -> Iterator[str]:
        if step.doc not in self.told and (level == 0 or step.kind in ("formula", "table")):
            self.told.add(step.doc)
            yield step.doc.strip()
        for case in step.cases:
            yield f"{'case taken' if case.taken else 'not taken'}: {verdict(case)}"
        yield from (f"= {text}" for text in worth_showing(step))
        if step.remark:
            yield step.remark
        yield from (f"! {event.rule}: {event.cause}" for event in step.events)

    def _table(self, listing: Listing) -> Iterator[str]:
        count = listing.size if self.every_row else min(listing.size, listing.telling)
        self.shortened |= count < listing.size
        if count:
            rows = [[*map(cell_text, row.values())] for row in listing.rows[:count]]
            yield from aligned(
                [listing.columns, *rows], [name in listing.numeric for name in listing.columns]
            )
            if count < listing.size:
                yield f"and {listing.size - count:,} more"
