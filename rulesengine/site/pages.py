"""The site: a catalogue, a page for each spec, and one for each of its earlier sets of rules."""

import functools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from rulesengine.analysis.graph import components
from rulesengine.analysis.model import Model
from rulesengine.analysis.timing import TODAY
from rulesengine.interpreter.examples import Outcome
from rulesengine.proofs.audit import Audit, audit_model
from rulesengine.proofs.findings import Findings, Verdict
from rulesengine.runtime.depth import deep_stack
from rulesengine.site import charting, examples, graph, history, settings, symbols, wording
from rulesengine.site.charting import Charted, charted
from rulesengine.site.edition import Edition, page_name, period
from rulesengine.site.formulas import Formulas
from rulesengine.site.render import FONT, STATIC, render, style_sheet
from rulesengine.site.typeset import typeset

__all__ = ["Charted", "Document", "build_site", "catalogue", "charted", "shared_files"]

Files = dict[str, bytes]


@dataclass(frozen=True)
class Document:
    """A spec with all that its pages report.

    Without an audit it is a draft, which leaves out what takes seconds: the proofs, the worked
    examples and the table of changes.
    """

    model: Model
    audit: Audit | None = None
    runs: Sequence[Charted] = ()
    is_made_up: bool = False  # the data of the runs

    @property
    def outcomes(self) -> Sequence[Outcome]:
        return self.audit.examples if self.audit else ()

    @property
    def findings(self) -> Findings | None:
        return self.audit.findings if self.audit else None

    @property
    def title(self) -> str:
        return self.model.bundle.spec.title or self.model.id

    @property
    def page(self) -> str:
        return page_name(self.model)

    @property
    def latest(self) -> Edition:
        return Edition(self.model, ("", *self.model.revisions)[-1])

    @property
    def agreeing(self) -> int:
        return sum(not outcome.diagnostics for outcome in self.outcomes)

    @property
    def proved(self) -> int:
        verdicts = self.findings.verdicts if self.findings else ()
        return len({v.name for v in verdicts} - {v.name for v in verdicts if v.status != "proved"})

    @property
    def refuted(self) -> int:
        verdicts = self.findings.verdicts if self.findings else ()
        return len({v.name for v in verdicts if v.status == "refuted"})

    @property
    def errors(self) -> list[str]:
        """What `check` would fail on. Only the messages: a file's path differs between machines."""
        found = self.audit.diagnostics if self.audit else ()
        return [diagnostic.message for diagnostic in found if diagnostic.severity == "error"]

    def verdicts(self, claim: str, edition: Edition) -> list[tuple[Verdict, str]]:
        """Those under the page's rules, each with the variants that it is for."""
        every = (v for v in (self.findings.verdicts if self.findings else ()) if v.name == claim)
        here = ((v, [name for name, since in v.covers if since == edition.since]) for v in every)
        return [(verdict, edition.only_for(variants)) for verdict, variants in here if variants]

    def pages(self) -> Files:
        with deep_stack():
            return {
                page_name(self.model, since): self._page(Edition(self.model, since)).encode()
                for since in ("", *self.model.revisions)
            }

    def _page(self, edition: Edition) -> str:
        model, formulas, spec = self.model, Formulas(edition), self.model.bundle.spec
        is_latest = edition.since == self.latest.since
        written = {str(name): [*map(str, e.data)] for name, e in spec.examples.items()}
        return render(
            "methodology.html",
            document=self,
            spec=spec,
            edition=edition,
            is_latest=is_latest,
            periods=[(s, page_name(model, s), period(model, s)) for s in ("", *model.revisions)],
            formulas=formulas,
            drawing=graph.draw(_same_day_reads(edition, formulas)),
            charts=[*charting.charts(edition, self.runs)] if is_latest and self.runs else [],
            examples=[examples.worked(o, written[o.name]) for o in self.outcomes if is_latest],
            revisions=[*history.revisions(model)] if is_latest and self.audit else [],
            typeset=functools.partial(typeset, link=edition.link),
            settings=settings,
            symbols=symbols,
            wording=wording,
        )


def _same_day_reads(edition: Edition, formulas: Formulas) -> dict[str, list[str]]:
    """What the outputs rest on, but for parameters and calendars."""
    hidden = {n for r in edition.rules for n in (*r.edition.parameters, *r.edition.calendars)}
    reads = {key: [n for n in names if n not in hidden] for key, names in formulas.reads.items()}
    pending = [f"output {name}" for name in edition.rules[0].outputs]
    for name in pending:  # it grows meanwhile
        pending += [read for read in reads.get(name, ()) if read not in pending]
    found = {name: reads.get(name, []) for name in pending}
    ring = {name: at for at, part in enumerate(components(found)) for name in part}
    today = {
        (key, read.name)
        for rules in edition.rules
        for key, some in rules.reads.items()
        for read in some
        if read.when == TODAY
    }
    # Only where it closes a ring is a reading of an earlier day left out.
    return {
        name: [read for read in names if ring[read] != ring[name] or (name, read) in today]
        for name, names in found.items()
    }


def catalogue(
    documents: Sequence[Document],
    failing: Collection[str],
    broken: Sequence[tuple[str, str]] = (),
) -> Files:
    """`failing` has ids. `broken` has the page and the name of each spec that cannot be read."""
    page = render("catalogue.html", documents=documents, failing=failing, broken=broken)
    return {"index.html": page.encode()}


def shared_files() -> Files:
    style = style_sheet("base.css", "math.css", "site.css")
    return {"site.css": style.encode(), FONT: (STATIC / FONT).read_bytes()}


def build_site(
    models: Sequence[Model],
    results: Mapping[str, Sequence[Charted]] | None = None,
    audits: Mapping[str, Audit] | None = None,
    is_made_up: bool = False,
) -> Files:
    """Every file of the site, by its name. `results` gives charts to the specs with these ids."""
    documents, files = [], shared_files()
    for model in sorted(models, key=lambda model: model.id):
        audit = (audits or {}).get(model.id) or audit_model(model)
        documents.append(Document(model, audit, (results or {}).get(model.id, ()), is_made_up))
        files |= documents[-1].pages()
    return catalogue(documents, [d.model.id for d in documents if d.errors]) | files
