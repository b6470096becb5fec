"""The shipped specs with one rewrite each that keeps their meaning, made in their YAML."""

import copy
import functools
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

import yaml

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import load_model, read_model
from rulesengine.language import spec, tree
from rulesengine.language.locations import shipped_ids
from rulesengine.language.printer import as_text
from rulesengine.language.tree import Binary, Compare, Logic, Not

shipped = functools.cache(load_model)
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
OWN = "spec"


@dataclass(frozen=True)
class Rewrite:
    spec: str
    kind: str
    about: str
    edit: Callable[[dict], None]  # changes the files, given as data by their names

    def model(self) -> Model:
        files = copy.deepcopy(_files(self.spec))
        self.edit(files)
        texts = {
            f"{n}.yaml": (n, yaml.dump(d, Dumper=_Dumper, sort_keys=False).encode())
            for n, d in files.items()
        }
        return read_model(*texts[f"{OWN}.yaml"], texts.get)

    def __str__(self) -> str:
        return f"{self.spec}: {self.kind}: {self.about}"


class _Dumper(yaml.CSafeDumper):
    def ignore_aliases(self, data):
        return True


@functools.cache
def _files(name):
    bundle = shipped(name).bundle
    files = {OWN: bundle.spec, **bundle.shared}
    return {n: yaml.load(f.span.file.text, yaml.CBaseLoader) for n, f in files.items()}


def rewrites(seed: int, count: int, specs=None) -> list[Rewrite]:
    """The kinds take turns, so that the easy and common ones do not crowd out the rest."""
    kinds: dict[str, list[Rewrite]] = {}
    for found in (r for name in specs or shipped_ids() for r in _of_spec(name)):
        kinds.setdefault(found.kind, []).append(found)
    chance = random.Random(seed)
    shuffled = [chance.sample(every, len(every)) for every in kinds.values()]
    turns = range(max(map(len, shuffled)))
    return [every[turn] for turn in turns for every in shuffled if turn < len(every)][:count]


def _section(files, key):
    """The mapping that holds a formula."""
    for file in files.values():
        for holder in (file, *file.get("tables", {}).values()):
            if key in holder.get("formulas", {}):
                return holder["formulas"]
    return None


def _set_body(files, key, body, steps):
    section = _section(files, key)
    record = section[key] if isinstance(section[key], dict) else {}
    form = next((form for form in ("cases", "first_of") if form in record), None)
    record = {name: value for name, value in record.items() if name not in ("is", form)}
    if isinstance(body, tree.Cases) and not body.inline:
        record["first_of" if body.ordered else "cases"] = {
            as_text(b.when) if b.when else "otherwise": {"is": as_text(b.value)}
            for b in body.branches
        }
    else:
        record["is"] = as_text(body)
    section[key] = record
    for name, text in steps.items():
        (files[OWN].setdefault("parameters", {}) if name == "named_constant" else section)[name] = (
            text
        )


def _swapped(root, old, new):
    return new if root is old else tree.map_children(root, lambda child: _swapped(child, old, new))


def _of_spec(name: str) -> Iterator[Rewrite]:
    model, files = shipped(name), _files(name)
    rules, own = model.rules[0], files[OWN]
    set_by_variant = {n for variant in own.get("variants", {}).values() for n in variant}
    for formula in rules.formulas.values():
        key = rules.declared[formula.name].key
        if formula.role != "formula" or key in set_by_variant or not _section(files, key):
            continue
        for node in tree.walk(formula.body):
            for kind, new, steps in _forms(node, formula, model):
                body = _swapped(formula.body, node, new)
                if as_text(body) != as_text(formula.body) or kind == "if as cases":
                    edit = functools.partial(_set_body, key=key, body=body, steps=steps)
                    yield Rewrite(name, kind, f"{key}: {as_text(node)} -> {as_text(new)}", edit)
    for old in _renamable(model):
        yield Rewrite(name, "rename", old, functools.partial(_rename, old=old))
    for key in own.get("formulas", {}):
        yield Rewrite(name, "move to lib", key, functools.partial(_move, key=key))
    yield Rewrite(name, "reorder definitions", "", _reverse)


def _forms(node, formula, model):
    rules = model.rules[0]
    for kind, new in (*_algebra(node, rules), *_logic(node, formula, rules)):
        yield kind, new, {}
    rows = {table.rows.variable for table in rules.lineage(formula.table)}
    free = sorted(tree.free_variables(node) - rows)
    compound = isinstance(node, Binary | Compare | Logic | tree.At | tree.Call | tree.Fallback)
    placed = any(map(tree.is_neighbour, tree.walk(node)))
    if compound and node is not formula.body and rules.type_of(node).is_scalar and not placed:
        call = tree.Call("step", tuple(tree.Name(name) for name in free))
        new = call if free else tree.Name("step")
        yield "split into steps", new, {as_text(new): as_text(node)}
    if isinstance(node, tree.Constant) and node.kind == "number" and node.value:
        yield "name a constant", tree.Name("named_constant"), {"named_constant": as_text(node)}
    if isinstance(node, tree.Name) and node.role == "formula":
        every = [found.formulas.get(node.name) for found in model.rules]
        step = every[0]
        plain = not (step.start or step.bounds or step.notes or isinstance(step.body, tree.Cases))
        kept = any(getattr(n, "name", "") == "latest" for n in tree.walk(formula.body))
        single = rules.types[node.name].is_scalar and step.role == "formula"
        if plain and single and not kept and all(found == step for found in every):
            yield "merge a step", step.body, {}


def _algebra(node, rules):
    if rules.type_of(node).kind != "number":
        return
    match node:
        case Binary("+" | "*" as operator, left, right):
            yield "swap terms", Binary(operator, right, left)
    match node:
        case Binary("+" | "*" as operator, Binary(inner, a, b), c) if inner == operator:
            yield "regroup", Binary(operator, a, Binary(operator, b, c))
        case Binary("-", Binary("-", a, b), c) if rules.type_of(a).kind == "number":
            yield "regroup", Binary("-", a, Binary("+", b, c))
        case Binary("/", Binary("*", a, b), c) if _is_never_zero(c, rules):
            yield "divide first", Binary("*", Binary("/", a, c), b)
        case Binary("/", Binary("+" | "-" as sign, a, b), c) if _is_never_zero(c, rules):
            if rules.type_of(a).kind == "number":
                yield "multiply out", Binary(sign, Binary("/", a, c), Binary("/", b, c))
    match node:
        case Binary("*", a, Binary("+" | "-" as sign, b, c)) if rules.type_of(b).kind == "number":
            yield "multiply out", Binary(sign, Binary("*", a, b), Binary("*", a, c))
        case Binary("-", a, b):
            yield "turn a difference", tree.Negate(Binary("-", b, a))
        case Binary("^", a, tree.Constant(text="2")):
            yield "square as product", Binary("*", a, a)
        case tree.Call("min" | "max", (a, b), True):
            yield "swap arguments", replace(node, arguments=(b, a))
        case tree.Constant("number", text, _, ""):
            yield "percent", tree.Constant("number", f"{Decimal(text) * 100:f}", None, "%")
        case tree.Constant("number", text, _, "%"):
            yield "percent", tree.Constant("number", f"{Decimal(text) * 100:f}", None, "bp")


def _is_never_zero(node, rules):
    parameter = rules.edition.parameters.get(getattr(node, "name", ""))
    positive = parameter and any(b.operator == ">" and b.limit >= 0 for b in parameter.bounds)
    return bool(positive or (isinstance(node, tree.Constant) and node.value))


def _cannot_fail(node, rules):
    columns = {c.name for source in rules.edition.inputs.values() for c in source.columns}
    return all(
        isinstance(part, Compare | tree.Constant)
        or (isinstance(part, tree.Name) and part.role in ("parameter", "variable", "word", "today"))
        or (isinstance(part, tree.Field) and part.name in columns - rules.formulas.keys())
        for part in tree.walk(node)
    )


def _logic(node, formula, rules):
    matches = [m for n in tree.walk(formula.body) if isinstance(n, tree.Each) for m in n.matches]
    match node:
        case Compare(operator, left, right):
            yield "mirror a comparison", Compare(_MIRRORED[operator], right, left)
            if not any(node is match for match in matches):  # those are worked out once, beforehand
                yield "deny the opposite", Not(Compare(_OPPOSITE[operator], left, right))
                if rules.type_of(left).kind == "number":
                    zero = tree.Constant("number", "0", 0)
                    yield "all on one side", Compare(operator, Binary("-", left, right), zero)
        case Logic(operator, operands):
            other = "or" if operator == "and" else "and"
            yield "De Morgan", Not(Logic(other, tuple(map(Not, operands))))
            if all(_cannot_fail(operand, rules) for operand in operands):
                yield "swap conditions", Logic(operator, operands[::-1])
        case tree.Cases((tree.Branch(when, then), tree.Branch(None, other)), True):
            branches = tree.Branch(Not(when), other), tree.Branch(None, then)
            yield "swap then and else", replace(node, branches=branches)
            if node is formula.body and node.inline:
                branches = tree.Branch(when, then), tree.Branch(Not(when), other)
                yield "if as cases", tree.Cases(branches, False)
        case tree.Cases(branches, False):
            guarded = [branch for branch in branches if branch.when]
            yield (
                "reorder cases",
                replace(node, branches=(*guarded[::-1], *branches[len(guarded) :])),
            )
        case tree.Each(variable=variable):
            yield "rename a variable", _with_variable(node, variable, "each_one")


def _with_variable(node, old, new):
    if node == tree.Name(old, "variable"):
        return tree.Name(new, "variable")
    if isinstance(node, tree.Each) and node.variable == old:
        node = replace(node, variable=new)
    return tree.map_children(node, lambda child: _with_variable(child, old, new))


def _renamable(model):
    """Names that no file, result or event shows, and that are no other word of the spec."""
    rules = model.rules[0]
    shown = {c.name for r in model.rules for s in r.edition.inputs.values() for c in s.columns}
    shown |= {c.name for output in rules.outputs.values() for c in output.columns}
    shown |= {*rules.outputs, *model.variants, *model.words, "base_date", "trading", model.id}
    texts = "\n".join(file.span.file.text for file in model.bundle.files)
    shown |= {
        *re.findall(r"\w+", " ".join(re.findall(r"(?:rule|refused|events|use|like):.*", texts)))
    }
    shown |= {*spec.Spec.__annotations__, "value", "rows", "start", "range", "unit", "key", "month"}
    inputs = rules.edition.inputs
    return [name for name in rules.declared if name not in shown and name not in inputs]


def _rename(files, old):
    def renamed(data):
        if isinstance(data, dict):
            return {renamed(k): v if k in ("data", "unit") else renamed(v) for k, v in data.items()}
        if isinstance(data, list):
            return [renamed(item) for item in data]
        return re.sub(rf"\b{old}\b", f"{old}_anew", data)

    files.update({name: renamed(file) for name, file in files.items()})


def _move(files, key):
    own = files[OWN]
    files["lib/moved"] = {"language": "1", "formulas": {key: own["formulas"].pop(key)}}
    own["use"] = [*own.get("use", []), "lib/moved"]


def _reverse(files):
    for section in {"formulas", "parameters", "inputs"} & files[OWN].keys():
        files[OWN][section] = dict(reversed(files[OWN][section].items()))
