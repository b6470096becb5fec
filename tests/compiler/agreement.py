"""Holds the compiler to the interpreter on one spec."""

import numpy as np

from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.interpreter.outputs import interpret


def agreed(model, tables, output):
    """The first column's values and the events, which must be the very same both ways."""
    source = InlineData(tables, "")
    expected = interpret(Interpreter(model, make_setting(model, source, "")), output, np.inf)
    found = evaluator_of(model).calculate(source, Request())
    assert found.columns[1].values.tolist() == expected.columns[1].values.tolist()
    assert found.events == expected.events
    return found.columns[1].values.tolist(), found.events
