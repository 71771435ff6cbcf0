# Each target sets up all that it needs, in a virtual environment of its own.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
PIP := -m pip install --quiet --disable-pip-version-check
PYTEST := --quiet --numprocesses auto --maxprocesses 4 --dist worksteal
# The tests already fill every core.
test quick floors: export OPENBLAS_NUM_THREADS = 1
# Tests and benchmarks start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick lint collect wheel floors bench clean

demo: .venv/.product
	@sh .ci/system-packages pango
	$(BIN)/acceptance demo demo

test: .venv/.checks
	@sh .ci/system-packages pango chromium poppler
	@$(MAKE) --no-print-directory --jobs 2 lint collect
	$(BIN)/pytest $(PYTEST)

# For use between commits: all but the tests that are marked slow.
quick: lint
	@sh .ci/system-packages pango poppler
	$(BIN)/pytest $(PYTEST) -m "not slow"

lint: .venv/.checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Compiles the libraries once, on the core that mypy leaves idle. Each of pytest's workers would do it otherwise.
collect: .venv/.checks
	-@$(BIN)/pytest --collect-only >/dev/null

# The wheel, which is left in dist/, and an install from the git repository, each tried away from the checkout.
wheel:
	@PYTHON=$(PYTHON) sh .ci/system-packages venv pango
	sh .ci/check-install $(PYTHON)

# The tests again, on the oldest release of each dependency that pyproject.toml allows.
floors: .venv-floors/bin/python
	@sh .ci/system-packages pango chromium poppler
	sed -n '/^dependencies/,/^]/s/^  "\(.*\)>=\(.*\)",/\1==\2/p; s/^sign = \["\(.*\)>=\(.*\)"\]/\1==\2/p' \
		pyproject.toml > .venv-floors/floors.txt
	.venv-floors/bin/python $(PIP) --constraint .venv-floors/floors.txt --editable '.[test]'
	.venv-floors/bin/pytest $(PYTEST)

bench: .venv-bench/.peers
	@sh .ci/system-packages pango
	.venv-bench/bin/python -m benchmarks

clean:
	rm -rf .venv .venv-bench .venv-floors demo dist

.PRECIOUS: %/bin/python
%/bin/python:
	@test -n "$(PYTHON)" || { echo "Install Python 3.11 or later, or name it: make PYTHON=/path/to/python"; exit 1; }
	@PYTHON=$(PYTHON) sh .ci/system-packages venv
	$(PYTHON) -m venv $*

.venv/.product: pyproject.toml | .venv/bin/python
	$(BIN)/python $(PIP) --editable .
	@touch $@

# The pip that comes with Python 3.11 is slow to resolve so many packages.
.venv/.checks: pyproject.toml | .venv/bin/python
	$(BIN)/python $(PIP) --no-compile --upgrade pip
	$(BIN)/python $(PIP) --no-compile --editable '.[test]'
	@touch $@ .venv/.product

.venv-bench/.peers: pyproject.toml benchmarks/peers.txt | .venv-bench/bin/python
	.venv-bench/bin/python $(PIP) --editable . --requirement benchmarks/peers.txt
	@touch $@
