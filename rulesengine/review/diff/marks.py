"""The terms to highlight where an old and a new expression stand side by side."""

from collections.abc import Callable, Iterator

from rulesengine.language import tree
from rulesengine.language.tree import Expr

Spelling = Callable[[Expr], Expr]


def changed_terms(old: Expr, new: Expr, in_old_names: Spelling) -> set[int]:
    """The id() of the smallest parts of either that account for the difference."""
    return set(map(id, _changed(old, new, in_old_names)))


def _changed(old: Expr, new: Expr, spelled: Spelling) -> Iterator[Expr]:
    if old == spelled(new):
        return
    before, after = list(tree.children(old)), list(tree.children(new))
    pairs = list(zip(before, after, strict=False))
    aligned = (
        len(before) < 2
        or isinstance(old, tree.Cases)
        or any(_akin(a, spelled(b)) for a, b in pairs)
    )
    if before and aligned and _head(old) == _head(spelled(new)):
        for was, now in pairs:
            yield from _changed(was, now, spelled)
        return
    found = [
        *_absent(old, set(tree.walk(spelled(new))), lambda node: node),
        *_absent(new, set(tree.walk(old)), spelled),
    ]
    yield from found or (old, new)  # the same terms, put together in another way


def _akin(old: Expr, new: Expr) -> bool:
    return old == new or any(
        not _is_trivial(part) for part in {*tree.walk(old)} & {*tree.walk(new)}
    )


def _head(node: Expr) -> Expr:
    return tree.map_children(node, lambda _: Expr())


def _absent(node: Expr, other: set[Expr], spelled: Spelling) -> Iterator[Expr]:
    """The largest parts that share no term with the other side, or that put one to a new use."""
    if spelled(node) in other:
        return
    shares = other & {part for part in tree.walk(spelled(node)) if not _is_trivial(part)}
    wraps = isinstance(node, tree.Call | tree.Negate | tree.Not | tree.At | tree.Field)
    if shares and not (wraps and _head(spelled(node)) not in map(_head, other)):
        for child in tree.children(node):
            yield from _absent(child, other, spelled)
    else:
        yield node


def _is_trivial(node: Expr) -> bool:
    today = isinstance(node, tree.Name) and node.role in ("today", "variable")
    return today or isinstance(node, tree.Constant | tree.Shift)
