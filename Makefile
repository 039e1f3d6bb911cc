PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

DENO := DENO_NO_UPDATE_CHECK=1 $(BIN)/deno

LOW := .venv/lowest
LOW_BIN := $(LOW)/$(notdir $(BIN))

.PHONY: demo test mutants lowest chromium

demo: .venv/installed
	$(BIN)/soffit check examples/beam.toml

test: .venv/installed-test chromium lowest
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(DENO) lint
	$(DENO) fmt --check
	$(DENO) check src/soffit/web/static/page.js
	$(BIN)/pytest

# Changes each constant and comparison in codes/ in turn, to see that a test notices. It is too slow for CI.
mutants: .venv/installed-test
	$(BIN)/python tools/mutants.py

# The lower bounds in pyproject.toml must work.
lowest: $(LOW)/installed
	$(LOW_BIN)/soffit check examples/beam.toml >/dev/null
	rm -f $(LOW)/floor.xlsx
	$(LOW_BIN)/soffit new $(LOW)/floor.xlsx
	$(LOW_BIN)/soffit check $(LOW)/floor.xlsx --out $(LOW)/checked.xlsx >/dev/null
	$(LOW_BIN)/soffit report examples/beam.toml --out $(LOW)/beam.pdf
	$(LOW_BIN)/soffit report examples/beam.toml --out $(LOW)/beam.dxf
	$(LOW_BIN)/python -c "import soffit.web.server, xlrd"

$(LOW)/installed: pyproject.toml | .venv/pyvenv.cfg
	$(PYTHON) -m venv $(LOW)
	$(BIN)/python tools/lowest.py > $(LOW)/pins.txt
	$(LOW_BIN)/python -m pip install --quiet --constraint $(LOW)/pins.txt --editable .
	touch $@

# The page's tests drive a real browser, and are never skipped.
chromium:
	@if [ -z "$$CHROMIUM" ] && ! { command -v chromium || command -v chromium-browser; } >/dev/null; then \
		if [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
			apt-get update -qq && apt-get install -y -qq chromium; \
		else \
			echo "The tests need Chromium: install it (Debian: sudo apt-get install chromium), or set CHROMIUM to its path."; \
			exit 1; \
		fi; \
	fi

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@
