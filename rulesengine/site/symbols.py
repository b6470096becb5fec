"""A spec's names as symbols: sigma is σ, N_T has a subscript, roll_day is two words."""

import re
from dataclasses import dataclass

from markupsafe import Markup

from rulesengine.site import mathml
from rulesengine.site.mathml import Math

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega"
)
_GREEK = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
_GREEK |= {name.title(): letter.upper() for name, letter in _GREEK.items()}
_POWERS = {"squared": "2", "cubed": "3"}
_DIGITS_BELOW = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Symbol:
    base: str
    below: tuple[str, ...] = ()
    above: str = ""


def parse(name: str) -> Symbol:
    head, *rest = parts = [part for part in name.split("_") if part] or [name]
    if not rest and (numbered := re.fullmatch(r"([A-Za-z]+)(\d+)", head)):
        head, rest = numbered[1], [numbered[2]]
        if len(head) > 1 and head not in _GREEK:
            return Symbol(name)
    is_symbol = len(head) == 1 or head in _GREEK or head.isupper()
    above = _POWERS[rest.pop()] if is_symbol and rest and rest[-1] in _POWERS else ""
    if is_symbol and len(rest) <= 2 and "of" not in rest:
        return Symbol(_GREEK.get(head, head), tuple(_GREEK.get(p, p) for p in rest), above)
    lowered = (p.translate(_DIGITS_BELOW) if re.fullmatch(r"[A-Z]\d", p) else p for p in parts)
    return Symbol("\xa0".join(lowered))


def symbol(name: str, href: str | None = None, index: Math | None = None) -> Math:
    """`index` is a day or a row, and follows the name's own subscripts."""
    found = parse(name)
    below = [mathml.token("mn" if part.isdigit() else "mi", part) for part in found.below]
    upright = "up" if found.base in _GREEK.values() and found.base.isupper() else ""
    return mathml.scripted(
        mathml.token("mi", found.base, href, upright),
        mathml.joined([*below, *filter(None, [index])], mathml.operator(",", tight=True)),
        mathml.token("mn", found.above) if found.above else None,
    )


def as_html(name: str) -> Markup:
    """For headings and lists, at a fraction of MathML's bytes."""
    found = parse(name)
    parts = Markup(",").join(map(_letters, found.below))
    below = Markup("<sub>{}</sub>").format(parts) if parts else ""
    above = Markup("<sup>{}</sup>").format(found.above) if found.above else ""
    return _letters(found.base) + below + above


def _letters(text: str) -> Markup:
    slanted = len(text) == 1 and (text.islower() or "A" <= text <= "Z")
    return Markup("<i>{}</i>" if slanted else "{}").format(text.replace("\xa0", " "))


def in_words(name: str) -> str:
    return name.replace("_", " ")


def heading(name: str) -> str:
    return in_words(name[:1].upper() + name[1:])
