"""How a date lies relative to `t`, as far as the spec alone can tell."""

from typing import NamedTuple


class When(NamedTuple):
    """The earliest and the latest that it can be: -1 before `t`, 0 on it, 1 after it."""

    earliest: int
    latest: int

    def plus(self, other: "When") -> "When":
        earliest = max(self[0], other[0]) if min(self[0], other[0]) >= 0 else -1
        latest = min(self[1], other[1]) if max(self[1], other[1]) <= 0 else 1
        return When(earliest, latest)

    def either(self, other: "When") -> "When":
        return When(min(self[0], other[0]), max(self[1], other[1]))

    def signed(self, sign: int) -> "When":
        return self if sign > 0 else When(-self.latest, -self.earliest)

    def up_to_today(self) -> "When":
        """What is left once a run has refused to read data of later days."""
        return When(min(self.earliest, 0), min(self.latest, 0))


BEFORE, TODAY, AFTER = When(-1, -1), When(0, 0), When(1, 1)
UNKNOWN = When(-1, 1)
