"""Ways to pick rows that are quicker than a list of their positions."""

from dataclasses import dataclass

import numpy as np

from rulesengine.runtime.errors import TooManyRows
from rulesengine.runtime.values import Array

MOST_ROWS = 20_000_000  # that one step may generate


class Groups:
    """Adjacent items that belong to owners, in the owners' order. As a pick: each item's owner."""

    __slots__ = ("_filled", "_kept", "_owner", "counts", "offsets", "total")

    def __init__(self, offsets: Array, counts: Array | None = None) -> None:
        self.offsets = offsets  # where each owner's items begin, and at the end their number
        self.counts = offsets[1:] - offsets[:-1] if counts is None else counts
        self.total = int(offsets[-1])
        self._owner: Array | None = None
        self._filled: tuple[Array, Groups | None] | None = None
        self._kept: tuple[Array, Groups] | None = None

    @classmethod
    def of_counts(cls, counts: Array) -> "Groups":
        offsets = np.zeros(len(counts) + 1, np.int64)
        counts.cumsum(out=offsets[1:])
        return cls(offsets, counts)

    @classmethod
    def of_owners(cls, size: int, owner: Array) -> "Groups":
        groups = cls.of_counts(np.bincount(owner, minlength=size))
        groups._owner = owner
        return groups

    def __len__(self) -> int:
        return self.total

    @property
    def owner(self) -> Array:
        if self._owner is None:
            self._owner = np.arange(len(self.counts)).repeat(self.counts)
        return self._owner

    def owner_of(self, items: Array) -> Array:
        if self._owner is None and 16 * len(items) < self.total:
            return self.offsets.searchsorted(items, "right") - 1
        return self.owner.take(items)

    def keep(self, pick: Array) -> "Groups":
        """Of some of the items, in ascending order."""
        if self._kept is None or self._kept[0] is not pick:
            size = len(self.counts)
            if len(pick) > 8 * size:
                self._kept = pick, Groups(pick.searchsorted(self.offsets))
            else:
                self._kept = pick, Groups.of_owners(size, self.owner_of(pick))
        return self._kept[1]

    def where(self, wanted: Array) -> "Groups":
        """Of the items that are wanted."""
        owners, groups = self.filled()
        counter = np.uint8 if self.counts.max() < 256 else np.int64
        counts = np.zeros(len(self.counts), np.int64)
        counts[owners] = np.add.reduceat(wanted.view(np.uint8), groups.offsets[:-1], dtype=counter)
        return Groups.of_counts(counts)

    def filled(self) -> tuple[Array, "Groups"]:
        """The owners that have items, and the groups of those alone."""
        if self._filled is None:
            owners = (self.counts > 0).nonzero()[0]
            whole = len(owners) == len(self.counts)
            self._filled = owners, None if whole else Groups.of_counts(self.counts.take(owners))
        return self._filled[0], self if self._filled[1] is None else self._filled[1]

    def ends(self, last: bool) -> Array:
        """The first or the last item of each owner that has any."""
        offsets = self.filled()[1].offsets
        return offsets[1:] - 1 if last else offsets[:-1]

    def holds_within(self, steps: Array) -> bool:
        """Whether something is so from each item to the next of its owner. `steps` is used up."""
        steps[self.ends(last=True)[:-1]] = True
        return bool(steps.all())


@dataclass(frozen=True, eq=False)
class Beside:
    """As a pick: the item before or after each in its group, if any."""

    groups: Groups
    step: int

    def __len__(self) -> int:
        return self.groups.total

    def of(self, values: Array, blank: float) -> Array:
        moved = np.empty(len(values), type(blank))
        if self.step > 0:
            moved[:-1] = values[1:]
        else:
            moved[1:] = values[:-1]
        moved[self.groups.ends(last=self.step > 0)] = blank
        return moved


def spread(low: Array, high: Array, allowed: int = 0) -> tuple[Groups, Array]:
    """Each number from `low` up to `high`, for all ranges in turn, in a group for each."""
    groups = Groups.of_counts(high - low)
    refuse_excess(groups.total, allowed)
    return groups, counted_up(low, groups)


def refuse_excess(rows: int, allowed: int) -> None:
    if rows > max(MOST_ROWS, allowed):
        raise TooManyRows(rows)


def counted_up(firsts: Array, groups: Groups) -> Array:
    ids = (firsts - groups.offsets[:-1]).repeat(groups.counts)
    ids += np.arange(groups.total)
    return ids


def counted_down(firsts: Array, groups: Groups) -> Array:
    ids = (firsts + groups.offsets[:-1]).repeat(groups.counts)
    ids -= np.arange(groups.total)
    return ids


def is_ascending(ids: Array) -> bool:
    """And each only once."""
    return bool((ids[1:] > ids[:-1]).all())
