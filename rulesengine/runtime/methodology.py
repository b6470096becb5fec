"""What a generated evaluator declares itself on, and how it is run."""

import difflib
import functools
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from rulesengine.runtime import memory, outputs
from rulesengine.runtime.assembly import Frames
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.formulas import Formula, Gathering, Sheet
from rulesengine.runtime.looped import Looped
from rulesengine.runtime.loops import Loop
from rulesengine.runtime.outputs import Output
from rulesengine.runtime.overrides import as_text, read_date
from rulesengine.runtime.results import Result
from rulesengine.runtime.rows import Value
from rulesengine.runtime.schema import WEEKDAYS, CalendarRule, Edition, Input, Kind, Parameter
from rulesengine.runtime.scope import Body, Scope
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.spreading import Spreading
from rulesengine.runtime.state import Started, Stepped
from rulesengine.runtime.tables import Source
from rulesengine.runtime.versions import Definition, Version, Versioned

if TYPE_CHECKING:
    import pandas as pd

F = TypeVar("F", bound=Formula)


@dataclass(frozen=True)
class Request:
    """What a run is asked for, as text."""

    variant: str | None = None
    table: str | None = None
    as_of: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    start: str | None = None
    end: str | None = None

    @classmethod
    def of(
        cls,
        variant: str | None,
        table: str | None,
        as_of: object,
        parameters: Mapping[str, object] | None,
        start: object,
        end: object,
    ) -> "Request":
        """From dates and numbers as Python has them."""
        rules, first, last = (
            None if date is None else as_text(date) for date in (as_of, start, end)
        )
        texts = {name: as_text(value) for name, value in (parameters or {}).items()}
        return cls(variant, table, rules, texts, first, last)


class Declared(Versioned):
    """A parameter, calendar or input. Called with a scope, it gives the one in force there."""

    def revise(self, value: Any, since: str = "", variants: tuple[str, ...] = ()) -> None:
        self.versions.append(Version(value, since, variants))

    def __call__(self, t: Scope) -> Value:
        kind = self.versions[0].body
        if isinstance(kind, Parameter):
            return np.float64(t.run.setting.parameter(t.period, self.name))
        if isinstance(kind, CalendarRule):
            return t.run.setting.calendar(t.period, self.name)
        return t.run.input(t.period, self.name)


class Methodology:
    def __init__(
        self,
        id: str,
        digest: str,
        words: Mapping[str, str],
        variants: tuple[str, ...] = (),
        revisions: tuple[str, ...] = (),
        stateful: bool = False,
    ) -> None:
        self.id, self.digest = id, digest
        self.words = {**dict.fromkeys(WEEKDAYS, ""), **words}
        self.variants, self.revisions = variants, revisions
        self.formulas: dict[str, Formula] = {}
        self.outputs: dict[str, Output] = {}
        self.stateful = stateful
        self.code = ""  # its source, where it was not imported: workers are sent that
        self._declared: list[Declared] = []

    # Declarations. `about` holds the fields of a `Version`.

    @property
    def assumptions(self) -> dict[str, tuple[str, ...]]:
        """For each output, the assumptions that it relies on."""
        return {name: output.assumptions for name, output in self.outputs.items()}

    @property
    def inputs(self) -> list[str]:
        return [d.name for d in self._declared if isinstance(d.versions[0].body, Input)]

    def word(self, text: str) -> float:
        return float(list(self.words).index(text))

    def _declare(self, name: str, value: Any, about: dict[str, Any]) -> Declared:
        self._declared.append(Declared(name, Version(value, **about)))
        return self._declared[-1]

    def parameter(self, parameter: Parameter, **about: Any) -> Declared:
        declared = self._declare(parameter.name, parameter, about)
        self.formulas[parameter.name] = Formula(parameter.name, Version(declared))  # for loops
        return declared

    def calendar(self, name: str, rule: CalendarRule, **about: Any) -> Declared:
        return self._declare(name, rule, about)

    def input(self, schema: Input, **about: Any) -> Declared:
        return self._declare(schema.name, schema, about)

    def main_input(self, name: str, **about: Any) -> Declared:
        return self._declare("", name, about)

    def _adding(
        self, kind: type[F], name: str, per: Sheet | None, about: Any
    ) -> Callable[[Any], F]:
        flags = {
            flag: about.pop(flag) for flag in ("needs_state", "local", "shared") if flag in about
        }

        def add(body: Any) -> F:
            formula = kind(name or body.__name__, Version(body, **about), per)
            vars(formula).update(flags)
            self.formulas[formula.name] = formula
            return formula

        return add

    def formula(
        self, name: str = "", per: Sheet | None = None, **about: Any
    ) -> Callable[[Body], Formula]:
        return self._adding(Started if about.get("start") else Formula, name, per, about)

    def stepped(self, name: str = "", **about: Any) -> Callable[[Body], Formula]:
        return self._adding(Stepped, name, None, about)

    def collection(
        self, name: str = "", per: Sheet | None = None, **about: Any
    ) -> Callable[[Body], Formula]:
        return self._adding(Gathering, name, per, about)

    def looped(self, name: str, loop: Callable[[Loop], None], **about: Any) -> Formula:
        return self._adding(Looped, name, None, about)(loop)

    def definition(self, name: str = "", **about: Any) -> Callable[[Body], Definition]:
        return lambda body: Definition(name or body.__name__, Version(body, **about))

    def table(
        self,
        name: str = "",
        per: Sheet | None = None,
        *,
        row: str,
        keys: tuple[tuple[str, Kind], ...] = (),
        **about: Any,
    ) -> Callable[[Body], Sheet]:
        def add(body: Body) -> Sheet:
            sheet = self._adding(Sheet, name, per, about)(body)
            sheet.variable, sheet.keys = row, keys
            return sheet

        return add

    def output(self, output: Output) -> None:
        self.outputs[output.name] = output

    # Running

    def editions(self, variant: str) -> list[Edition]:
        editions = []
        for since in ("", *self.revisions):
            found = {d.name: v.body for d in self._declared if (v := d.find(variant, since))}
            of: Any = {
                kind: {name: value for name, value in found.items() if isinstance(value, kind)}
                for kind in (Parameter, CalendarRule, Input)
            }
            editions.append(
                Edition(variant, since, of[Parameter], of[CalendarRule], of[Input], found[""])
            )
        return editions

    def choose(self, what: str, name: str, known: Collection[str]) -> str:
        if name not in known:
            close = difflib.get_close_matches(name, list(known), n=1)
            advice = (
                f"Did you mean '{close[0]}'?" if close else f"It has: {', '.join(known) or 'none'}."
            )
            raise RulesEngineError(f"{self.id} has no {what} '{name}'. {advice}")
        return name

    def setting(
        self,
        source: Source,
        variant: str,
        as_of: object = None,
        parameters: Mapping[str, object] | None = None,
    ) -> Setting:
        return Setting(self.editions(variant), self.words, source, self.stateful, as_of, parameters)

    @memory.on_one_stack
    @memory.collector_paused()
    def calculate(
        self, source: Source, request: Request | None = None, spreading: Spreading | None = None
    ) -> Result:
        """One output table. Without a variant: all of them, with a `variant` column."""
        request = request or Request()
        table = self.choose("table", request.table or next(iter(self.outputs)), self.outputs)
        first = read_date(request.start, "The first date to show") if request.start else -np.inf
        last = read_date(request.end, "The last date to show") if request.end else np.inf
        if first > last:
            raise RulesEngineError(
                f"The first date to show, {request.start}, is after the last, {request.end}."
            )
        one = request.variant and self.choose("variant", request.variant, self.variants)
        memory.expect_long_columns()
        results, earlier = [], dict[Any, Any]()
        for variant in [one] if one else self.variants or [""]:
            setting = self.setting(source, variant, request.as_of, request.parameters)
            results.append(
                outputs.calculate(
                    setting,
                    self.formulas,
                    self.outputs[table],
                    (first, last),
                    spreading or Spreading(),
                    earlier,
                )
            )
        for run in (run for runs in earlier.values() for run in runs):
            run.release()
        return outputs.stack(results, self.variants) if self.variants and not one else results[0]

    def run(
        self,
        data: "Mapping[str, pd.DataFrame]",
        variant: str | None = None,
        table: str | None = None,
        as_of: object = None,
        parameters: Mapping[str, object] | None = None,
        *,
        start: object = None,
        end: object = None,
    ) -> "pd.DataFrame":
        """As `calculate`, from clean DataFrames to a DataFrame."""
        request = Request.of(variant, table, as_of, parameters, start, end)
        return self.calculate(Frames(data), request).to_frame()


@functools.lru_cache(maxsize=32)
def from_source(code: str) -> Methodology:
    """Runs the source of a generated evaluator."""
    module: dict[str, Any] = {"__name__": "evaluator"}
    exec(compile(code, "<evaluator>", "exec"), module)
    module["spec"].code = code
    return module["spec"]
