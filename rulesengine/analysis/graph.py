"""Cycles in a graph of names."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping

Graph = Mapping[str, Collection[str]]


def components(graph: Graph) -> Iterator[list[str]]:
    """The strongly connected parts (Kosaraju), each after the parts that it reads."""
    readers: dict[str, list[str]] = {name: [] for name in graph}
    for name, targets in graph.items():
        for target in targets:
            if target in readers:
                readers[target].append(name)
    finished: list[str] = []
    seen: set[str] = set()
    for root in graph:
        finished += _postorder(root, readers, seen)
    seen, position = set(), {name: index for index, name in enumerate(graph)}
    for root in reversed(finished):
        if part := _postorder(root, graph, seen):
            yield sorted(part, key=position.__getitem__)


def _postorder(root: str, graph: Graph, seen: set[str]) -> list[str]:
    order: list[str] = []
    stack = [] if root in seen else [(root, iter(graph[root]))]
    seen.add(root)
    while stack:
        step = next((n for n in stack[-1][1] if n in graph and n not in seen), None)
        if step is None:
            order.append(stack.pop()[0])
        else:
            seen.add(step)
            stack.append((step, iter(graph[step])))
    return order


def cycles(graph: Graph) -> list[list[str]]:
    """The parts that hold a cycle."""
    return [part for part in components(graph) if len(part) > 1 or part[0] in graph[part[0]]]


def shortest_cycle(start: str, graph: Graph) -> list[str]:
    """The names on a shortest way from `start` back to it, `start` first."""
    paths, seen = deque([[start]]), {start}
    while start not in graph[(path := paths.popleft())[-1]]:
        steps = [name for name in graph[path[-1]] if name in graph and name not in seen]
        seen.update(steps)
        paths.extend([*path, name] for name in steps)
    return path
