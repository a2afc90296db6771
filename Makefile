PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
READY := $(VENV)/.ready
export PATH := $(BIN):$(PATH)

.PHONY: lab test lint generated notebooks pytest export

lab: $(READY)
	$(BIN)/hplit lab --dir hplit-course $(ARGS)

test: lint generated notebooks pytest

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("hplit needs Python 3.11 or later: make PYTHON=..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generated: $(READY)
	$(BIN)/python tools/check_generated.py

notebooks: $(READY)
	MPLBACKEND=Agg OPENBLAS_NUM_THREADS=1 $(BIN)/nbdev-test

pytest: $(READY)
	$(BIN)/pytest

export: $(READY)
	$(BIN)/ruff format nbs
	$(BIN)/nbdev-clean
	$(BIN)/nbdev-export
