PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run test lint messages constraints

# make run ARGS="--host --port 8080"
run: $(VENV)/.installed
	@$(BIN)/fmea serve --demo $(ARGS)

test: $(VENV)/.installed-test
	$(BIN)/pytest -n auto --dist loadfile $(ARGS)

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings

# Needs GNU gettext.
messages: $(VENV)/.installed
	$(BIN)/fmea makemessages --locale tr --no-location --no-obsolete --no-wrap \
		--ignore tests --ignore benchmarks
	msgfmt --check -o fmea_site/locale/tr/LC_MESSAGES/django.mo \
		fmea_site/locale/tr/LC_MESSAGES/django.po

# Pins the newest versions that pyproject.toml allows. Run it on the oldest supported Python.
constraints:
	$(PYTHON) -m venv --clear $(VENV)/fresh
	$(VENV)/fresh/bin/python -m pip install --quiet ".[test,lint]"
	$(VENV)/fresh/bin/python -m pip freeze --exclude fmea > constraints.txt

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
