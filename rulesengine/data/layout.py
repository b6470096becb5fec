"""How a file differs from the plain form of its input: one entry of a mapping file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

MAPPING_FILE = "mapping.yaml"


@dataclass(frozen=True)
class Side:
    """One of the rows that a line of the file holds, such as the call beside the put."""

    columns: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    file: str = ""
    sheet: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # our name: the file's header
    constants: Mapping[str, str] = field(default_factory=dict)
    sides: tuple[Side, ...] = ()
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)  # under "", that of every rate
    missing: tuple[str, ...] = ()
    date_order: str = ""  # dmy, mdy or ymd
    decimal: str = ""
    encoding: str = ""
    time_zone: str = ""

    @property
    def all_sides(self) -> tuple[Side, ...]:
        return tuple(
            Side({**self.columns, **side.columns}, {**self.constants, **side.constants})
            for side in self.sides or (Side(),)
        )


def setting(line: str) -> str:
    """Words for a mend that is one line of the mapping file."""
    return f"put `{line}` under this input in the data folder's {MAPPING_FILE}"
