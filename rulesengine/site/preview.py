"""Pages that follow their specs' files as they are edited.

A draft is shown at once. Proofs, examples, changes and charts can take seconds, so another process
makes the full pages, and is ended if a spec is saved again meanwhile.
"""

import multiprocessing
import signal
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import read_model
from rulesengine.data.source import open_source
from rulesengine.language.diagnostics import Diagnostic
from rulesengine.language.locations import folder_reader, read_spec_file, shown
from rulesengine.proofs.audit import audit_model
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.site.pages import Document, Files, catalogue, charted, shared_files
from rulesengine.site.render import render

Texts = dict[str, tuple[str, bytes] | None]  # what a reader gave; the spec itself is under ""


@dataclass(frozen=True)
class ChartData:
    folder: Path | None
    inputs: Mapping[str, str]
    parameters: Mapping[str, str]


@dataclass
class _Watched:
    path: Path
    texts: Texts = field(default_factory=dict)
    document: Document | None = None
    pages: Files = field(default_factory=dict)
    main: str = ""
    addresses: set[str] = field(default_factory=set)  # all that it ever had; a tab may be open
    finished: bool = False
    fails: bool = False

    def read(self, name: str) -> tuple[str, bytes] | None:
        try:
            if name:
                return folder_reader(self.path.parent)(name)
            return shown(self.path), read_spec_file(self.path)
        except RulesEngineError:  # an editor may remove a file in order to save it
            return None

    @property
    def is_stale(self) -> bool:
        return not self.texts or any(self.read(name) != text for name, text in self.texts.items())


class Preview:
    """One thread calls `refresh`; any may call `page`."""

    def __init__(self, paths: Callable[[], Sequence[Path]], data: ChartData | None = None) -> None:
        self._paths, self._data = paths, data
        self._specs: dict[Path, _Watched] = {}
        self._files: Files = {}
        self._viewed = ""
        self._worker: tuple[_Watched, BaseProcess, Connection] | None = None

    def page(self, name: str) -> bytes | None:
        if name.endswith(".html"):
            self._viewed = name
        return self._files.get(name)

    @property
    def home(self) -> str:
        """The one spec's page, or the catalogue."""
        return next(iter(self._specs.values())).main if len(self._specs) == 1 else "index.html"

    def refresh(self) -> bool:
        """Does the most urgent piece of work, and says whether there was any."""
        known = self._specs
        self._specs = {path: known.get(path) or _Watched(path) for path in self._paths()}
        specs = sorted(self._specs.values(), key=lambda spec: self._viewed not in spec.addresses)
        if stale := next((spec for spec in specs if spec.is_stale), None):
            self.close()
            self._load(stale)
        elif self._worker and self._worker[2].poll():
            self._finish(self._worker[0], self._worker[2])
        elif known.keys() == self._specs.keys():
            waiting = next((spec for spec in specs if spec.document and not spec.finished), None)
            if waiting and not self._worker:
                self._start(waiting)
            return False
        self._publish()
        return True

    def close(self) -> None:
        if self._worker:
            _, process, connection = self._worker
            process.kill()
            process.join()
            connection.close()
            self._worker = None

    def _load(self, spec: _Watched) -> None:
        spec.texts, spec.document = {"": spec.read("")}, None
        spec.finished = spec.fails = False
        try:
            model = _model(spec.path, spec.texts, lambda n: spec.texts.setdefault(n, spec.read(n)))
            for other in self._specs.values():
                if other.document and other.document.model.id == model.id:
                    both = f"{shown(other.path)} and {shown(spec.path)}"
                    raise RulesEngineError(f"{both} have the same id, '{model.id}'. Change one.")
            draft = Document(model)
            spec.pages = _with_messages(draft.pages(), _rendered(model.warnings))
            spec.document, spec.main = draft, draft.page
            spec.addresses |= spec.pages.keys()
        except RulesEngineError as error:
            self._refuse(spec, str(error))
        except Exception as error:  # a fault of the tool's must not end the session either
            self._refuse(spec, f"rulesengine failed on this spec: {error!r}")

    def _refuse(self, spec: _Watched, message: str) -> None:
        spec.main = spec.main or f"unread-{[*self._specs].index(spec.path) + 1}.html"
        page = render("refusal.html", title=f"{shown(spec.path)} has a mistake", message=message)
        spec.pages = {spec.main: page.encode()}
        spec.addresses.add(spec.main)

    def _start(self, spec: _Watched) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        arguments = (spec.path, spec.texts, self._data, theirs)
        process = context.Process(target=_work, args=arguments, daemon=True)
        process.start()
        theirs.close()
        self._worker = (spec, process, ours)

    def _finish(self, spec: _Watched, connection: Connection) -> None:
        spec.finished = True
        try:
            spec.pages, spec.fails = connection.recv()
        except EOFError:
            spec.pages = _with_messages(
                spec.pages, ["The checks broke off. Run 'rulesengine check'."]
            )
        self.close()

    def _publish(self) -> None:
        specs = [spec for spec in self._specs.values() if spec.pages]
        documents = sorted((s.document for s in specs if s.document), key=lambda d: d.model.id)
        failing = [spec.document.model.id for spec in specs if spec.document and spec.fails]
        broken = [(spec.main, shown(spec.path)) for spec in specs if not spec.document]
        files = {name: spec.pages[spec.main] for spec in specs for name in spec.addresses}
        files |= {name: page for spec in specs for name, page in spec.pages.items()}
        self._files = files | shared_files() | catalogue(documents, failing, broken)


def _model(path: Path, texts: Texts, reader: Callable[[str], tuple[str, bytes] | None]) -> Model:
    if (own := texts[""]) is None:
        raise RulesEngineError(f"{shown(path)} cannot be read. Has it been moved?")
    return read_model(*own, reader)


def _with_messages(pages: Files, messages: list[str]) -> Files:
    banner = b"<body>" + render("messages.html", messages=messages).encode()
    return {name: page.replace(b"<body>", banner, 1) for name, page in pages.items()}


def _rendered(diagnostics: Sequence[Diagnostic]) -> list[str]:
    return [found.render() for found in diagnostics if found.severity != "note"]


def _work(path: Path, texts: Texts, data: ChartData | None, connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends this
    model = _model(path, texts, texts.get)
    audit, runs = audit_model(model), []
    messages = _rendered(audit.diagnostics)
    if data:
        own = {n for r in model.rules for n in (*r.edition.parameters, *r.edition.calendars)}
        parameters = {name: value for name, value in data.parameters.items() if name in own}
        try:
            runs = charted(model, open_source(data.folder, data.inputs), parameters)
        except RulesEngineError as error:
            messages.append(f"There is no chart. {error}")
    document = Document(model, audit, runs)
    connection.send((_with_messages(document.pages(), messages), bool(document.errors)))
