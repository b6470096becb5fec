"""What a spec offers and needs, in a few lines."""

from collections.abc import Iterator

from rulesengine.analysis.model import Model
from rulesengine.runtime.schema import Column, Input


def describe(model: Model) -> Iterator[str]:
    spec = model.bundle.spec
    yield f"{model.id}: {spec.title}" if spec.title else model.id
    if spec.variants:
        yield f"  variants: {', '.join(spec.variants)}"
    for revision in spec.revisions:
        yield f"  revision {revision.since}: {' '.join(revision.why.split())}"
    unset = {n for r in model.rules for n, p in r.edition.parameters.items() if p.value is None}
    if unset:
        yield f"  needs --set: {', '.join(sorted(unset))}"
    for name, output in model.rules[0].outputs.items():
        yield f"  table {name} (date, {', '.join(column.name for column in output.columns)})"
        yield f"    reads {', '.join(_reads(model, name))}"
    schemas = {name: found for rules in model.rules for name, found in rules.edition.inputs.items()}
    for schema in schemas.values():
        yield f"  input {_optional(schema.name, schema)}: {', '.join(map(_column, schema.columns))}"


def _optional(text: str, declared: Input | Column) -> str:
    return f"[{text}]" if declared.optional else text


def _column(column: Column) -> str:
    detail = column.unit or "|".join(column.values)
    return _optional(f"{column.name} ({detail})" if detail else column.name, column)


def _reads(model: Model, output: str) -> Iterator[str]:
    """Each input, with the variants and dates that it is needed for where those are not all."""
    users: dict[str, list[tuple[str, str]]] = {}
    schemas: dict[str, Input] = {}
    for rules in model.rules:
        edition = rules.edition
        schemas |= edition.inputs
        for name in dict.fromkeys([edition.main_input, *rules.inputs_of(f"output {output}")]):
            users.setdefault(name, []).append((edition.variant, edition.since))
    for name, found in users.items():
        variants, dates = (list(dict.fromkeys(part)) for part in zip(*found, strict=True))
        limits = [f"for {', '.join(variants)}"] * (len(variants) < len(model.variants))
        limits += [f"from {min(dates)}"] * bool(min(dates))
        limits += [f"before {date}" for date in model.revisions if date > max(dates)][:1]
        yield _optional(name, schemas[name]) + (f" ({' '.join(limits)})" if limits else "")
