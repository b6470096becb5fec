"""An output table, with the events that touched it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime.schema import Kind
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import Array, date, spell

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ResultColumn:
    name: str
    kind: Kind
    values: Array  # floats in the column's declared unit; for text, str or None


@dataclass(frozen=True)
class Result:
    columns: tuple[ResultColumn, ...]
    events: tuple[Event, ...] = ()

    @property
    def size(self) -> int:
        return len(self.columns[0].values)

    def column(self, name: str) -> ResultColumn:
        return next(column for column in self.columns if column.name == name)

    def events_table(self) -> "Result":
        def texts(name: str) -> ResultColumn:
            cells = [getattr(event, name) or None for event in self.events]
            return ResultColumn(name, "text", np.array(cells, dtype=object))

        dates = [date(event.date) if event.date else np.nan for event in self.events]
        return Result(
            (
                ResultColumn("date", "date", np.array(dates, float)),
                *map(texts, ("variant", "where", "rule", "cause")),
                ResultColumn("count", "number", np.array([e.count for e in self.events], float)),
                ResultColumn("warning", "truth", np.array([e.warning for e in self.events], float)),
            )
        )

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame, with the events in `attrs["events"]`."""
        import pandas as pd  # not at the top: the command line does without it

        frame = pd.DataFrame({column.name: _for_pandas(column) for column in self.columns})
        frame.attrs["events"] = self.events
        return frame


def _for_pandas(column: ResultColumn) -> object:
    import pandas as pd

    values = column.values
    if column.kind == "number":
        return values
    if column.kind == "text":
        return pd.array(values, dtype="str")
    if column.kind == "truth":
        return pd.array(values, dtype="Float64").astype("boolean")
    if column.kind == "date":
        return values.astype("datetime64[D]").astype("datetime64[us]")
    distinct, position = np.unique(values, return_inverse=True)
    texts = [None if np.isnan(value) else spell(value, column.kind) for value in distinct]
    return pd.array(np.array(texts, dtype=object)[position], dtype="str")
