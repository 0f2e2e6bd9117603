PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run plan test lint install install-dev docs lock

run: install ## The main job
	$(BIN)/snakemake -j4 all

plan: install ## Sweden in 2030 at real costs
	$(BIN)/snakemake -j4 all --configfile config/planning.yaml

test: install-dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

install: .venv/installed ## What running needs

install-dev: .venv/installed-dev ## The development tools too

.venv/installed: envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14) and "Python 3.11, 3.12 or 3.13 is needed. Name it: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

.venv/installed-dev: envs/requirements-dev.lock .venv/installed
	$(BIN)/python -m pip install --quiet --requirement envs/requirements-dev.lock
	touch $@

docs: install-dev ## Remake the references of settings, and build the manual into site/
	$(BIN)/python docs/generate.py
	$(BIN)/mkdocs build

lock: install-dev ## After changing the dependencies in pyproject.toml
	uv pip compile --quiet pyproject.toml --extra dev --python-version 3.11 \
		--no-header --no-annotate --output-file envs/requirements-dev.lock
	uv pip compile --quiet pyproject.toml --extra build --python-version 3.11 \
		--constraints envs/requirements-dev.lock \
		--no-header --no-annotate --output-file envs/requirements.lock
	$(PYTHON) envs/make_environment.py
	$(PYTHON) envs/check_lock.py
