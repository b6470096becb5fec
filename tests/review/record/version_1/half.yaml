language: 1
id: half
calendars: {trading: weekdays}
main_input: prices
parameters: {base_date: 2024-01-02, exposure: 50%}
inputs:
  prices: {columns: {date: date, close: number}}
formulas:
  Index: {start: 100, is: "Index[t-1] * (1 + exposure * (prices[t].close / prices[t-1].close - 1))"}
outputs:
  levels: {columns: {level: Index}}
