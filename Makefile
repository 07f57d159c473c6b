PYTHON ?= python3
BIN := .venv/bin
JS := .ci/javascript
# Installing copies the launcher, even in an editable install.
INSTALLED_FROM := pyproject.toml panel/cli/launcher.py
# On a Pi, lgpio comes from the OS package, so the venv must see the system's packages.
VENV_FLAGS := $(shell grep -qs "Raspberry Pi" /proc/device-tree/model && echo --system-site-packages)
# PyPI has no Pillow for 32-bit ARM. There pip must make do with the system's, not compile one.
PIP_INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --only-binary pillow

.PHONY: run test lint lint-python lint-javascript coverage docs texts bench circuits compare judge layouts link-chaos mutation test-kernel test-pi

run: .venv/.installed
	$(BIN)/relay-panel run $(ARGS)

# The tests start the command often. With PYTHONDONTWRITEBYTECODE set, each start would compile it afresh.
test: .venv/.dev-installed
	$(BIN)/python -m compileall -q panel state_machines hw wiring
	$(BIN)/pytest -n auto --dist worksteal -rs -q $(ARGS)

lint: lint-python lint-javascript

lint-python: .venv/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-javascript: $(JS)/node_modules/.installed
	node $(JS)/check.js

# The report is printed even if a test fails.
coverage: .venv/.dev-installed
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest -n auto -rs -q $(ARGS); status=$$?; \
	$(BIN)/coverage combine --quiet && $(BIN)/coverage report && $(BIN)/coverage html && exit $$status

docs: .venv/.dev-installed
	$(BIN)/python -m tests.tools.manual

texts: .venv/.dev-installed
	$(BIN)/python -m tests.tools.texts

bench: .venv/.dev-installed
	$(BIN)/pip install --quiet --editable ".[lgpio]"
	$(BIN)/python -m tests.tools.bench $(ARGS)

circuits: .venv/.dev-installed
	$(BIN)/python -m tests.tools.circuits $(ARGS)

compare: .venv/.dev-installed
	$(BIN)/python -m tests.tools.compare $(ARGS)

judge: .venv/.dev-installed
	$(BIN)/python -m tests.tools.judge $(ARGS)

layouts: .venv/.dev-installed
	$(BIN)/python -m tests.tools.layouts $(ARGS)

link-chaos: .venv/.dev-installed
	$(BIN)/python -m tests.tools.link_chaos $(ARGS)

mutation: .venv/.dev-installed
	$(BIN)/pip install --quiet --editable ".[mutation]"
	$(BIN)/python -m tests.tools.mutation $(ARGS)

test-kernel: .venv/.dev-installed
	$(BIN)/pip install --quiet --editable ".[lgpio]"
	$(BIN)/python -m tests.tools.kernel $(ARGS)

test-pi: .venv/.dev-installed
	$(BIN)/python -m tests.tools.pi $(ARGS)

$(JS)/node_modules/.installed: $(JS)/package.json $(JS)/package-lock.json
	@command -v npm >/dev/null || { echo "Linting JavaScript needs Node 18.18 or later, and npm. \
	Install them, or run make lint-python." >&2; exit 1; }
	cd $(JS) && npm ci --ignore-scripts --loglevel=error
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV_FLAGS) .venv

.venv/.installed: $(INSTALLED_FROM) | $(BIN)/python
	$(PIP_INSTALL) --editable .
	touch $@

.venv/.dev-installed: $(INSTALLED_FROM) | $(BIN)/python
	$(PIP_INSTALL) --editable ".[dev]"
	touch $@ .venv/.installed
