"""Bounds on a spec, far above real use, past which it is refused at once."""

FILE_BYTES = 1_000_000
YAML_DEPTH = 30
YAML_NODES = 100_000  # counted with aliases written out
IMPORTED_FILES = 100
EXPRESSION_CHARACTERS = 5_000
EXPRESSION_DEPTH = 60
EXPONENT = 10_000
DEFINITIONS = 2_000
DEPENDENCY_DEPTH = 100  # formulas that read formulas that read formulas...
CALLS = 20_000  # calls of definitions with arguments, all written out
RULE_SETS = 1_000  # variants times revisions
EXAMPLE_STEPS = 1_000_000
