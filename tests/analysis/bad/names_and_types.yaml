language: 1
id: names_and_types
use: [lib/xiu_options]
calendars: {trading: tsx, other: lse}  # E201
main_input: options
parameters:
  base_date: 2024-01-02
  rate: {value: 5, unit: "%"}  # E302
  limit: {value: 3, range: limit < 2}  # E304
  vague: {doc: Nothing says what it is.}  # E105
  size: 100 shares/lot  # E303
formulas:
  misspelt: base_dte  # E201
  unknown_call: sqr(2)  # E201
  arguments: round_to(2.5)  # E204
  no_arguments: third_friday  # E204
  apples: 1 CAD + 1 share  # E302
  declared: {unit: CAD, is: 2 CAD / 1 share}  # E302
  no_brackets: t - (t-1) / 365 days  # E301
  counted: (t - 7 days) - 1  # E301
  whole_input: options + 1  # E301
  column: last(o.strik for o in options[t])  # E201
  word: count(o for o in options[t] if o.type == friday)  # E301
  not_a_condition: if 1 then 2 else 3  # E301
  varying_power: (2 CAD) ^ limit  # E302
  unfinished: (1 + 2  # E106
  no_such_day: 2024-02-30  # E106
  hidden: mid  # E305
  alone: previous(t)  # E204
  twice: {is: 1, cases: {otherwise: 2}}  # E105
  in: 1  # E203
  call: 1  # E202
  expiry_of(m): 1  # E202
  sloppy: {iz: 1}  # E103 E105
tables:
  line:
    rows: o in options[t]
    formulas:
      mid: (o.bid + o.ask) / 2
      carried: {start: 0, is: 1}  # E403
outputs:
  levels:
    per: lines  # E201
    columns:
      all: options[t]  # E301
      all: 1  # E102
