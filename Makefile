PYTHON ?= python3
BIN := .venv/bin
# On a Pi, lgpio comes from the OS package, so the venv must see the system's packages.
VENV_FLAGS := $(shell grep -qs "Raspberry Pi" /proc/device-tree/model && echo --system-site-packages)

.PHONY: run test lint docs texts bench compare mutation test-kernel

run: .venv/.installed
	$(BIN)/relay-panel run $(ARGS)

test: .venv/.dev-installed
	$(BIN)/pytest -n auto -rs -q $(ARGS)

lint: .venv/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.dev-installed
	$(BIN)/python -m tests.tools.manual

texts: .venv/.dev-installed
	$(BIN)/python -m tests.tools.texts

bench: .venv/.dev-installed
	$(BIN)/python -m tests.tools.bench $(ARGS)

compare: .venv/.dev-installed
	$(BIN)/python -m tests.tools.compare $(ARGS)

mutation: .venv/.dev-installed
	$(BIN)/pip install --quiet --editable ".[mutation]"
	$(BIN)/python -m tests.tools.mutation $(ARGS)

test-kernel: .venv/.dev-installed
	$(BIN)/pip install --quiet --editable ".[lgpio]"
	$(BIN)/python -m tests.tools.kernel $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV_FLAGS) .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ .venv/.installed
