PYTHON ?= python3
BIN := .venv/bin
BUILT_FROM := pyproject.toml setup.py kernel_build.py $(shell find planner/engine -name '*.py')

.PHONY: demo test lint bench

demo: .venv/installed
	$(BIN)/planner journeys --feed demo --from A --to B --k 5

test: .venv/installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench FEEDS="city.zip other.zip@2026-03-04" ROADS=City_net.tntp
bench: .venv/installed
	$(BIN)/pip install --quiet --editable ".[bench]"
	$(if $(FEEDS),$(BIN)/python -m benchmarks $(FEEDS))
	$(if $(FEEDS),$(BIN)/python -m benchmarks.server $(FEEDS))
	$(BIN)/python -m benchmarks.country
	$(BIN)/python -m benchmarks.paths $(ROADS)
	$(BIN)/python -m benchmarks.jin_table
	$(if $(ROADS),$(BIN)/python -m benchmarks.cargo $(ROADS))
	$(BIN)/python -m benchmarks.survey

# Installing again recompiles the kernels.
.venv/installed: $(BUILT_FROM)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
