# Each target sets up what it needs in .venv. Pass Snakemake options as `make all ARGS="-c 4"`.
PYTHON ?= python3
BIN := .venv/bin
INSTALLER = $(BIN)/python -m pip install
export PATH := $(CURDIR)/$(BIN):$(PATH)

# Progress in a few lines. `make all ODDNODES_BRIEF=` shows every job.
all paper reproduce large peers quick figures figure: export ODDNODES_BRIEF ?= 1

.PHONY: install all paper reproduce large peers verify quick figures figure rulegraph test lint test-cluster bench pins

all: .venv/.workflow
	$(BIN)/snakemake $(ARGS)

install: .venv/.workflow

# Given a config of one's own, it runs what that config asks for.
paper: .venv/.workflow
	$(BIN)/snakemake $(if $(findstring --config,$(ARGS)),,paper) $(ARGS)

reproduce: .venv/.workflow
	$(BIN)/snakemake reproduce $(ARGS)

large: .venv/.workflow
	$(BIN)/snakemake $(ARGS) --configfile config/large.yaml

peers: .venv/.workflow
	@$(BIN)/python -m oddnodes.experiments.methods.peers
	$(BIN)/snakemake $(ARGS) --configfile config/peers.yaml

verify: .venv/.workflow
	@$(BIN)/python -m oddnodes.experiments.pipeline.verify

quick: .venv/.workflow
	$(BIN)/snakemake $(ARGS) --configfile config/quick.yaml

figures: .venv/.workflow
	$(BIN)/snakemake figures $(ARGS)
	$(if $(ARGS),,$(BIN)/snakemake figures --configfile config/large.yaml)

# `make figure NAME=paper/figure2` redraws that one. No other rule is allowed, so nothing is fitted.
figure: .venv/.workflow
	$(BIN)/snakemake figures/$(or $(NAME),$(error Say which, as in NAME=detection)).png \
		--force --allowed-rules draw $(or $(ARGS),--configfile config/large.yaml)

rulegraph: .venv/.workflow
	$(BIN)/python -m oddnodes.experiments.pipeline.rulegraph

test: .venv/.test
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--no-loadscope-reorder $(ARGS)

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
	$(INSTALLER) --quiet --constraint requirements.txt --editable ".[$(EXTRAS)]"
	@$(BIN)/python -m compileall -q src workflow/scripts/job.py
	@touch .venv/.workflow $@
