"""What an explanation is made of. The terminal tree, the JSON and the page all show these."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from rulesengine.analysis.model import Rules
from rulesengine.language.tree import Expr
from rulesengine.review.explain.question import Question
from rulesengine.runtime.tables import Event

SOURCE = "file and row"  # the last column of a listing
Plain = float | str | bool | None
StepKind = Literal[
    "column", "formula", "definition", "parameter", "input", "table", "selection",
    "earlier",  # another day's state, which is not followed further
    "each",  # what is worked out for every row of a listing, shown once without values
]  # fmt: skip


@dataclass(frozen=True)
class Shown:
    """A value for programs and for people."""

    plain: Plain
    text: str
    unit: str = ""
    meaning: str = ""  # of a word

    def __str__(self) -> str:
        unit = self.unit if self.plain is not None else ""
        return self.text + (unit if unit[:1] in "%" else f" {unit}")


@dataclass(frozen=True)
class Case:
    """A condition that was tested."""

    condition: str
    filled: str
    holds: bool | None  # None where it has no value
    taken: bool
    ref: str = ""
    doc: str = ""


@dataclass(frozen=True)
class Listing:
    size: int
    telling: int  # how many of the first rows matter to a reader who has not asked for all
    make: Callable[[], list[dict[str, Shown]]]  # put off, as most listings are never looked at

    @functools.cached_property
    def rows(self) -> list[dict[str, Shown]]:
        """Each has a cell under every column."""
        made = self.make()
        columns = sorted(dict.fromkeys(name for row in made for name in row), key=SOURCE.__eq__)
        return [{name: row.get(name, Shown(None, "")) for name in columns} for row in made]

    @property
    def columns(self) -> list[str]:
        return [*self.rows[0]]

    @functools.cached_property
    def numeric(self) -> set[str]:
        return {name for row in self.rows for name in row if isinstance(row[name].plain, float)}


@dataclass(eq=False)
class Step:
    """One value. A step that is used in several places is the same object in each."""

    kind: StepKind
    name: str
    value: Shown | None = None
    date: str = ""
    keys: Mapping[str, str] = field(default_factory=dict)
    doc: str = ""
    ref: str = ""
    source: str = ""  # the file and the line or row
    remark: str = ""
    cases: tuple[Case, ...] = ()
    formula: str = ""
    filled: str = ""
    cells: dict[str, Shown] = field(default_factory=dict)  # of an input's row
    listing: Listing | None = None
    events: tuple[Event, ...] = ()
    routine: bool = False  # its workings are shown only on request
    opened_by: Question | None = None
    steps: list["Step"] = field(default_factory=list)
    tree: tuple[Expr, Rules, str] | None = field(
        default=None, repr=False
    )  # `formula` and its table

    def add(self, found: Iterable["Step | Event"]) -> "Step":
        """Takes in what it read, each once. A definition's events are left to that definition."""
        new = [*found]  # first, as working them out may itself add to this step
        every = dict.fromkeys([*self.steps, *self.events, *new])
        self.steps = [item for item in every if isinstance(item, Step) and item is not self]
        below = {event for s in self.steps if s.kind == "definition" for event in s.events}
        self.events = tuple(e for e in every if isinstance(e, Event) and e not in below)
        return self

    def walk(self) -> Iterator["Step"]:
        """This step and all below it, each once, in reading order."""
        seen, pending = set(), [self]
        while pending:
            if (step := pending.pop()) not in seen:
                seen.add(step)
                yield step
                pending += reversed(step.steps)

    def homes(self) -> dict["Step", "Step"]:
        """For each step, the one under which it is shown in full: its user nearest to this one."""
        found, pending = {self: self}, [self]
        for step in pending:  # the list grows meanwhile, level by level
            for inner in step.steps:
                if inner not in found and not step.routine:
                    found[inner] = step
                    pending.append(inner)
        for step in self.walk():  # what only the folded routine steps use
            for inner in step.steps:
                found.setdefault(inner, step)
        return found


Found = Iterator[Step | Event]


@dataclass(frozen=True)
class Explanation:
    question: Question  # with the day, the variant and the keys that were settled on
    spec_id: str
    title: str
    digest: str
    revision: str  # the first day of the rules in force; empty for the first rules
    rules: str  # the same in words
    root: Step
    events: tuple[Event, ...]
    refusal: str = ""  # why `run` gives no such value

    @property
    def date(self) -> str:
        return self.root.date
