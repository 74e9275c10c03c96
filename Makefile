# Each target sets up what it needs in .venv.
PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
PINS := tools/pins.txt
REVEAL := .venv/reveal/node_modules/reveal.js

# Notebooks and tests run side by side, one to a core.
export OPENBLAS_NUM_THREADS := 1

.PHONY: book kit homework marks quick test test-site refresh worksheets prices record bench coverage forecasts pin clean
.PRECIOUS: .venv/.ready-%

book: .venv/.ready-book
	rm -rf _build
	$(BIN)/jupyter-book build . -W -n --keep-going

# Adds slides, handouts and homework to the site. It builds the site first if that is stale.
kit: .venv/.ready-kit $(REVEAL) _build/html/index.html
	$(BIN)/python -m tools.kit

homework: .venv/.ready-kit
	$(BIN)/python -m tools.homework.homework "$(or $(CLASS),$(error name the class list: make homework CLASS=class.csv))" "$(or $(COURSE),course)"

# CLASS=class.csv takes a newer class list. LIMIT=300 allows a student's cell more seconds.
marks: .venv/.ready-kit
	$(BIN)/python -m tools.homework.marks "$(or $(COURSE),course)" $(if $(CLASS),--class-list "$(CLASS)") $(if $(LIMIT),--limit "$(LIMIT)")

# About a minute: no notebook, browser or long simulation.
quick: .venv/.ready-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow and not site"

test: quick
	$(BIN)/pytest -n auto --dist loadfile --nbval --nbval-current-env chapters tests -m "slow and not site"

# Tries what `make kit` left, and JupyterLab, in Chromium; and marks the homework.
test-site: .venv/.ready-test
	$(BIN)/pytest -n auto -m site tests

# NOTEBOOKS=chapters/name.ipynb runs just that one.
refresh: .venv/.ready-book
	$(BIN)/python -m tools.notebooks $(NOTEBOOKS)
	$(BIN)/python -m tools.records.scorecard
	$(BIN)/python -m tools.worksheets.worksheets

worksheets: .venv/.ready-book
	$(BIN)/python -m tools.worksheets.worksheets

# Downloads the papers' prices. MIRROR=address takes the place of GitHub's for raw files.
prices: .venv/.ready-prices
	$(BIN)/python data/get_prices.py $(if $(MIRROR),--mirror "$(MIRROR)")

record: .venv/.ready-book
	$(BIN)/python -m tools.records.record $(if $(PRICES),"$(PRICES)")

bench: .venv/.ready-test .venv/.ready-bench
	$(BIN)/python benchmarks/run.py

coverage: .venv/.ready-book
	$(BIN)/python benchmarks/coverage_study.py

# PRICES=folder adds the backtests on prices that cannot be shipped.
forecasts: .venv/.ready-book
	$(BIN)/python benchmarks/forecast_study.py $(if $(PRICES),--folder "$(PRICES)")

# Needs uv. Add UPGRADE=--upgrade to move the pins. Binder gets those that a notebook needs.
COMPILE := uv pip compile -q pyproject.toml --python-version 3.11 --no-annotate --custom-compile-command "make pin"
pin:
	$(COMPILE) --extra test --universal $(UPGRADE) -o $(PINS)
	$(COMPILE) --extra bootstrap --extra garch --extra prices --python-platform linux -c $(PINS) > binder/requirements.txt
	echo "-e ." >> binder/requirements.txt

clean:
	rm -rf _build .venv

_build/html/index.html: $(wildcard chapters/*.* chapters/_static/*)
	$(MAKE) book

$(REVEAL):
	@command -v npm >/dev/null || { echo "The slides need npm, to fetch reveal.js. Install Node.js."; exit 1; }
	npm install --silent --no-audit --no-fund --ignore-scripts --prefix .venv/reveal reveal.js@6.0.2

.venv/.ready-%: $(PINS) pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c $(PINS) -e ".[$*]"
	touch $@
