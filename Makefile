PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test setup lint test-install bench

run: setup
	$(BIN)/python app.py $(ARGS)

test: .venv/.dev
	$(BIN)/python -m tests.chromium
	$(BIN)/python -m pytest $(ARGS)

setup: .venv/.product

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-install: .venv/.dev
	$(BIN)/python -m pytest -m install

bench: .venv/.dev
	$(BIN)/python -m benchmarks

.venv/.product: requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed. Try: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@touch $@

.venv/.dev: requirements-dev.txt .venv/.product
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@
