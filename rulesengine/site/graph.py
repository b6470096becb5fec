"""Lays out the dependency graph in layers: outputs at the top, inputs at the bottom."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from rulesengine.analysis.graph import components
from rulesengine.site import symbols

_ROW, _HEIGHT, _GAP = 48, 22, 11
_WIDEST = 680  # a layer that would be wider passes boxes on to the next
_SWEEPS = 12


@dataclass(eq=False)
class Box:
    name: str  # empty where an arrow only passes through the layer
    layer: int
    width: float
    x: float = 0
    above: list["Box"] = field(default_factory=list)
    below: list["Box"] = field(default_factory=list)

    @property
    def y(self) -> int:
        return self.layer * _ROW + _HEIGHT // 2 + 2


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    boxes: list[Box]
    arrows: list[str]  # SVG paths, each from what is read to its reader


def draw(reads: Mapping[str, Sequence[str]]) -> Drawing:
    """`reads` has a key for each box. Arrows that a longer path implies are left out."""
    edges = _reduced(_acyclic(reads))
    boxes = _layered(edges)
    chains = [_chain(boxes[reader], boxes[read]) for reader in edges for read in edges[reader]]
    layers: list[list[Box]] = [[] for _ in range(max(box.layer for box in boxes.values()) + 1)]
    for box in dict.fromkeys([*(box for chain in chains for box in chain), *boxes.values()]):
        layers[box.layer].append(box)
    _arrange(layers)
    every = [box for layer in layers for box in layer]
    left = min(box.x - box.width / 2 for box in every) - 2
    for box in every:
        box.x = round(box.x - left)
    width = round(max(box.x + box.width / 2 for box in every)) + 2
    return Drawing(
        width, layers[-1][0].y + _HEIGHT // 2 + 2, [*boxes.values()], [*map(_path, chains)]
    )


def _acyclic(reads: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """Readers first. Definitions may call each other in a ring, which is cut somewhere."""
    order = [name for part in reversed([*components(reads)]) for name in part]
    place = {name: at for at, name in enumerate(order)}
    return {name: [read for read in reads[name] if place[read] > place[name]] for name in order}


def _reduced(edges: dict[str, list[str]]) -> dict[str, list[str]]:
    beyond: dict[str, set[str]] = {}
    for name in reversed(edges):
        beyond[name] = {far for read in edges[name] for far in (*edges[read], *beyond[read])}
    return {
        name: [read for read in reads if read not in beyond[name]] for name, reads in edges.items()
    }


def _layered(edges: dict[str, list[str]]) -> dict[str, Box]:
    least, filled = dict.fromkeys(edges, 0), dict[int, float]()
    boxes = {}
    for name, reads in edges.items():
        label = symbols.parse(name.split()[-1])
        letters = sum(4.7 if letter.isupper() else 3.2 for letter in label.base)
        width = 2 * round(8 + letters + 2.6 * len("".join(label.below) + label.above))
        layer = least[name]
        while filled.get(layer, 0) and filled[layer] + width > _WIDEST:
            layer += 1
        filled[layer] = filled.get(layer, 0) + width + 3 * _GAP
        boxes[name] = Box(name, layer, width)
        least |= {read: max(least[read], layer + 1) for read in reads}
    return boxes


def _chain(reader: Box, read: Box) -> list[Box]:
    """Arrows from one box share their way up for as long as they can."""
    chain = [read]
    for layer in range(read.layer - 1, reader.layer, -1):
        passing = next((box for box in chain[-1].above if not box.name), None)
        chain.append(passing or Box("", layer, 2))
        _join(chain[-1], chain[-2])
    _join(reader, chain[-1])
    return [reader, *reversed(chain)]


def _join(upper: Box, lower: Box) -> None:
    if lower not in upper.below:
        upper.below.append(lower)
        lower.above.append(upper)


def _arrange(layers: list[list[Box]]) -> None:
    """Moves each box towards its neighbours, first changing the order and then only the gaps."""
    for sweep in range(2 * _SWEEPS):
        down, ordering = sweep % 2 == 0, sweep < _SWEEPS
        for layer in layers if down else reversed(layers):
            wanted = {}
            for box in layer:
                near = (box.above if down else box.below) if ordering else box.above + box.below
                wanted[box] = round(sum(b.x for b in near) / len(near), 3) if near else box.x
            if ordering:
                layer.sort(key=wanted.__getitem__)
            for box, x in zip(layer, _spread(layer, wanted), strict=True):
                box.x = x


def _spread(layer: list[Box], wanted: dict[Box, float]) -> Iterator[float]:
    """The places nearest to the wanted ones at which no boxes overlap, and the layer fits."""
    offsets, edge = [], 0.0
    for box in layer:
        offsets.append(edge + box.width / 2)
        edge += box.width + _GAP
    blocks: list[tuple[float, int]] = []  # the sum of the wanted shifts, and how many share it
    for box, offset in zip(layer, offsets, strict=True):
        total, count = wanted[box] - offset, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            more, others = blocks.pop()
            total, count = total + more, count + others
        blocks.append((total, count))
    half = max(_WIDEST + 80, edge) / 2
    shifts = (total / count for total, count in blocks for _ in range(count))
    for offset, shift in zip(offsets, shifts, strict=True):
        yield offset + min(max(shift, -half), half - edge)


def _path(chain: list[Box]) -> str:
    read, *rest = reversed(chain)
    x, bend = read.x, (_ROW - _HEIGHT) // 2
    path = f"M{x:.0f} {read.y - _HEIGHT // 2}"
    for box in rest:
        # Arrows reach a box side by side, in the order in which they come.
        aim = box.x + max(-box.width / 3, min(box.width / 3, (x - box.x) / 6)) * bool(box.name)
        step, x = round(aim - x), round(aim)
        path += f"c0-{bend} {step}-{bend} {step}-{2 * bend}" + ("" if box.name else f"v-{_HEIGHT}")
    return path
