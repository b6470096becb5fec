"""Two past changes of methodology, which the demo reports on with the made-up market."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class PastChange:
    name: str
    spec: str
    before: str  # a date under the old rules
    after: str  # and one under the new
    end: str | None = None  # the last day on which both sets of rules have data
    settings: dict[str, str] = field(default_factory=dict)


PAST_CHANGES = (
    PastChange("cdor_to_tbill_yields", "tsx60_vix", "2024-01-02", "2024-08-30", end="2024-06-28"),
    PastChange(
        "t_plus_1_settlement",
        "canada_tbill",
        "2024-05-31",
        "2024-06-03",
        settings={"base_date": "2024-05-31"},
    ),
)
