"""The `Source` for a data folder, for files named one by one, and for DataFrames."""

import fnmatch
import os
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rulesengine.data import discovery, streaming
from rulesengine.data.discovery import SUFFIXES, Files
from rulesengine.data.headers import check_layout
from rulesengine.data.layout import MAPPING_FILE, Layout
from rulesengine.data.reading import files_table, frame_table, refusing
from rulesengine.data.words import fold, lookalike
from rulesengine.runtime.assembly import between
from rulesengine.runtime.errors import DataError
from rulesengine.runtime.schema import Input
from rulesengine.runtime.tables import Part, Table

if TYPE_CHECKING:
    import pandas as pd

STREAM_FROM_ROWS = 8_000_000
MAPPING_KEY = MAPPING_FILE  # in `files_read`; no input can have this name


def open_source(
    data: "str | Path | Mapping[str, pd.DataFrame | str | Path] | None",
    inputs: Mapping[str, str | Path] | None = None,
    *,
    stream_from_rows: int = STREAM_FROM_ROWS,
) -> "FileSource":
    """`data` is a folder, or tables by input name. `inputs` names paths, and comes before it."""
    folder, given = None, dict(inputs or {})
    if isinstance(data, Mapping):
        return FileSource(None, {**data, **given}, stream_from_rows)
    if isinstance(data, str | os.PathLike):
        folder = _absolute(data)
        if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises for some bad names)
            raise DataError(
                f"There is no folder {data}. Give the folder that holds the inputs, "
                "or name one file with --input NAME=PATH."
            )
    elif data is not None:
        raise DataError(
            f"The data is a {type(data).__name__}. Give a folder, or a dict of DataFrames by "
            "input name."
        )
    return FileSource(folder, given, stream_from_rows)


def read_file(
    path: str | Path, schema: Input, mapping: Layout | Mapping[str, Any] | None = None
) -> Table:
    """One file, folder or pattern. `mapping` is what mapping.yaml would have under the input."""
    if isinstance(mapping, Mapping):
        from rulesengine.data.mapping import entry_layout

        mapping = entry_layout(mapping)
    layout = mapping or Layout()
    with refusing(schema, "the mapping"):
        check_layout(schema, layout)
    return files_table(discovery.expand(schema.name, _absolute(path), Path.cwd()), schema, layout)


def _absolute(path: str | os.PathLike[str]) -> Path:
    # A shell leaves the ~ in NAME=~/file alone.
    return Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (it never raises)


class FileSource:
    def __init__(
        self,
        folder: Path | None,
        given: Mapping[str, Any],
        stream_from_rows: int = STREAM_FROM_ROWS,
    ) -> None:
        self.folder, self.stream_from_rows = folder, stream_from_rows
        self.given = {
            name: _absolute(value) if isinstance(value, str | os.PathLike) else value
            for name, value in given.items()
        }
        self._started_in = Path.cwd()
        self._mapping_path = discovery.find_mapping(folder) if folder else None
        self._layouts: dict[str, Layout] = {}
        if self._mapping_path:
            from rulesengine.data.mapping import read_mapping

            self._layouts = read_mapping(self._mapping_path)
        # These travel in a pickle, so that workers see the same files and need not survey them.
        self._files: dict[str, Files | None] = {}
        self._stretches: dict[Input, list[streaming.Stretch]] = {}
        self._read: dict[str, Files] = {}
        self._tables: dict[Input, Table] = {}
        self._lock = threading.RLock()

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = {k: dict(v) if isinstance(v, dict) else v for k, v in vars(self).items()}
        return state | {"_tables": {}, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock())

    def names(self) -> list[str]:
        """The inputs that were given by name, whether or not a spec has them."""
        return list(self.given)

    def files_read(self) -> dict[str, list[Path]]:
        """The files behind each input read so far, and the mapping file under `MAPPING_KEY`."""
        with self._lock:
            read = {name: list(files.paths) for name, files in sorted(self._read.items())}
        return read | ({MAPPING_KEY: [self._mapping_path]} if self._mapping_path else {})

    def layout(self, name: str, path: Path | None = None) -> Layout:
        """The mapping's entry. One that names a file does not hold for a `path` of another name."""
        layout = self._layouts.get(name, Layout())
        if path and layout.file and not fnmatch.fnmatch(path.name, Path(layout.file).name):
            inside = self.folder and path.is_relative_to(self.folder / layout.file)
            return layout if inside else Layout()
        return layout

    def has(self, schema: Input) -> bool:
        if schema.name in self.given or self.find(schema.name):
            return True
        # Without this, a slip in the name of an optional input would pass for "no rows".
        if schema.optional and (slip := self._slip(schema.name)):
            raise DataError(f"There is no input {schema.name}, but {slip}")
        return False

    def absence(self, schema: Input) -> str:
        name = schema.name
        columns = ", ".join(column.name for column in schema.columns if not column.optional)
        if self.folder:
            others = ", ".join(s for s in SUFFIXES if s not in (".csv", ".tsv.gz"))
            text = (
                f"The input {name} is not in {self.folder}. Add {name}.csv (or {others}) with "
                f"the columns {columns}, or give --input {name}=PATH."
            )
        elif any(not isinstance(value, Path) for value in self.given.values()):
            text = f"The data has no '{name}'. Add a DataFrame with the columns {columns}."
        else:
            text = (
                f"The input {name} was not given. Give --data DIR with {name}.csv in it, or "
                f"--input {name}=PATH. Its columns are {columns}."
            )
        slip = self._slip(name)
        return f"{text} Note that {slip}" if slip else text

    def table(self, schema: Input) -> Table:
        with self._lock:
            if schema not in self._tables:
                if schema.name in self.given and not isinstance(self.given[schema.name], Path):
                    self._tables[schema] = frame_table(self.given[schema.name], schema)
                else:
                    files, layout = self._open(schema)
                    self._tables[schema] = files_table(files, schema, layout)
            return self._tables[schema]

    def parts(self, schema: Input) -> list[Part]:
        return [stretch.part for stretch in self._survey(schema)]

    def window(self, schema: Input, first_date: int, last_date: int) -> Table:
        if not (stretches := self._survey(schema)):
            return between(self.table(schema), first_date, last_date)
        files, layout = self._open(schema)
        return streaming.read_window(files, stretches, schema, layout, first_date, last_date)

    def _survey(self, schema: Input) -> list[streaming.Stretch]:
        with self._lock:
            if schema not in self._stretches:
                stretches = []
                # A key without the date can repeat in another window, where nothing would see it.
                if schema.dated_by in schema.key and self.find(schema.name):
                    files, layout = self._open(schema)
                    if streaming.estimate_rows(files, schema, layout) > self.stream_from_rows:
                        stretches = streaming.survey(files, schema, layout)
                self._stretches[schema] = stretches
            return self._stretches[schema]

    def _open(self, schema: Input) -> tuple[Files, Layout]:
        files = self.find(schema.name)
        if files is None:
            raise DataError(self.absence(schema))
        self._refuse_misspelt_entry(schema.name)
        layout = self.layout(schema.name, self.given.get(schema.name))
        with refusing(schema, MAPPING_FILE):
            check_layout(schema, layout)
        with self._lock:
            self._read[schema.name] = files
        return files, layout

    def _refuse_misspelt_entry(self, name: str) -> None:
        """Without its entry, a file may still be read, but from the wrong column."""
        if name in self._layouts or not self.folder:
            return
        near = lookalike(name, self._layouts.keys() - self.given.keys())
        if near and (fold(near) == fold(name) or not discovery.named_after(self.folder, near)):
            raise DataError(
                f"{MAPPING_FILE} has '{near}', but no '{name}'. If that is the one, call it "
                f"'{name}'; if not, add the entry '{name}: {{}}'."
            )

    def find(self, name: str) -> Files | None:
        with self._lock:
            if name not in self._files:
                path, base = self.given.get(name), self._started_in
                if name not in self.given and self.folder:
                    mapped, base = self.layout(name).file, self.folder
                    path = base / mapped if mapped else discovery.named_after(base, name)
                found = discovery.expand(name, path, base) if isinstance(path, Path) else None
                self._files[name] = found
            return self._files[name]

    def _slip(self, name: str) -> str:
        """What looks like a misspelling of an input that is absent, and its mend."""
        if near := lookalike(name, map(str, self.given)):
            return f"'{near}' was given. If that is the one, call it '{name}'."
        if near := lookalike(name, self._layouts.keys() - {name}):
            return f"{MAPPING_FILE} has '{near}'. If that is the one, call it '{name}'."
        if self.folder and (path := discovery.near_miss(self.folder, name)):
            return (
                f"the data folder has {path.name}. If that is the one, save it as {name}.csv or "
                f"give --input {name}=PATH; if not, give it a less similar name."
            )
        return ""
