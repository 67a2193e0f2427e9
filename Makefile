# Every target sets up what it needs in .venv, and needs only Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet

.PHONY: demo test lint bench bench-quick accuracy lost-links docs notebooks clean

demo: $(VENV)/has-package
	$(BIN)/flowstability demo

test: $(VENV)/has-extra-test
	$(BIN)/python -m pytest -q $(ARGS)

lint: $(VENV)/has-extra-test $(VENV)/has-group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# ARGS=--write puts the tables of bench, accuracy and lost-links into the docs.
bench: $(VENV)/has-extra-bench
	$(BIN)/python -m benchmarks.speed $(ARGS)

bench-quick: $(VENV)/has-extra-bench
	$(BIN)/python -m benchmarks.speed --quick

accuracy: $(VENV)/has-extra-bench
	$(BIN)/python -m benchmarks.accuracy $(ARGS)

lost-links: $(VENV)/has-extra-bench
	$(BIN)/python -m benchmarks.link_prediction $(ARGS)

docs: $(VENV)/has-extra-plot $(VENV)/has-group-docs
	$(BIN)/python -m sphinx -q --fail-on-warning --fresh-env docs docs/_build/html
	@echo "Open docs/_build/html/index.html"

# ARGS=--store keeps the new outputs.
notebooks: $(VENV)/has-extra-notebooks
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python notebooks/execute.py $(ARGS)

clean:
	rm -rf $(VENV) docs/_build

$(VENV)/has-package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) "pip>=25.1"
	$(INSTALL) --editable .
	touch $@

$(VENV)/has-extra-%: $(VENV)/has-package
	$(INSTALL) --editable ".[$*]"
	touch $@

$(VENV)/has-group-%: $(VENV)/has-package
	$(INSTALL) --group $*
	touch $@
