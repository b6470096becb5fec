# Every key of version 1. Later releases must go on reading this file, so do not edit it.
mapping: 1
inputs:
  options:
    file: vendor/chain-*.csv
    where: {Class: [XIU, XIU1]}
    columns: {date: Stamp, expiry: Ends}
    sides:
      - constants: {type: call}
        columns: {bid: "Bid #1", ask: "Ask #1"}
      - constants: {type: put}
        columns: {bid: "Bid #2", ask: "Ask #2"}
    date_format: DD/MM/YYYY
    time_zone: America/Toronto
    decimal: ","
    missing: ["-999"]
  trades:
    encoding: cp1251
    codes: {index: {"MXWO*": world, 7: em}}
    unit: {spread: percent}
  corra:
    file: rates.xlsx
    sheet: Final
    unit: fraction
  etf:
    constants: {date: 2024-01-02}
