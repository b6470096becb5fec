"""Line charts as inline SVG."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from rulesengine.runtime.values import Array, spell
from rulesengine.site.render import render

_WIDTH, _HEIGHT = 1000, 300  # of the drawing; the page stretches it, and sets the labels itself
_COLOURS = 6


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float

    def share(self, value: Array | float) -> Array:
        return (np.asarray(value) - self.low) / (self.high - self.low)

    def percent(self, value: float) -> str:
        return f"{100 * self.share(value):.2f}"


def line_chart(
    series: Mapping[str, tuple[Array, Array]],
    title: str,
    marks: Iterable[float] = (),
    revisions: Iterable[float] = (),
    marks_label: str = "Marked days",
    first_colour: int = 0,
) -> Markup:
    """Dates are day numbers, in order. `marks` are ticks on the axis, `revisions` upright lines.

    A missing value leaves a gap.
    """
    lines = {n: (np.asarray(d, float), np.asarray(v, float)) for n, (d, v) in series.items()}
    drawn = [(d[np.isfinite(v)], v[np.isfinite(v)]) for d, v in lines.values()]
    if not any(len(dates) for dates, _ in drawn):
        return Markup('<p class="muted">{}: no values to draw.</p>').format(title)
    dates, values = (np.concatenate(part) for part in zip(*drawn, strict=True))
    first, last = float(dates.min()), float(dates.max())
    x = _Axis(first, last) if first < last else _Axis(first - 1, last + 1)
    levels = _levels(float(values.min()), float(values.max()))
    y = _Axis(levels[-1][0], levels[0][0])
    ticks = sorted({round(float(x.share(d)) * _WIDTH) for d in marks if first <= d <= last})
    return Markup(
        render(
            "chart.html",
            title=title,
            period=f"{spell(first)} to {spell(last)}",
            lines=[
                (n, at % _COLOURS, _path(*line, x, y))
                for at, (n, line) in enumerate(lines.items(), first_colour)
            ],
            levels=[(y.percent(level), label) for level, label in levels],
            dates=[(x.percent(day), label) for day, label in _dates(first, last)],
            ticks="".join(f"M{at} {_HEIGHT}v-9" for at in ticks),
            marks_label=marks_label,
            revisions=[(x.percent(d), spell(d)) for d in revisions if first <= d <= last],
        )
    )


def _levels(low: float, high: float) -> list[tuple[float, str]]:
    """Round numbers from below `low` to above `high`, with their labels."""
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-9):
        margin = abs(low) / 100 or 1
        low, high = low - margin, high + margin
    power = math.floor(math.log10((high - low) / 5))
    step = next(m * 10.0**power for m in (1, 2, 5, 10, 20) if m * 10.0**power * 6 >= high - low)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    steps = range(math.floor(low / step), math.ceil(high / step) + 1)
    form = f",.{places}f" if places < 7 and step < 1e9 else ".6g"
    return [(n * step, format(n * step, form).replace("-", "−")) for n in steps]


def _dates(first: float, last: float) -> list[tuple[float, str]]:
    days = np.arange(math.ceil(first), math.floor(last) + 1).astype("datetime64[D]")
    for unit in ("Y", "M", "D"):
        starts = days[days == days.astype(f"datetime64[{unit}]")]
        if len(starts) >= 3 or unit == "D":
            break
    chosen = starts[:: max(1, math.ceil(len(starts) / (6 if unit == "Y" else 3)))]
    return [(float(d.astype(int)), str(d.astype(f"datetime64[{unit}]"))) for d in chosen]


def _path(dates: Array, values: Array, x: _Axis, y: _Axis) -> str:
    def strokes() -> Iterator[str]:
        present = np.flatnonzero(np.isfinite(values))
        for run in np.split(present, np.flatnonzero(np.diff(present) > 1) + 1):
            if len(run):
                across = np.rint(x.share(dates[run]) * _WIDTH).astype(int)
                down = np.rint(y.share(values[run]) * _HEIGHT).astype(int)
                points = _thinned(across, down)
                steps = " ".join(f"{a} {b}" for a, b in np.diff(points, axis=0).tolist())
                yield f"M{points[0][0]} {points[0][1]}l{steps or '0 0'}".replace(" -", "-")

    return "".join(strokes())


def _thinned(across: Array, down: Array) -> Array:
    """The ends, and the highest and lowest point of each column, so that no spike is lost."""
    kept = {0, len(across) - 1}
    for column in np.split(np.arange(len(across)), np.flatnonzero(np.diff(across)) + 1):
        kept |= {int(column[down[column].argmin()]), int(column[down[column].argmax()])}
    return np.column_stack([across, down])[sorted(kept)]
