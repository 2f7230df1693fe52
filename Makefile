PYTHON ?= python3
BIN := .venv/bin
INSTALL := --constraint constraints.txt --editable '.[dev,docs]'

.PHONY: install demo test test-slow lint docs docs-output

install: .venv/installed

# uv is many times faster; pip remains for machines whose package index only pip knows.
.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("schedlab needs Python 3.11 or newer; try: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode $(INSTALL) || $(BIN)/pip install $(INSTALL)
	@touch $@

demo: install
	$(BIN)/schedlab run platform/schedlab/cli/starter.toml
	@echo "To open MLflow from here: $(BIN)/schedlab ui"

test: install
	$(BIN)/pytest --quiet --numprocesses 2 --dist loadfile -m "not slow"

test-slow: install
	$(BIN)/pytest --quiet --numprocesses 2 --dist loadfile -m slow

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: install
	$(BIN)/mkdocs build --strict

# Rewrites the output that the manual shows under its commands.
docs-output: install
	$(BIN)/python tests/support/manual.py
