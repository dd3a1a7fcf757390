PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
SPREAD = -n auto --dist loadfile --no-loadscope-reorder

.PHONY: run dev test test-fast coverage lint format messages constraints

# make run ARGS="--host --port 8080"
run: $(VENV)/.installed
	@$(BIN)/fmea serve --demo $(ARGS)

# Restarts on every change. Its data are apart from those of `make run`.
dev: export FMEA_DATA_DIR ?= $(CURDIR)/.dev-data
dev: export FMEA_DEBUG = true
dev: $(VENV)/.installed-test
	$(BIN)/watchfiles "$(BIN)/fmea serve --demo $(ARGS)" apps fmea_site static templates

test: $(VENV)/.installed-test
	$(BIN)/pytest $(SPREAD) $(ARGS)

test-fast: $(VENV)/.installed-test
	$(BIN)/pytest $(SPREAD) -m fast $(ARGS)

# SlipCover puts probes into the bytecode, which cost far less than tracing.
coverage: $(VENV)/.installed-test
	$(BIN)/python -W "ignore:Unable to activate pytest" -m slipcover --branch \
		--source apps,fmea_site --omit '*/migrations/*' \
		--skip-covered --missing-width 40 -m pytest -p tests.coverage_workers $(SPREAD) $(ARGS)

# Needs Node and shellcheck.
lint: $(VENV)/.installed-lint node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings
	.ci/check-scripts

format: $(VENV)/.installed-lint node_modules/.installed
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	node_modules/.bin/biome check --write --linter-enabled=false

# Needs GNU gettext.
messages: $(VENV)/.installed
	$(BIN)/fmea makemessages --locale tr --no-location --no-obsolete --no-wrap \
		--ignore tests --ignore benchmarks --ignore node_modules
	msgfmt --check -o fmea_site/locale/tr/LC_MESSAGES/django.mo \
		fmea_site/locale/tr/LC_MESSAGES/django.po

# Pins the newest versions that pyproject.toml allows, for every system and Python at once.
constraints: $(VENV)/.installed-lint
	$(BIN)/uv pip compile pyproject.toml --extra test --extra lint --universal --upgrade --quiet \
		--python $(BIN)/python --python-version 3.11 --no-header --no-annotate -o constraints.txt
	VENV=$(VENV) .ci/check-wheels

node_modules/.installed: package.json
	npm install --no-audit --no-fund
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV). The first time takes a minute."
	@$(INSTALL) -e .
	@touch $@

$(VENV)/.installed-test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e ".[test]"
	@touch $(VENV)/.installed $@

$(VENV)/.installed-lint: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e ".[test,lint]"
	@touch $(VENV)/.installed $(VENV)/.installed-test $@
