import pytest

from rulesengine.language import tree
from rulesengine.site import symbols
from rulesengine.site.typeset import typeset, typeset_formula
from tests.site.reading import plain
from tests.small_specs import model_of

OTHERS = """
  a: prices[t].close
  b: a + 1
  c: a + 2
  twice(v): 2 * v
"""


def rules_of(formula):
    return model_of(f"formulas:\n  x: {formula!r}{OTHERS}").rules[0]


def shown(formula):
    rules = rules_of(formula)
    return plain(typeset(rules.formulas["x"].body, rules)).replace("_{t}", "")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sigma", "σ"),
        ("sigma_squared", "σ^{2}"),
        ("Delta_K", "Δ_{K}"),
        ("N_T", "N_{T}"),
        ("w_1", "w_{1}"),
        ("K0", "K_{0}"),
        ("SIZE_fut", "SIZE_{fut}"),
        ("roll_day", "roll day"),
        ("delta_of", "delta of"),
        ("IndexER", "IndexER"),
    ],
)
def test_names_become_symbols(name, expected):
    assert plain(symbols.symbol(name)[0].xml) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("c + b * a", "c+b×a"),
        ("(a + b) * c", "(a+b)×c"),
        ("a - (b - c)", "a−(b−c)"),
        ("a * -b", "a×(−b)"),
        ("(-a)^2", "(−a)^{2}"),
        ("-a^2", "−a^{2}"),
        ("(a^2)^3", "(a^{2})^{3}"),
        ("exp(a)^2", "(e^{a})^{2}"),
        ("(a / b)^2", "({a}/{b})^{2}"),
        ("a^(1 / (b * c))", "a^{1/(b×c)}"),
        ("a / (b + c)", "{a}/{b+c}"),
        ("a / b * c / 2", "{a}/{b}×{c}/{2}"),
        ("sqrt(abs(a))", "√{|a|}"),
        ("a[t-1]", "a_{t−1}"),
        ("twice(a)[t-1]", "twice_{t−1}(a_{t−1})"),
        ("(a + b)[t-1]", "(a+b) as of day t−1"),
        ("(a - a[t-1])[t-1]", "(a−a_{that day−1}) as of day t−1"),
        ("t - (t-1)", "t−(t−1)"),
        ("t + 2 trading days", "t+2 trading days"),
        ("1 < a <= 2", "1<a≤2"),
        ("a > 1 and b > 1 or c > 1", "(a>1 and b>1) or c>1"),
        ("not (a > 1 or b > 1)", "not (a>1 or b>1)"),
        ("a not in [1, 2]", "a∉{1,2}"),
        ("not has(a)", "a has no value"),
        ("1 + round_to(a, 0.01)", "1+(a rounded to the nearest 0.01)"),
        ("round_to(a + b, 0.01)", "(a+b) rounded to the nearest 0.01"),
        ("if a > 1 then b else c", "| bif a>1 | cotherwise"),
        ("2 * (if a > 1 then b else c)", "2×(b if a>1, otherwise c)"),
        ("a otherwise b", "| aif that has a value | botherwise"),
        ("2 * (a otherwise b)", "2×(a, or if that has no value, b)"),
        ("quotes[t, buy, 1].bid", "bid in quotes on day t for side buy for strike 1"),
        (
            "sum(q.bid + 1 for q in quotes[t] if q.side == buy) * 2",
            "(∑_{q}(bid_{q}+1) over every q in quotes on day t for which side_{q}=buy)×2",
        ),
        (
            "first(q.strike for q in quotes[t] by q.bid descending until q.bid == 0)",
            "strike_{q} of the first q in quotes on day t, in order of bid_{q} falling, "
            "stopping before the first for which bid_{q}=0",
        ),
        (
            "count(d for d in trading[t-5 .. t] if a[d] > 1 or b[d] > 1)",
            "the number of d in the trading days from t−5 through t for which a_{d}>1 or b_{d}>1",
        ),
        (
            "max(q.bid for q in quotes[t] if q.side == buy and (q.bid > 1 or q.bid < 0))",
            "the greatest bid_{q} over every q in quotes on day t "
            "for which side_{q}=buy and (bid_{q}>1 or bid_{q}<0)",
        ),
    ],
)
def test_notation(formula, expected):
    assert shown(formula) == expected


def test_a_recurrence_shows_its_start():
    rules = model_of("formulas:\n  x: {start: 100, is: 'x[t-1] * 2'}").rules[0]
    assert plain(typeset_formula(rules.formulas["x"], rules)) == "x_{t}=x_{t−1}×2x_{base date}=100"


def test_names_link_and_marked_parts_stand_out():
    rules = rules_of("a + b * 2")
    body = rules.formulas["x"].body
    assert isinstance(body, tree.Binary)
    html = typeset(body, rules, lambda name: f"#{name}", {id(body.right)})
    before, _, after = html.partition('class="marked"')
    assert 'href="#a"' in before and 'href="#b"' in after and "marked" not in after
