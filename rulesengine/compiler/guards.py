"""Finds the days on which a loop can need each lifted value, so that no others are worked out.

A guard is only a hint: a value that is needed after all is worked out then, just more slowly.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from rulesengine.analysis.model import Rules
from rulesengine.compiler.cycles import stays_in_loop
from rulesengine.compiler.python import days_back
from rulesengine.language import tree
from rulesengine.language.tree import Expr

Path = tuple[Expr, ...]  # conditions that all hold where something is read

_MOST_PATHS = 8


def guards(members: tuple[str, ...], rules: Rules) -> dict[Expr, Expr]:
    """For each part that is lifted out and not needed every day, the condition of its use."""
    paths: dict[Expr, list[Path]] = defaultdict(list)

    def visit(node: Expr, path: Path) -> None:
        formula = rules.formulas.get(node.name) if isinstance(node, tree.Name | tree.Call) else None
        if isinstance(node, tree.Name) and node.role == "formula" and node.name in members:
            if formula and not formula.start and _add(paths[node], path):
                visit(formula.body, paths[node][-1])
        elif not stays_in_loop(node, members, rules):
            _add(paths[node], path)
        else:
            if formula and isinstance(node, tree.Call) and not node.builtin:
                visit(formula.body, path)
            for part, conditions in _parts(node, members, rules):
                moved = isinstance(node, tree.At) and part is node.value
                visit(part, _day_before(node, path, rules) if moved else (*path, *conditions))

    for formula in (rules.formulas[name] for name in members if name in rules.formulas):
        if formula.start:
            visit(formula.body, ())
    return {node: _any(found) for node, found in paths.items() if () not in found}


def _day_before(node: Expr, path: Path, rules: Rules) -> Path:
    """For `x[t-1]`: that the conditions hold on the next day, as far as that is known ahead."""
    if not isinstance(node, tree.At) or days_back(node) != 1:
        return ()
    tomorrow = replace(node.date, sign=1)  # type: ignore[call-arg]
    return tuple(tree.At(part, tomorrow) for part in path if rules.is_known_ahead(part))


def _add(known: list[Path], path: Path) -> bool:
    if any({*other} <= {*path} for other in known):
        return False
    known.append(path if len(known) < _MOST_PATHS else ())
    return True


def _parts(node: Expr, members: tuple[str, ...], rules: Rules) -> Iterator[tuple[Expr, Path]]:
    """The parts of an expression, each with the lifted conditions under which it is reached."""
    if isinstance(node, tree.Logic) and node.operator == "and":
        first, *rest = node.operands
        yield first, ()
        yield from (
            (part, () if stays_in_loop(first, members, rules) else (first,)) for part in rest
        )
        return
    if not isinstance(node, tree.Cases):
        yield from ((part, ()) for part in tree.children(node))
        return
    passed: Path = ()
    for branch in node.branches:
        if branch.when is None:
            yield branch.value, passed
            continue
        before = passed if node.ordered else ()
        lifted = not stays_in_loop(branch.when, members, rules)
        yield branch.when, before
        yield branch.value, (*before, branch.when) if lifted else before
        passed += (tree.Not(branch.when),) * lifted


def _any(paths: list[Path]) -> Expr:
    shortest = [path for path in paths if not any({*other} < {*path} for other in paths)]
    options = [path[0] if len(path) == 1 else tree.Logic("and", path) for path in shortest]
    return options[0] if len(options) == 1 else tree.Logic("or", tuple(options))
