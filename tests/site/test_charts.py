import re

import numpy as np

from rulesengine.site import graph
from rulesengine.site.charts import line_chart


def strokes(chart):
    """The points of the first line, for each stretch without a gap."""
    path = re.search(r'class="line c0" d="([^"]*)"', chart)[1]
    numbers = (np.array(re.findall(r"-?\d+", part), int) for part in path.split("M")[1:])
    return [found.reshape(-1, 2).cumsum(axis=0).tolist() for found in numbers]


def test_points_lie_where_the_axes_say_and_a_missing_value_leaves_a_gap():
    chart = line_chart({"a": (np.arange(5), np.array([0, 10, np.nan, 5, 10]))}, "A", [1], [3])
    assert strokes(chart) == [[[0, 300], [250, 0]], [[750, 150], [1000, 0]]]
    assert 'd="M250 300v-9"' in chart
    assert 'x1="75.00%"' in chart and "Rules revised: 1970-01-04" in chart


def test_thinning_keeps_a_spike():
    values = np.zeros(50_000)
    values[12_345] = 10
    (points,) = strokes(line_chart({"a": (np.arange(50_000), values)}, "A"))
    assert len(points) < 1100 and [247, 0] in points


def test_one_value_or_none_can_be_drawn():
    assert len(strokes(line_chart({"a": (np.array([9]), np.array([5.0]))}, "A"))) == 1
    assert "no values" in line_chart({"a": (np.array([9]), np.array([np.nan]))}, "A")


def test_the_graph_puts_readers_above_and_drops_implied_arrows():
    drawing = graph.draw({"out": ["a", "b", "c"], "a": ["c"], "b": ["c"], "c": []})
    boxes = {box.name: box for box in drawing.boxes}
    assert boxes["out"].y < boxes["a"].y == boxes["b"].y < boxes["c"].y
    assert abs(boxes["a"].x - boxes["b"].x) > boxes["a"].width
    assert len(drawing.arrows) == 4
