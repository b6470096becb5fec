# Each target makes the virtual environment that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# As an installer would, so that starts are quick even where Python is told to keep no bytecode.
BYTECODE := $(BIN)/python -m compileall -q rulesengine

.PHONY: demo test lint generated wheel bench

demo: $(VENV)/.product
	$(BIN)/rulesengine demo

test: $(VENV)/.test
	$(BYTECODE)
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/rulesengine build --check

generated: $(VENV)/.product
	$(BIN)/rulesengine build

wheel: $(VENV)/.lint
	rm -rf dist
	$(BIN)/python -m build --wheel

bench: $(VENV)/.bench
	$(BYTECODE)
	$(BIN)/python -m tests.benchmarks.run

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
