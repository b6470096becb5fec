"""What `explain` is asked."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Question:
    spec: str
    name: str
    on: str | None = None  # the run's last day by default
    keys: tuple[str, ...] = ()  # each NAME=VALUE, or a bare value
    variant: str | None = None
    table: str | None = None
    as_of: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    data_arguments: tuple[str, ...] = ()  # --data and --input as typed, for commands to run next
    back: int = 0  # how many earlier days' state is opened too

    def about(self, name: str, on: str, keys: Mapping[str, str]) -> "Question":
        """Another value of the same run."""
        pairs = tuple(f"{key}={value}" for key, value in keys.items())
        return replace(self, name=name, on=on, keys=pairs, table=None)

    def command(self) -> str:
        words = ["rulesengine", "explain", self.spec, self.name]
        options = [
            ("--on", self.on),
            *(("--key", key) for key in self.keys),
            ("--variant", self.variant),
            ("--table", self.table),
            ("--as-of", self.as_of),
            *(("--set", f"{name}={value}") for name, value in self.parameters.items()),
        ]
        words += [word for option, value in options if value for word in (option, value)]
        return shlex.join([*words, *self.data_arguments])
