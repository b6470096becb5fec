"""A small spec whose values can be worked out on paper, in a folder with its data."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from rulesengine.cli.main import main

SPEC = """\
language: 1
id: half
title: Half exposure
calendars: {trading: weekdays}
main_input: prices
parameters:
  base_date: 2024-01-02
  exposure: {value: 50%, doc: The share that is invested.}
inputs:
  prices: {columns: {date: date, close: number}}
  orders:
    optional: true
    key: [id]
    columns: {id: text, date: date, size: number}
formulas:
  Index:
    doc: The level.
    start: 100
    cases:
      Return < -20%: {is: "Index[t-1] * 0.9", ref: 1b}
      otherwise: {is: "Index[t-1] * (1 + exposure * Return)", ref: 1a}
  Return: {is: "Close / Close[t-1] - 1", unit: "%"}
  Close: prices[t].close within 1 day
tables:
  order:
    rows: o in orders[t]
    formulas:
      cost: o.size * Index
outputs:
  levels: {columns: {level: Index}}
  fills: {per: order, key: [id], columns: {id: o.id, paid: cost}}
revisions:
  - {from: 2024-01-05, why: The exposure is raised., parameters: {exposure: 100%}}
checks:
  plausible: {require: "Close < 5000", says: "The close is {Close}."}
assumptions:
  - {says: A close may be one day old., affects: [Close]}
"""
# 100, then 100 * 1.01 = 101, 101 * 0.95 = 95.95, at full exposure 95.95 * 1.5 = 143.925,
# and after a fall of over 20% 143.925 * 0.9 = 129.5325.
PRICES = """\
date,close
2024-01-02,1000
2024-01-03,1020
2024-01-04,918
2024-01-05,1377
2024-01-08,700
"""
ORDERS = "id,date,size\nA1,2024-01-03,2\n=1+1,2024-01-03,3\nB7,2024-01-04,10\n"


@dataclass
class Done:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@dataclass
class Desk:
    """Calls the command line in this process, which is quicker, from its folder."""

    folder: Path
    patch: pytest.MonkeyPatch
    capture: pytest.CaptureFixture

    def __call__(self, *arguments) -> Done:
        self.patch.setattr(sys, "argv", ["rulesengine", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Done(stopped.value.code or 0, *self.capture.readouterr())

    def on_data(self, command, *arguments) -> Done:
        return self(command, "half.yaml", *arguments, "--data", "data")

    def edit(self, name, old, new) -> None:
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))


def open_desk(tmp_path, monkeypatch, capsys) -> Desk:
    folder = tmp_path / "desk"
    (folder / "data").mkdir(parents=True)
    (folder / "half.yaml").write_text(SPEC)
    (folder / "data/prices.csv").write_text(PRICES)
    (folder / "data/orders.csv").write_text(ORDERS)
    monkeypatch.chdir(folder)
    return Desk(folder, monkeypatch, capsys)
