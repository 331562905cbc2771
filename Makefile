# make run ARGS="data/ --years 1950-2020" passes arguments on; so does make test.
# make test ARGS='-m slow' runs the tests that are otherwise left out.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check --quiet
PINS := constraints.txt

.PHONY: run test lint docs benchmark pins
.PRECIOUS: $(VENV)/with-%

run: $(VENV)/with-core
	$(BIN)/stablepop run $(ARGS)

test: $(VENV)/with-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile -m "not slow" $(ARGS)

lint: $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint

docs: $(VENV)/with-core
	$(BIN)/python docs/generate.py

benchmark: $(VENV)/with-benchmark
	$(BIN)/python benchmarks/run.py $(ARGS)

# Pin the newest versions that pyproject.toml allows. Use the oldest supported Python, whose pins suit the others.
pins:
	scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && $(PYTHON) -m venv "$$scratch" && \
	"$$scratch/bin/pip" --disable-pip-version-check --quiet install --editable '.[slurm,test,lint,benchmark]' && \
	{ echo '# Written by `make pins`.'; "$$scratch/bin/pip" freeze --exclude-editable; } > $(PINS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "stablepop needs Python 3.11 or newer: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/with-%: pyproject.toml $(PINS) | $(BIN)/python
	$(PIP) install --constraint $(PINS) --editable '.$(if $(filter-out core,$*),[$*])'
	@touch $@
