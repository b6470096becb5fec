"""Seeded random specs that are well typed, with data that has gaps, ties and zeros."""

import datetime
import random
from dataclasses import dataclass, replace

HEADING = """
language: 1
id: random
calendars: {trading: tsx, other: nyse}
main_input: prices
parameters:
  base_date: 2024-06-24
  p: 1.5
  lag: {value: 2, range: lag >= 1}
  on: true
variants:
  a: {}
  b: {p: -0.5, on: false}
inputs:
  prices: {columns: {date: date, close: number}}
  rates: {off_days: keep, columns: {date: date, close: number}}
  weights: {key: [name], columns: {name: text, weight: number}}
"""
QUOTES = """
  NAME:
    key: [date, side, strike]
    columns: {date: date, side: {values: [buy, sell]}, strike: number, bid: number}
"""

# What is left of a large number would magnify the last bit, in which two orders of adding differ.
ROUNDINGS = (
    "round_to({}, 0.25)",
    "round_up_to({}, 0.25)",
    "round_down_to({}, 0.25)",
    "mod(max(-1000, min({}, 1000)), 0.25)",
)


@dataclass(frozen=True)
class Known:
    """What an expression may use where it stands."""

    numbers: tuple = ("p",)
    truths: tuple = ("on",)
    dates: tuple = ()
    rows: tuple = ()  # of quotes
    state: tuple = ()  # formulas with a start, which may be read for earlier days
    daily: tuple = ()
    lists: tuple = ()  # of quotes
    tables: tuple = ()  # (table, one of its formulas)
    calls: tuple = ()
    beside: tuple = ()  # rows that have neighbours
    local: tuple = ()  # names that other days do not have


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.fresh = 0
        self.risk = self.random.choice([0.0, 0.02, 0.15])  # how often to write what may fail

    def pick(self, *options):
        return self.random.choice([option for option in options if option])()

    def one(self, names, form="{}"):
        return names and (lambda: form.format(self.random.choice(names)))

    def risky(self, option):
        return self.random.random() < self.risk and option

    def variable(self):
        self.fresh += 1
        return f"v{self.fresh}"

    def elsewhere(self, known):
        def kept(names):
            return tuple(name for name in names if name not in known.local)

        tables = tuple(table for table in known.tables if table[0] not in known.local)
        return replace(known, numbers=kept(known.numbers), lists=kept(known.lists), tables=tables)

    def number(self, known, depth):
        choose = self.random.choice
        leaves = [
            lambda: choose(["0", "1", "2", "0.5", "3", "10%"]),
            self.one(known.numbers),
            self.one(known.numbers),
            self.one(known.state, "{}[t-1]"),
            self.one(known.rows, "{}.strike"),
            self.one(known.rows, "{}.bid"),
            self.one(known.beside, choose(["previous({}).bid", "next({}).strike"])),
            lambda: choose(["prices[t].close", "prices[t-1].close"]),
        ]
        if depth <= 0:
            return self.pick(*leaves)

        def n():
            return self.number(known, depth - 1)

        def c():
            return self.truth(known, depth - 1)

        return self.pick(
            *leaves[1:4],
            lambda: f"({n()} {choose('+-*')} {n()})",
            lambda: f"({n()} {choose('+-*')} {n()})",
            lambda: f"({n()} / (1 + abs({n()})))",
            lambda: f"(-{n()})",
            lambda: f"{choose(['min', 'max'])}({n()}, {n()})",
            lambda: choose(ROUNDINGS).format(n()),
            lambda: choose(["sqrt(abs({}))", "exp(min({}, 2))", "ln(1 + ({})^2)"]).format(n()),
            lambda: f"(if {c()} then {n()} else {choose([n(), n(), 'none'])})",
            lambda: f"(if {c()} then {n()} else if {c()} then {n()} else {n()})",
            lambda: f"({n()} otherwise {n()})",
            lambda: f"({n()} otherwise {n()})",
            lambda: f"({self.number(self.elsewhere(known), depth - 1)})[{self.day(known)}]",
            lambda: f"(({self.date(known, depth - 1)} - t) / 1 day)",
            lambda: f"(rates[{choose(['t', 't-1'])}].close within {choose('024')} days)",
            lambda: f"book[t, {choose(['buy', 'sell'])}, {n()}].bid",
            lambda: self.reduction(known, depth),
            lambda: self.reduction(known, depth),
            lambda: self.reduction(known, depth),
            known.calls and (lambda: f"{choose(known.calls)}({n()}, {n()})"),
            self.one(known.daily, "latest({})"),
            self.one(known.state, choose(["{}[t - lag]", "{}[t - 1 trading day]"])),
            self.risky(
                lambda: choose(["({} / {})", "({})^({})", "round_to({}, {})"]).format(n(), n())
            ),
            self.risky(lambda: f"{choose(['sqrt', 'ln'])}({n()})"),
            self.risky(lambda: f"(if {c()} then refuse('not on {{t}}') else {n()})"),
            self.risky(lambda: f"prices[{self.date(known, depth - 1)} + p * 0 days].close"),
        )

    def day(self, known):
        return self.random.choice(["t-1", "t-2", "t - lag", "on_or_before(t - 3 days, trading)"])

    def date(self, known, depth):
        choose = self.random.choice
        leaves = [lambda: choose(["t", "(t-1)", "2024-07-01"]), self.one(known.dates)]
        if depth <= 0:
            return self.pick(*leaves)
        inner, day = self.date(known, depth - 1), self.variable()
        there = self.elsewhere(known)
        return self.pick(
            *leaves,
            self.one(known.rows, "{}.date"),
            lambda: f"({inner} {choose('+-')} {choose(['0', '1', '3', 'lag'])} other days)",
            lambda: f"{choose(['on_or_before', 'on_or_after'])}({inner}, trading)",
            lambda: f"nth_weekday({choose(['1', '-1', '5'])}, friday, month({inner}))",
            lambda: f"{choose(['first_day', 'last_day'])}(month({inner}) + 1 month)",
            lambda: f"first({day} for {day} in other[{inner} ..] if weekday({day}) == monday)",
            lambda: (
                f"last({day} for {day} in trading[.. t] "
                f"if {day} <= base_date or ({self.truth(there, depth - 1)})[{day}])"
            ),
        )

    def truth(self, known, depth):
        choose = self.random.choice

        def n():
            return self.number(known, depth - 1)

        def c():
            return self.truth(known, depth - 1)

        def compared():
            return f"({n()} {choose(['<', '<=', '>', '>=', '==', '!='])} {n()})"

        if depth <= 0:
            return self.pick(
                compared, compared, self.one(known.truths), self.one(known.rows, "({}.side == buy)")
            )
        return self.pick(
            compared,
            compared,
            lambda: f"({c()} {choose(['and', 'or'])} {c()})",
            lambda: f"(not {c()})",
            lambda: f"has({n()})",
            self.one(known.rows, "(0 < {0}.bid <= {0}.strike and {0}.bid == 1 otherwise false)"),
            lambda: f"({c()} otherwise {choose(['true', 'false', c()])})",
            lambda: f"({n()} in [{n()}, 1, 2])",
            lambda: f"is_open({self.date(known, depth - 1)}, other)",
            lambda: self.over_quotes(choose(["any", "all"]), known, depth, self.truth),
            lambda: self.any_equal(known, depth),
        )

    def any_equal(self, known, depth):
        text, inner, _ = self.loop(known, depth)
        column = self.random.choice(["strike", "strike", "bid"])
        sought = self.random.choice(["2", *(f"{row}.bid" for row in known.rows), *known.numbers])
        return f"any({inner.rows[-1]}.{column} == {sought} for {text})"

    def source(self, known, depth, searches=False):
        windows = ["book[t]", "book[t]", "book[t-1]", "book[t - 3 days .. t]"]
        windows += ["(book[t] + book[t-1])", *known.lists, *known.lists]
        if searches:
            windows.append("book[.. t]")
        if depth > 1 and self.random.random() < 0.1:
            return f"(if {self.truth(known, 0)} then book[t] else book[t-1])"
        return self.random.choice(windows)

    def loop(self, known, depth, searches=False):
        """`v in source if ... by ... until ...`, and what its element may use."""
        choose, row = self.random.choice, self.variable()
        inner = replace(known, rows=(*known.rows, row, row))
        options = [
            lambda: f"{row}.side == {choose(['buy', 'sell'])}",
            lambda: f"{row}.strike {choose(['==', '<', '<=', '>', '>='])} {self.number(known, 0)}",
            lambda: f"{row}.strike in [1, {self.number(known, 0)}]",
            lambda: f"has({row}.bid)",
            lambda: self.truth(inner, depth - 1),
        ]
        conditions = [choose(options)() for _ in range(choose([0, 1, 1, 2, 3]))]
        text = f"{row} in {self.source(known, depth, searches)}"
        text += f" if {' and '.join(conditions)}" * bool(conditions)
        if self.random.random() < 0.4:
            keys = [
                choose(
                    [
                        f"{row}.strike",
                        f"abs({row}.strike - {self.number(known, 0)})",
                        self.number(inner, depth - 1),
                    ]
                )
                for _ in range(choose([1, 2]))
            ]
            text += f" by {', '.join(key + choose(['', ' descending']) for key in keys)}"
        inner = replace(
            inner, beside=(*inner.beside, row) if self.random.random() < 0.3 else inner.beside
        )
        if self.random.random() < 0.15:
            text += f" until {self.truth(inner, 0)}"
        return text, inner, row

    def over_quotes(self, function, known, depth, element):
        text, inner, _ = self.loop(known, depth, searches=function == "last")
        return f"{function}({element(inner, depth - 1)} for {text})"

    def reduction(self, known, depth):
        choose, item = self.random.choice, self.variable()
        function = choose(
            ["sum", "sum", "count", "min", "max", "mean", "first", "last", "last", "product"]
        )
        function = self.risky("only") or function
        counted = replace(known, numbers=(*known.numbers, item))
        table, formula = choose(known.tables) if known.tables else ("", "")
        return self.pick(
            lambda: self.over_quotes(function, known, depth, self.number),
            lambda: self.over_quotes(function, known, depth, self.number),
            lambda: (
                f"{function}({self.number(counted, depth - 1)} "
                f"for {item} in 1 .. min(3, {self.number(known, 0)}))"
            ),
            lambda: f"{function}({self.over_quotes('distinct', known, depth, self.number)})",
            lambda: f"{function}(distinct({item}.strike for {item} in book[t - 2 days .. t]))",
            lambda: (
                f"{function}({item}.weight * {self.number(known, 0)} "
                f"for {item} in weights if {item}.name != 'b')"
            ),
            table
            and (
                lambda: f"{function}({item}.{formula} for {item} in {table} if {item}.strike > 1)"
            ),
            table and (lambda: f"{function}({item}.{formula} for {item} in {table})"),
        )

    def recurrence(self, name, known):
        free = replace(known, state=(), truths=("on",))
        choose = self.random.choice
        return self.pick(
            lambda: f"{name}[t-1] {choose('+-*')} ({self.number(free, 1)} otherwise 1)",
            lambda: f"{self.number(free, 2)} otherwise {name}[t-1]",
            lambda: f"if {self.truth(free, 1)} then {self.number(free, 1)} else {name}[t-1]",
            lambda: f"{name}[t-1] / 2 + ({self.number(known, 1)} otherwise 1)",
            lambda: f"max(-9, min(9, {self.number(known, 2)} otherwise {name}[t-1]))",
            lambda: f"max(-9, min(9, {self.number(known, 3)}))",
            lambda: f"if up then {self.number(known, 1)} else if idle then {name}[t-1] / 2 else 1",
            lambda: f"if ({self.truth(free, 0)} or {name}[t-1] > 0) then 1 else 0",
        )

    def definition(self, known):
        """A formula's keys, in YAML's flow style."""
        choose = self.random.choice
        body = f'is: "{self.number(known, 3)}"'
        if self.random.random() < 0.3:
            first = self.truth(known, 1)
            second = (
                self.risky(self.truth(known, 1) + " or false")
                or f"not {first} and {self.truth(known, 1)}"
            )
            cases = [f'? "{when}" : "{self.number(known, 2)}"' for when in (first, second)]
            cases += [] if self.risky(True) else [f'otherwise: "{self.number(known, 2)}"']
            body = f"{choose(['cases', 'first_of'])}: {{{', '.join(cases)}}}"
        if self.random.random() < 0.25:
            when = self.truth(known, 0)
            body += f', note: {{when: "{when}", rule: noted, says: "p is {{p}} on {{t}}"}}'
        return body

    def spec(self):
        state = ("s0", "s1", "s2")[: self.random.choice([0, 1, 2, 3])]
        known = Known()
        formulas = ["book: quotes", f'g(x, y): "{self.number(Known(numbers=("x", "y", "p")), 2)}"']
        known = replace(known, calls=("g",), state=state)
        tables, shown, before = [], [], {}
        gate, first = self.truth(Known(), 0), self.truth(known, 0)
        scenarios = f'idle: "not {gate}", up: "{gate} and {first}", down: "{gate} and not {first}"'
        known = replace(known, truths=("on", "up", "(idle or down)"))
        for name in self.random.sample(
            ["f0", "f1", "f2", "table", "picked", *state], 5 + len(state)
        ):
            before[name] = known
            if name == "table":
                known = self.tables(known, tables)
                continue
            if name == "picked":
                text, _, row = self.loop(known, 2)
                formulas += [f'chosen: "{row} for {text}"', 'picked: "last(chosen)"']
                known = replace(known, lists=("chosen",), rows=("picked",))
                continue
            if name in state:
                limit = self.risky(f", range: {name} < 5") or ""
                formulas.append(
                    f'{name}: {{start: "{self.number(Known(), 0)}", '
                    f'is: "{self.recurrence(name, known)}"{limit}}}'
                )
            else:
                formulas.append(f"{name}: {{{self.definition(known)}}}")
            known = replace(known, numbers=(*known.numbers, name), daily=(*known.daily, name))
            shown.append(name)
        return "\n".join(
            [
                HEADING + QUOTES.replace("NAME", "quotes") + QUOTES.replace("NAME", "spare"),
                f"scenarios: {{kind: {{cases: {{{scenarios}}}}}}}",
                "formulas:",
                *(f"  {line}" for line in formulas),
                "tables:",
                *tables,
                *self.revisions(before, state),
                *self.outputs(self.random.sample(shown, 2)),
            ]
        )

    def tables(self, known, lines):
        text, _, row = self.loop(known, 2)
        inner = replace(
            known, rows=(*known.rows, row, row), beside=(row,), local=("u", "w", "part")
        )
        lines += [
            "  line:",
            f'    rows: "{text}"',
            "    formulas:",
            f"      u: {{{self.definition(inner)}}}",
        ]
        inner = replace(inner, numbers=(*inner.numbers, "u", "u"))
        deeper = replace(inner, numbers=(*inner.numbers, "k"))
        lines.append(
            f'      w: "{self.number(inner, 1)} + sum(x.z for x in part) otherwise latest(u)"'
        )
        lines += [
            "  part:",
            "    per: line",
            "    rows: k in [1, 2]",
            f'    formulas: {{z: "{self.number(deeper, 2)}"}}',
        ]
        return replace(known, tables=(("line", "u"), ("line", "w"), ("line[t-1]", "w")))

    def revisions(self, before, state):
        name = self.random.choice(["f0", "f1", *state])
        body = (
            self.recurrence(name, before[name]) if name in state else self.number(before[name], 2)
        )
        changes = [
            "parameters: {p: 2, lag: 1}, variants: {b: {p: 2}}",
            f'formulas: {{{name}: "{body}"}}',
            "calendars: {other: cds, trading: nyse}",
            "variants: {b: {p: 3}}",
            "formulas: {book: spare}",
            'formulas: {? "g(a, b)" : a - b}',
        ]
        lines = ["revisions:"]
        for date in ("2024-06-28", "2024-07-03")[: self.random.choice([0, 1, 2])]:
            lines.append(f"  - {{from: {date}, why: test, {self.random.choice(changes)}}}")
        return lines

    def outputs(self, names):
        empty = self.risky("false") or "true"
        columns = ", ".join(f"{name}: {{is: {name}, may_be_empty: {empty}}}" for name in names)
        return ["outputs:", f"  daily: {{columns: {{{columns}}}}}"]

    def data(self):
        choose = self.random.choice
        days = [datetime.date(2024, 6, 12) + datetime.timedelta(n) for n in range(28)]

        def cell():
            return choose(["0", "1", "2", "2", "0.3", "1.5", "-1", "2.5", "3", ""])

        def series():
            return "date,close\n" + "\n".join(
                f"{d},{cell()}" for d in days if self.random.random() < 0.93
            )

        def quotes():
            rows = [
                f"{day},{side},{strike},{cell()}"
                for day in days
                if self.random.random() < 0.85
                for side in ("buy", "sell")
                for strike in (0.5, 1, 2, 3)
                if self.random.random() < 0.6
            ]
            return "date,side,strike,bid\n" + "\n".join(rows)

        weights = "name,weight\na,1\nb,2\nc,0.5"
        return {
            "prices": series(),
            "rates": series(),
            "quotes": quotes(),
            "spare": quotes(),
            "weights": weights,
        }
