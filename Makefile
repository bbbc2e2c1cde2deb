PYTHON ?= python3
BIN := .venv/bin

FLOORS := out/floors

.PHONY: demo test lint floors

demo: .venv/installed
	$(BIN)/hardsched certify examples/petersen.col --via coloring-to-dedicated -o out/petersen
	$(BIN)/hardsched check out/petersen
	$(BIN)/hardsched show out/petersen -o out/petersen.svg

test: .venv/installed
	$(BIN)/pytest -q -n 2 --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Tests with every package at exactly its floor. Give the oldest Python, and perhaps some tests:
#     make floors PYTHON=python3.10 TESTS=tests/validate
floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	grep -oE '"[A-Za-z0-9_.-]+>=[^",]+' pyproject.toml | sed 's/"//; s/>=/==/' > $(FLOORS)/pins.txt
	$(FLOORS)/bin/python -m pip install --quiet --requirement $(FLOORS)/pins.txt
	$(FLOORS)/bin/python -m pip install --quiet --no-build-isolation --constraint $(FLOORS)/pins.txt --editable ".[test]"
	$(FLOORS)/bin/pytest -q $(TESTS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@
