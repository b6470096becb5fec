"""The compiled value of any formula, not only of outputs."""

import numpy as np

from rulesengine.runtime.depth import strict_arithmetic
from rulesengine.runtime.methodology import Methodology
from rulesengine.runtime.rows import full
from rulesengine.runtime.run import Run
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.values import Array


class Probe:
    """Words come as codes of `setting.words`, so an interpreter should share the setting."""

    def __init__(self, evaluator: Methodology, setting: Setting, end: float | None = None) -> None:
        self.run = Run(setting, evaluator.formulas, setting.span[1] if end is None else end)

    def series(
        self, name: str, first: float, last: float, latest: bool = False
    ) -> tuple[Array, Array]:
        """Dates and values of a formula, or of `latest(formula)`, on its rows of some days."""
        run, formula = self.run, self.run.formulas[name]
        low, high = np.searchsorted(run.days.days, [first, last + 0.5])
        with strict_arithmetic():
            rows = run.table(formula.per).under(run.day_rows(int(low), int(high) - 1))
            if not len(rows):
                return np.empty(0), np.empty(0)
            values = (formula.latest if latest else formula.read)(run, rows)
        return rows.table.context(rows, "@")["date"], full(values, len(rows)).astype(float)

    def value(self, name: str, date: float) -> float:
        """A daily formula with a single value, on a trading day."""
        return float(self.series(name, date, date)[1][0])
