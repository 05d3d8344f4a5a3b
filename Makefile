PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --logger catastrophes --cores $(CORES)
UV_INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode

.PHONY: reproduce quick report prune discussion publish publish-discussion install test test-deployment test-conda verify validate hindcast benchmark lint docs lock

reproduce: install
	$(SNAKEMAKE) $(ARGS)

quick: install
	$(SNAKEMAKE) --configfile config/quick.yaml

report: reproduce
	$(SNAKEMAKE) --report report.html $(ARGS)

prune: install
	$(SNAKEMAKE) prune $(ARGS)

# The studies that the paper's Discussion proposes.
discussion: install
	for name in growth-laws fishery rivals bet-hedging; do \
		$(SNAKEMAKE) --configfile config/$$name.yaml $(ARGS) || exit; \
	done
	$(BIN)/python docs/discussion_figures.py

# Replace the committed tables and figures with those of the paper's own config.
publish: install
	$(SNAKEMAKE)
	rm -f results/published/*.* figures/published/*.*
	cp config/config.yaml results/tables/*.csv results/published/
	cp figures/*.png figures/*.pdf figures/published/

publish-discussion: discussion
	rm -rf results/published/discussion figures/published/discussion
	cp -r runs/discussion/tables results/published/discussion
	cp -r runs/discussion/figures figures/published/discussion

install: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet $$(grep -o '^uv==[^ ]*' requirements.txt)
	$(UV_INSTALL) --require-hashes -r requirements.txt
	$(UV_INSTALL) --no-deps --editable .
	$(BIN)/python -m compileall -q scripts/catastrophes
	touch $@

test: install
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --dist worksteal

test-deployment: install
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --dist worksteal -m deployment

# One process, as the tests share their environments.
test-conda: install
	OMP_NUM_THREADS=1 $(BIN)/pytest -m conda --durations 0 --durations-min 1

verify: install
	$(BIN)/pytest --numprocesses auto -m slow -rP

validate: install
	$(BIN)/python validation/run.py

hindcast: install
	$(BIN)/python validation/hindcast.py "$(COUNTS)"

benchmark: install
	$(UV_INSTALL) --group benchmark --constraint requirements.txt
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/workflow.py
	$(BIN)/python benchmarks/risk.py
	$(BIN)/python benchmarks/growth.py
	$(BIN)/python benchmarks/equations.py $(BIN)/python
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/fits.py $(PYTHON_WITH_PYPOMP)

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

docs: install
	$(BIN)/python docs/refresh.py
	dot -Tsvg docs/rules.dot -o docs/rules.svg

lock: install
	$(BIN)/uv pip compile pyproject.toml --extra cluster --group dev --universal --generate-hashes \
		--python-version 3.11 --fork-strategy fewest --no-header --quiet -o requirements.txt
