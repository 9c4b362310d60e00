PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test test-lowest lint bench docs arm

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name it like this: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check -c constraints.txt -e '.[dev]'
	$(BIN)/python -m compileall -q analysis config daq drivers report stability tui
	touch $@

demo: install
	$(BIN)/incline demo

test: install
	$(BIN)/pytest -n auto --dist worksteal

# The lowest versions that pyproject.toml allows. These tests use every library at least once.
LOWEST_TESTS ?= tests/test_install.py tests/formats tests/test_tutorial.py \
	tests/daq/link/test_samples.py tests/drivers/test_published_frames.py tests/hulls/test_meshes.py \
	tests/report/test_for_the_surveyor.py
.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) .ci/lowest_versions.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		-c .venv-lowest/constraints.txt -e '.[test]'
	touch $@

test-lowest: .venv-lowest/installed
	.venv-lowest/bin/pytest $(LOWEST_TESTS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m tests.benchmarks

arm: install
	hardware/run_on_arm.sh

docs: install
	$(BIN)/python -m docs.make_plan_reference
	$(BIN)/python -m docs.pictures.make_screens
	$(BIN)/python -m docs.pictures.make_pages
	$(BIN)/python -m docs.pictures.make_report
