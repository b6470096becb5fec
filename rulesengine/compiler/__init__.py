"""From a model to the source of a Python evaluator. `module` puts it together."""
