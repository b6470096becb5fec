"""A spec as it is written: YAML with positions, expressions, imports."""
