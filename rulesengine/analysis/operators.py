"""Types and units of arithmetic, comparisons, conditions and lists."""

from dataclasses import replace
from fractions import Fraction

from rulesengine.analysis import types, units
from rulesengine.analysis.inference import Inference, Place
from rulesengine.analysis.timing import AFTER, UNKNOWN, When
from rulesengine.analysis.types import ANY, NUMBER, TRUTH, Type
from rulesengine.language import limits, tree
from rulesengine.language.tree import Expr

_AMOUNT = Type("number", None)
_STEPS = {"date": units.DAYS, "time": units.DAYS, "month": units.MONTHS}


def infer(checker: Inference, node: Expr, place: Place) -> Type:
    match node:
        case tree.Negate():
            found = checker.expect(node.value, place, _AMOUNT)
            return replace(found, when=found.when.signed(-1))
        case tree.Binary(operator="+" | "-"):
            return _sum(checker, node, place)
        case tree.Binary(operator="^"):
            return _power(checker, node, place)
        case tree.Binary():
            left, right = (checker.expect(n, place, _AMOUNT) for n in (node.left, node.right))
            if left.unit is None or right.unit is None:
                return _AMOUNT
            return Type(
                "number", units.times(left.unit, right.unit, -1 if node.operator == "/" else 1)
            )
        case tree.Compare():
            kinds = types.SCALAR_KINDS if node.operator in ("==", "!=") else types.ORDERED_KINDS
            sides = [(side, checker.scalar(side, place, kinds)) for side in (node.left, node.right)]
            return _compare(checker, node, sides, place)
        case tree.Member():
            item = checker.scalar(node.item, place)
            sides = [(node.item, item), (node.collection, checker.item(node.collection, place))]
            return _compare(checker, node, sides, place)
        case tree.Not() | tree.Logic():
            for operand in tree.children(node):
                checker.expect(operand, place, TRUTH)
            return TRUTH
        case tree.Cases():
            for condition in filter(None, (branch.when for branch in node.branches)):
                checker.expect(condition, place, TRUTH)
            return _either(checker, [branch.value for branch in node.branches], place, "The cases")
        case tree.Fallback():
            sides_of = "The two sides of 'otherwise'"
            return _either(checker, [node.value, node.alternative], place, sides_of)
        case tree.Shift():
            date = checker.expect(node.date, place, types.DATE)
            count = checker.expect(node.count, place, NUMBER)
            if node.calendar:
                checker.expect(node.calendar, place, types.CALENDAR)
            # No shift at all moves a closed day on to the next open one.
            moved = count.when.signed(node.sign)
            if node.calendar and count.when != AFTER:
                moved = moved.either(AFTER)
            return Type("date", when=date.when.plus(moved))
        case tree.Listing():
            items = [(item, checker.scalar(item, place)) for item in node.items]
            return types.list_of(checker.same(items, place, "The items"))
        case tree.Interval():
            return _interval(checker, node, place)
    raise AssertionError(f"no type rule for {node}")


def _either(checker: Inference, options: list[Expr], place: Place, subject: str) -> Type:
    found = checker.same([(node, checker.infer(node, place)) for node in options], place, subject)
    if found.kind in ("input", "calendar"):
        advice = "Choose between them in a variant or a revision, or choose between results."
        return checker.fail(
            "E301", f"{subject} cannot be whole {found.kind}s", options[0], place, advice
        )
    return found


def _sum(checker: Inference, node: tree.Binary, place: Place) -> Type:
    left, right = checker.infer(node.left, place), checker.infer(node.right, place)
    sign, both = 1 if node.operator == "+" else -1, [(node.left, left), (node.right, right)]
    subject = f"The two sides of '{node.operator}'"
    if "any" in (left.kind, right.kind):
        known = right if left.kind == "any" else left
        return replace(known, when=UNKNOWN) if known.kind == "list" else ANY
    if left.kind in _STEPS and right.kind == left.kind and sign < 0:
        return Type("number", _STEPS[left.kind])
    if sign > 0 and right.kind in _STEPS:
        left, right = right, left
    if left.kind in _STEPS:
        if right.kind == "number" and right.unit in (_STEPS[left.kind], None):
            return replace(left, when=left.when.plus(right.when.signed(sign)))
        step = {"month": "1 month", "time": "15 minutes"}.get(left.kind, "1 day or 2 trading days")
        advice = (
            f"Move it by a length of time, such as {step}. "
            "To divide the gap between two dates, put brackets around it."
        )
        labels = [(side.span, found.describe()) for side, found in both]
        message = f"{left.describe().capitalize()} cannot be moved by {right.describe()}"
        return checker.fail("E301", message, node, place, advice, labels)
    if left.kind == "list" and sign > 0:
        return checker.same(both, place, subject)
    numbers = [(side, checker.hold(side, found, _AMOUNT, place)) for side, found in both]
    return replace(checker.same(numbers, place, subject), when=UNKNOWN)


def constant_fraction(node: Expr) -> Fraction | None:
    """The value of an exponent such as 2, -1 or (1/2)."""
    if isinstance(node, tree.Constant) and node.kind == "number" and not node.unit:
        return Fraction(node.text) if node.value else Fraction(0)
    parts = [constant_fraction(child) for child in tree.children(node)]
    if isinstance(node, tree.Negate) and parts[0] is not None:
        return -parts[0]
    if isinstance(node, tree.Binary) and node.operator == "/" and parts[0] and parts[1]:
        return parts[0] / parts[1]
    return None


def _power(checker: Inference, node: tree.Binary, place: Place) -> Type:
    base = checker.expect(node.left, place, _AMOUNT)
    checker.expect(node.right, place, NUMBER)
    exponent = constant_fraction(node.right)
    if exponent is not None and abs(exponent) > limits.EXPONENT:
        message = f"The exponent is larger than {limits.EXPONENT:,}"
        return checker.fail("E108", message, node.right, place, "Check the number.")
    if not base.unit:
        return replace(base, when=UNKNOWN)
    if exponent is None:
        advice = "Divide the base by one of its unit, or write the exponent as a number."
        message = f"{base.describe().capitalize()} cannot be raised to a power that varies"
        return checker.fail("E302", message, node, place, advice)
    return Type("number", units.times(units.PLAIN, base.unit, exponent))


def _compare(checker: Inference, node: Expr, sides: list[tuple[Expr, Type]], place: Place) -> Type:
    checker.same(sides, place, "The two sides of the comparison")
    left, right = (found.words for _, found in sides)
    if left and right and not any(left & g and right & g for g in (left, *checker.word_groups)):
        labels = [(side.span, " or ".join(sorted(found.words or ()))) for side, found in sides]
        advice = "Compare it with one of its own words."
        checker.fail("E301", "These can never be the same word", node, place, advice, labels)
    return TRUTH


def _interval(checker: Inference, node: tree.Interval, place: Place) -> Type:
    if node.first is None or node.last is None:
        advice = "Give both ends. One may be left out only in brackets, as in options[.. t]."
        return checker.fail("E301", "This range is open", node, place, advice)
    kinds = ("number", "date", "month")
    ends = [(end, checker.scalar(end, place, kinds)) for end in (node.first, node.last)]
    found = checker.same(ends, place, "The ends of the range")
    when = When(ends[0][1].when.earliest, ends[1][1].when.latest)
    if found.kind == "number" and found.unit is None:
        found = NUMBER
    return types.list_of(replace(found, when=when))
