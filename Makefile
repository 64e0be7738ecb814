PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint

run: .venv/run-installed
	$(BIN)/python -m roster_core serve $(OPTIONS)

test: lint
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The modules and the search are compiled here, so that no server or first solve waits for that.
.venv/run-installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q roster_core
	$(BIN)/python -m roster_core.solving.search
	touch $@

.venv/dev-installed: .venv/run-installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
