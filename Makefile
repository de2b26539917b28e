PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# uv is quicker than pip; --native-tls makes it trust the certificates that the system does.
INSTALL = $(BIN)/uv pip install --quiet --native-tls --python $(BIN)/python

.PHONY: run test lint lab benchmarks

run: $(VENV)/installed
	$(BIN)/panel serve dashboard/app.py --show $(FLAGS)

test: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(FLAGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: $(VENV)/installed-notebooks
	$(BIN)/jupyter lab notebooks

benchmarks: $(VENV)/installed-dev $(VENV)/installed-benchmarks
	for file in benchmarks/[a-z]*.py; do echo "== $$file"; $(BIN)/python $$file || exit 1; done

$(BIN)/uv:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

$(VENV)/installed: pyproject.toml | $(BIN)/uv
	$(INSTALL) --compile-bytecode --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/uv
	$(INSTALL) --editable '.[$*]'
	touch $@
