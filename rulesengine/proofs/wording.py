"""A counterexample in the spec's own names."""

from collections.abc import Iterable

from rulesengine.proofs.terms import Label, Term, below
from rulesengine.proofs.witness import Witness
from rulesengine.runtime.values import spell

_MOST_SHOWN = 14


def names_in(*roots: Term) -> list[Term]:
    """The named values that some terms read themselves."""
    parts = below(roots, lambda term: () if term.op == "named" else term.args)
    return [term for term in parts if term.op == "named"]


def spelled(term: Term, label: Label, witness: Witness) -> str:
    value = witness[term]
    if label.kind == "text":
        words = {code: word for word, code in witness.known.words.items()}
        return words.get(int(value), "another word") if value.denominator == 1 else "another word"
    if label.kind != "number":
        return spell(float(value), label.kind)
    unit = label.unit if label.per_base != 1 else ""
    size = float(value if abs(value) < 10**300 else "inf" if value > 0 else "-inf") * label.per_base
    return f"{size:.10g}{'' if unit.startswith('%') else ' '}{unit}".strip()


def situation(names: Iterable[Term], witness: Witness) -> str:
    """Such as: held is true, and price[t-1] = strike = 30"""
    names = list(names)
    absent = {n.about.text for n in names if n.about.presence and not witness[n]}
    values = {n.about.text: n for n in names if not n.about.presence and n.about.text not in absent}
    groups: dict[str, list[str]] = {}
    for text, term in list(values.items())[:_MOST_SHOWN]:
        groups.setdefault(spelled(term, term.about, witness), []).append(text)
    phrases = []
    for value, texts in groups.items():
        if value in ("true", "false"):
            phrases.append(f"{listed(texts)} {'is' if len(texts) == 1 else 'are'} {value}")
        else:
            phrases.append(" = ".join([*texts, value]))
    if absent:
        phrases.append(f"{listed(sorted(absent))} {'has' if len(absent) == 1 else 'have'} no value")
    return ", and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def listed(texts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
