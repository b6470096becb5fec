"""The rules of all variants under one revision: what one page documents."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from markupsafe import Markup, escape

from rulesengine.analysis.model import Model, Rules
from rulesengine.language import spec
from rulesengine.language.source import Text
from rulesengine.site import symbols, wording

T = TypeVar("T")
_SPECIAL = re.compile(r"(`[^`]+`|\b[A-Za-z]+[0-9_]\w*)")


def page_name(model: Model, since: str | None = None) -> str:
    """The latest rules have the spec's own page. No id has a hyphen, so no two names clash."""
    if since is None or since == ("", *model.revisions)[-1]:
        return "index-spec.html" if model.id == "index" else f"{model.id}.html"
    return f"{model.id}-{since or 'first'}.html"


def period(model: Model, since: str) -> str:
    until = next((date for date in model.revisions if date > since), "")
    if since and until:
        return f"from {since}, before {until}"
    return f"from {since}" if since else f"before {until}" if until else "on all dates"


@dataclass(frozen=True)
class Edition:
    model: Model
    since: str

    @functools.cached_property
    def rules(self) -> tuple[Rules, ...]:
        return tuple(self.model.in_force(variant, self.since) for variant in self.model.variants)

    @functools.cached_property
    def names(self) -> dict[str, Rules]:
        """All that the page defines, each with the first variant's rules that have it."""
        found: dict[str, Rules] = {}
        for rules in self.rules:
            settings = rules.edition
            sections = (settings.parameters, settings.calendars, settings.inputs)
            for name in (
                name for part in (rules.formulas, rules.tables, *sections) for name in part
            ):
                found.setdefault(name, rules)
        return found

    def link(self, name: str) -> str | None:
        return f"#{name}" if name in self.names else None

    def linked(self, name: str) -> Markup:
        if name not in self.names:
            return symbols.as_html(name)
        return Markup('<a class="symbol" href="#{}">{}</a>').format(name, symbols.as_html(name))

    def doc(self, name: str) -> str:
        return getattr(self.names[name].declared[name].record, "doc", "")

    def prose(self, text: str) -> Markup:
        """Text as it is written, but a name such as base_date or K0 becomes its symbol."""

        def shown(at: int, part: str) -> Markup:
            if at % 2 and part.startswith("`"):
                return Markup("<code>{}</code>").format(part[1:-1])
            return self.linked(part) if at % 2 and part in self.names else escape(part)

        parts = _SPECIAL.split(" ".join(text.split()))
        return Markup().join(shown(at, part) for at, part in enumerate(parts))

    def heading(self, name: str) -> str:
        """The name of an example, check or claim, with capitals where the spec's text has them."""
        own = self.model.bundle.spec
        inputs = (source.doc for file in self.files for source in file.inputs.values())
        text = " ".join([own.title, own.objective, *map(self.title, own.variants), *inputs])
        capitals = {word.lower(): word for word in re.findall(r"\b[A-Z]{3,}\b", text)}
        return symbols.heading("_".join(capitals.get(word, word) for word in name.split("_")))

    def title(self, variant: str) -> str:
        variants = self.model.bundle.spec.variants
        return str(variants.get(Text(variant), {}).get(Text("title"), variant))

    def only_for(self, variants: list[str]) -> str:
        """Names the variants, unless they are all that there are."""
        return "" if len(variants) == len(self.rules) else wording.listed(map(self.title, variants))

    def versions(self, pick: Callable[[Rules], T | None]) -> list[tuple[T, Rules, str]]:
        """Each different form of something, with rules that have it and the variants it is for."""
        found: list[tuple[T, Rules, list[str]]] = []
        for rules in self.rules:
            if (item := pick(rules)) is not None:
                same = next((entry for entry in found if entry[0] == item), None)
                if same is None:
                    found.append(same := (item, rules, []))
                same[2].append(rules.edition.variant)
        return [(item, rules, self.only_for(variants)) for item, rules, variants in found]

    @property
    def errata(self) -> list[spec.Erratum]:
        return [erratum for file in self.files for erratum in file.errata]

    @property
    def assumptions(self) -> list[spec.Assumption]:
        """A shared file's assumption about a definition that the spec never uses is left out."""
        used = {
            name
            for since in ("", *self.model.revisions)
            for name in Edition(self.model, since).names
        }
        own = self.model.bundle.spec
        made = ((file, made) for file in self.files for made in file.assumptions)
        return [a for file, a in made if file is own or not a.affects or used & {*a.affects}]

    @property
    def files(self) -> list[spec.Spec]:
        """The spec's own file, then shared ones, each before those that it uses."""
        return [*reversed(self.model.bundle.files)]

    @functools.cached_property
    def remarks(self) -> dict[str, list[tuple[str, int, str]]]:
        """For each name, the errata and assumptions that bear on it: kind, number and text."""
        found: dict[str, list[tuple[str, int, str]]] = {}
        for names, remark in self._remarks():
            for name in names:
                found.setdefault(name, []).append(remark)
        return found

    def _remarks(self) -> Iterator[tuple[tuple[str, ...], tuple[str, int, str]]]:
        for number, erratum in enumerate(self.errata, 1):
            text = f"In the source: {erratum.printed} Here: {erratum.instead}"
            yield erratum.affects, ("Erratum", number, text)
        for number, assumption in enumerate(self.assumptions, 1):
            yield assumption.affects, ("Assumption", number, assumption.says)
