"""Pieces of Python source. Nothing from a spec reaches the source but through these."""

import dataclasses
import keyword
import textwrap
from collections.abc import Iterable

from rulesengine.language import tree
from rulesengine.runtime import values

_RESERVED = {"rt", "sc", "spec", "t", "loop", "scenarios", "run", "abs", "int", "float"}
_DOC_WIDTH = 88


class Names:
    """A spec's names as they are, unless Python or the evaluator has a use for them."""

    def __init__(self, names: Iterable[str]) -> None:
        self._taken = {*names, *_RESERVED}
        self._mangled: dict[str, str] = {}

    def __getitem__(self, name: str) -> str:
        if not (name.isascii() and name.isidentifier()):
            raise ValueError(f"{name!r} is no checked name")
        if name not in _RESERVED and not keyword.iskeyword(name):
            return name
        if name not in self._mangled:
            self._mangled[name] = self.fresh(name)
        return self._mangled[name]

    def fresh(self, wanted: str) -> str:
        while wanted in self._taken or keyword.iskeyword(wanted):
            wanted += "_"
        self._taken.add(wanted)
        return wanted


def literal(value: object) -> str:
    """Plain data and the runtime's records, without the fields that have their default."""
    if isinstance(value, str):
        return repr(str(value))
    if isinstance(value, tuple):
        return sequence([literal(item) for item in value])
    if not dataclasses.is_dataclass(value):
        return repr(value)
    kind = getattr(value, "kind", "number")
    parts = []
    for field in dataclasses.fields(value):
        held = getattr(value, field.name)
        code = (
            number(held, kind)
            if field.name in ("value", "default") and isinstance(held, float)
            else literal(held)
        )
        if field.default is dataclasses.MISSING:
            parts.append(code)
        elif held != field.default:
            parts.append(f"{field.name}={code}")
    return f"rt.{type(value).__name__}({', '.join(parts)})"


def sequence(codes: list[str]) -> str:
    return f"({', '.join(codes)}{',' * (len(codes) == 1)})"


def number(value: float, kind: str) -> str:
    if kind in ("date", "month", "time"):
        return f"rt.{kind}_of({values.spell(value, kind)!r})"  # type: ignore[arg-type]
    return repr(bool(value)) if kind == "truth" else repr(value)


def constant(node: tree.Constant) -> str:
    return "rt.MISSING" if node.value is None else number(node.value, node.kind)


def one_line(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def comment(ref: str) -> str:
    return f"  # ({one_line(ref)})" if ref else ""


def escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def docstring(ref: str, doc: str) -> list[str]:
    text = one_line(f"({ref}) {doc}" if ref else doc)
    lines = textwrap.wrap(text, _DOC_WIDTH - 6, break_on_hyphens=False)
    lines = [escaped(line) for line in lines]
    if len(lines) > 1:
        return [f'"""{lines[0]}', *lines[1:], '"""']
    return [f'"""{line}"""' for line in lines]


def call(function: str, *arguments: str, **keywords: str | None) -> str:
    """A call, without the keywords that are empty."""
    given = [
        f"{name}={code}" for name, code in keywords.items() if code and code not in ("()", "''")
    ]
    return f"{function}({', '.join([*arguments, *given])})"


def indent(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def operand(code: str, node: tree.Expr, parent: tree.Expr, on_right: bool = False) -> str:
    """The code of `node`, in brackets where the operator of `parent` would split it."""
    return f"({code})" if _binding(node) < _binding(parent) + on_right else code


def _binding(node: tree.Expr) -> int:
    if isinstance(node, tree.Binary):
        return {"+": 1, "-": 1, "*": 2, "/": 2}.get(node.operator, 4)
    return 3 if isinstance(node, tree.Negate) else 4


COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}


def builtin(name: str) -> str:
    return f"{name}_" if name in ("abs", "min", "max") else name


def days_back(node: tree.At) -> int | None:
    """The 1 of `x[t-1]`."""
    match node.date:
        case tree.Shift(tree.Name(role="today"), -1, tree.Constant(value=float(count)), None):
            return int(count) if count.is_integer() and 0 < count < 100_000 else None
    return None
