# Each target sets up what it needs in .venv. Pass Snakemake options as `make paper ARGS="-c 4"`.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: paper quick figures test lint test-cluster bench pins

paper: .venv/.workflow
	$(BIN)/snakemake $(ARGS)

quick: .venv/.workflow
	$(BIN)/snakemake $(ARGS) --configfile config/quick.yaml

figures: .venv/.workflow
	$(BIN)/snakemake figures $(ARGS)

test: .venv/.test
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakemake --lint

test-cluster: .venv/.test
	tests/workflow/with-slurm.sh $(BIN)/pytest -m cluster tests/workflow $(ARGS)

bench: .venv/.workflow
	$(BIN)/python -m benchmarks $(ARGS)

pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make pins" --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"oddnodes needs Python 3.11 or later; name one with make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.workflow: EXTRAS = workflow
.venv/.test: EXTRAS = workflow,test
.venv/.workflow .venv/.test: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable ".[$(EXTRAS)]"
	@touch .venv/.workflow $@
