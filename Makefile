PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
# Each process may hold a browser and a server, or a wide circuit, so a few are enough.
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-no-browser test-quick setup lint test-install bench

run: setup
	$(BIN)/python app.py $(ARGS)

test: .venv/.dev
	$(BIN)/python -m tests.chromium
	$(PYTEST) $(ARGS)

test-no-browser: .venv/.dev
	$(PYTEST) --ignore tests/browser $(ARGS)

test-quick: .venv/.dev
	$(PYTEST) --ignore tests/browser -m "not install and not slow" $(ARGS)

setup: .venv/.product

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

test-install: .venv/.dev
	$(PYTEST) -m install $(ARGS)

bench: .venv/.dev
	$(BIN)/python -m benchmarks

.venv/.product: requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed. Try: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@touch $@

.venv/.dev: requirements-dev.txt .venv/.product
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -r requirements-dev.txt
	@touch $@
