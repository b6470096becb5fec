"""Expressions as mathematics, in the author's order of terms. `phrases.py` has the words."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from markupsafe import Markup

from rulesengine.analysis.model import DAILY, Formula, Rules
from rulesengine.language import printer, tree
from rulesengine.language.printer import AND, ATOM, EACH, FALLBACK, OR, POWER, PRODUCT, SIGN, SUM
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import WEEKDAYS
from rulesengine.site import mathml, phrases
from rulesengine.site.mathml import Math, fenced, operator, token, words
from rulesengine.site.symbols import in_words, symbol

Link = Callable[[str], str | None]  # from a declared name to the address of its definition
Form = tuple[Math, int]  # with how tightly it binds

_SIGNS = {"-": "−", "*": "×", "==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
TODAY = tree.Name("t", "today")


def typeset(
    node: Expr,
    rules: Rules,
    link: Link | None = None,
    marked: Collection[int] = frozenset(),
    table: str = DAILY,
) -> Markup:
    """`marked` holds the id() of nodes to highlight; `table` is the one whose rows are in scope."""
    return mathml.as_html(Setter.of(rules, link, marked, table).whole(node))


def typeset_formula(
    formula: Formula, rules: Rules, link: Link | None = None, marked: Collection[int] = frozenset()
) -> Markup:
    """`name = body`, and under it the value on the base date where there is one."""
    setter = Setter.of(rules, link, marked, formula.table)
    left = symbol(formula.name, None, setter.day_of(formula))
    if formula.arguments:
        left += fenced(mathml.listed(map(symbol, formula.arguments)))
    tests = isinstance(formula.body, tree.Compare | tree.Logic | tree.Member | tree.Not)
    equation = mathml.as_html(setter.whole(formula.body), left, condition=tests)
    if formula.start is None:
        return equation
    first = symbol(formula.name, None, symbol("base_date", setter.link("base_date")))
    return equation + mathml.as_html(replace(setter, day=None).whole(formula.start), first)


@dataclass(frozen=True)
class Setter:
    rules: Rules
    link: Link
    marked: Collection[int]
    rows: dict[str, str]  # the table that each row variable in scope belongs to
    day: Expr | None = TODAY  # the subscript of daily values; None where words give the day
    small: bool = False  # in a subscript or exponent
    elsewhen: bool = False  # `t` stands for another day

    @classmethod
    def of(cls, rules: Rules, link: Link | None, marked: Collection[int], table: str) -> "Setter":
        rows = {found.rows.variable: found.name for found in rules.lineage(table)}
        return cls(rules, link or (lambda _: None), marked, rows)

    def whole(self, node: Expr) -> Math:
        """An expression that stands alone, where a fallback has room for a brace."""
        if isinstance(node, tree.Fallback):
            return self.mark(node, phrases.fallbacks(self, node))
        return self.math(node)

    def math(self, node: Expr, least: int = EACH) -> Math:
        inside = isinstance(node, tree.Cases) and node.inline and least > EACH
        math, level = phrases.choice(self, node) if inside else self._form(node)
        return self.mark(node, mathml.kept_whole(math if level >= least else fenced(math)))

    def mark(self, node: Expr, math: Math) -> Math:
        return mathml.highlighted(math) if id(node) in self.marked else math

    def script(self, node: Expr) -> Math:
        return replace(self, small=True, day=None if self.day == TODAY else self.day).math(node)

    def day_of(self, formula: Formula) -> Math | None:
        if self.day is None or formula.table != DAILY or (formula.arguments and self.day == TODAY):
            return None
        return replace(self, day=TODAY).script(self.day)

    def sign(self, text: str) -> Math:
        return operator(_SIGNS.get(text, text), tight=self.small)

    def _form(self, node: Expr) -> Form:
        match node:
            case tree.Constant():
                return _constant(node)
            case tree.Name():
                return self._name(node), ATOM
            case tree.Quoted(parts=(str(name),)) if name in self.rules.formulas:  # a scenario
                return self._name(tree.Name(name, "word")), ATOM
            case tree.Negate():
                return operator("−", tight=True) + self.math(node.value, SIGN), SIGN
            case tree.Binary(operator="/"):
                return self._quotient(node)
            case tree.Binary(operator="^"):
                return self._power(node), POWER
            case tree.Binary():
                return self._binary(node)
            case tree.Compare():
                sides = (self.math(side, SUM) for side in (node.left, node.right))
                return mathml.joined(sides, self.sign(node.operator)), printer.COMPARE
            case tree.Logic():
                return self._logic(node)
            case tree.Shift():
                return self._shift(node), SUM
            case tree.Listing():
                return fenced(mathml.listed(self.math(i, OR) for i in node.items), "{}"), ATOM
            case tree.At():
                return self._at(node)
            case tree.Field() if self._is_short(node.row):
                return symbol(node.name, self.link_to_field(node), self.script(node.row)), ATOM
            case tree.Call():
                return phrases.call(self, node) or self._call(node)
        return phrases.phrase(self, node)

    def _name(self, node: tree.Name) -> Math:
        if node.role == "today":
            return words("that day") if self.elsewhen else token("mi", "t")
        if node.role == "word":
            text = node.name.title() if node.name in WEEKDAYS else in_words(node.name)
            return token("mtext", text.replace(" ", "\xa0"), style="word")
        if node.role == "variable":
            table = self.rows.get(node.name)
            return symbol(node.name, self.link(table) if table else None)
        formula = self.rules.formulas.get(node.name)
        return symbol(node.name, self.link(node.name), self.day_of(formula) if formula else None)

    def _binary(self, node: tree.Binary) -> Form:
        level, sign = printer.binding(node), node.operator
        if self.rules.type_of(node).kind == "list":
            sides = (self.math(side, SUM) for side in (node.left, node.right))
            return mathml.joined(sides, words(" together with ")), SUM
        # A step in trading days keeps its brackets, so that it is not taken for a subtraction.
        stepped = isinstance(node.left, tree.Shift) and not self.small
        # So does a sum before another factor, which would otherwise seem a part of it.
        closed = stepped or (sign == "*" and _ends_in_a_sum(node.left))
        left = self.math(node.left, level + closed)
        negative = isinstance(node.right, tree.Constant) and node.right.text.startswith("-")
        signed = negative or isinstance(node.right, tree.Negate)
        right = self.math(node.right, POWER if signed else level + 1)
        return left + self.sign(sign) + right, level

    def _quotient(self, node: tree.Binary) -> Form:
        if self.small:
            left, right = self.math(node.left, PRODUCT), self.math(node.right, POWER)
            return left + self.sign("/") + right, PRODUCT
        above, below, top = self.math(node.left), self.math(node.right), node.left
        crowded = mathml.is_tall(above) or mathml.width(above) > mathml.KEPT_WHOLE
        if crowded and isinstance(top, tree.Binary) and top.operator == "*":
            factors = self.mark(
                top, self.math(top.left, PRODUCT + _ends_in_a_sum(top.left)) + self.sign("*")
            )
            return factors + mathml.fraction(self.mark(top, self.math(top.right)), below), PRODUCT
        return mathml.fraction(above, below), POWER

    def _power(self, node: tree.Binary) -> Math:
        base = self.math(node.left, ATOM)
        if "<msup>" in base[-1].xml[:6] or "<msubsup>" in base[-1].xml[:9]:
            base = fenced(base)
        return base[:-1] + mathml.scripted(base[-1:], None, self.exponent(node.right))

    def exponent(self, node: Expr) -> Math:
        return replace(self, small=True).math(node)

    def _logic(self, node: tree.Logic) -> Form:
        links = [part for part in node.operands if isinstance(part, tree.Compare)]
        if node.chained and len(links) == len(node.operands):
            steps = (self.mark(c, self.sign(c.operator) + self.math(c.right, SUM)) for c in links)
            return self.math(links[0].left, SUM) + mathml.joined(steps, []), printer.COMPARE
        # 'and' within 'or' gets brackets too: readers should not need to know which binds first.
        parts = (self.math(part, AND + 1) for part in node.operands)
        return mathml.joined(parts, words(f" {node.operator} ")), printer.binding(node)

    def _shift(self, node: tree.Shift) -> Math:
        count, sign = self.math(node.count, ATOM), self.sign("+" if node.sign > 0 else "-")
        if node.calendar is None:
            return self.math(node.date, SUM) + sign + count
        if len(printer.as_text(node.count)) > 1 and not isinstance(node.count, tree.Constant):
            count = fenced(self.math(node.count))  # or its words would run into the calendar's
        math = self.math(node.date, SUM) + sign + count
        single = isinstance(node.count, tree.Constant) and node.count.value == 1
        calendar = replace(self, day=None).math(node.calendar, ATOM)
        return math + words(" ") + calendar + words(" day" if single else " days")

    def _at(self, node: tree.At) -> Form:
        value = node.value
        if isinstance(value, tree.Name) and value.role in ("formula", "parameter", "table"):
            math = symbol(value.name, self.link(value.name), self.script(node.date))
            return self.mark(value, math), ATOM
        if self.day == TODAY and isinstance(value, tree.Call) and self._takes_a_day(value):
            return replace(self, day=node.date).math(value), ATOM
        inner = replace(self, day=None, elsewhen=True).math(value, ATOM)
        return inner + words(" as of day ") + self.math(node.date, SUM), FALLBACK

    def _takes_a_day(self, node: Expr) -> bool:
        """Whether a subscript on each name says all that reading it on another day does."""
        if isinstance(node, tree.Call) and not node.builtin:
            daily = self.rules.formulas[node.name].table == DAILY
            return daily and all(map(self._takes_a_day, node.arguments))
        if isinstance(node, tree.Name) and node.role == "formula":
            return self.rules.formulas[node.name].table == DAILY
        named = isinstance(node, tree.Name) and node.role in ("word", "variable")
        return named or isinstance(node, tree.Constant)

    def _is_short(self, row: Expr) -> bool:
        if isinstance(row, tree.Call) and tree.is_neighbour(row):
            return True
        return isinstance(row, tree.Name) or (
            isinstance(row, tree.Field) and self._is_short(row.row)
        )

    def link_to_field(self, node: tree.Field) -> str | None:
        table, formula = self.rules.type_of(node.row).table, self.rules.formulas.get(node.name)
        if formula and formula.table != DAILY and table in self.rules.tables:
            return self.link(node.name)
        return self.link(table) if table else None

    def _call(self, node: tree.Call) -> Form:
        if node.builtin and node.name == "sqrt":
            return mathml.root(self.math(node.arguments[0])), POWER
        if node.builtin and node.name == "abs":
            return fenced(self.math(node.arguments[0]), "||"), ATOM
        if node.builtin and node.name == "exp":
            return mathml.scripted(token("mi", "e"), None, self.exponent(node.arguments[0])), POWER
        formula = None if node.builtin else self.rules.formulas.get(node.name)
        if formula:
            name = symbol(node.name, self.link(node.name), self.day_of(formula))
        else:
            name = token("mi", in_words(node.name).replace(" ", "\xa0"))
        return name + fenced(mathml.listed(self.math(a, SUM) for a in node.arguments)), ATOM


def _ends_in_a_sum(node: Expr) -> bool:
    if isinstance(node, tree.Binary) and node.operator == "*":
        return _ends_in_a_sum(node.right)
    return isinstance(node, tree.Call) and node.builtin and node.name in ("sum", "product")


def _constant(node: tree.Constant) -> Form:
    if node.kind in ("none", "truth"):
        return token(
            "mtext", "no\xa0value" if node.kind == "none" else node.text, None, "word"
        ), ATOM
    sign = "−" * node.text.startswith("-")
    text = sign + node.text.removeprefix("-") + "%" * node.unit.startswith("%")
    unit = in_words(node.unit.removeprefix("%")).replace(" ", "\xa0").replace("*", "·")
    math = token("mn", text)
    if unit:
        math += token("mtext", unit if unit[0] in "/·" else f"\xa0{unit}", style="unit")
    return mathml.kept_whole(math), SIGN if sign else POWER if unit else ATOM
