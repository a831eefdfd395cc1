PYTHON ?= python3
BIN := .venv/bin
BUILT_FROM := pyproject.toml setup.py $(shell find kernel_build planner/engine -name '*.py')

.PHONY: demo test test-slow test-debug lint docs bench

demo: .venv/runtime
	$(BIN)/planner journeys --feed demo --from A --to B --k 5

test: .venv/installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

test-slow: .venv/installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 -m slow

# The engine's tests on a debug build. The next target to run restores the usual build.
test-debug: .venv/installed
	rm -f .venv/installed .venv/runtime
	PLANNER_DEBUG_BUILD=1 $(BIN)/pip install --quiet --no-deps --editable .
	$(BIN)/pytest tests/engine tests/journeys/test_brute_force.py tests/networks tests/cargo tests/streets

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/runtime
	$(BIN)/python -m docs.make_options

# make bench FEEDS="city.zip other.zip@2026-03-04" ROADS=City_net.tntp
bench: .venv/installed
	$(BIN)/pip install --quiet --editable ".[bench]"
	$(if $(FEEDS),$(BIN)/python -m benchmarks $(FEEDS))
	$(if $(FEEDS),$(BIN)/python -m benchmarks.server $(FEEDS))
	$(if $(FEEDS),$(BIN)/python -m benchmarks.motis $(FEEDS))
	$(BIN)/python -m benchmarks.country
	$(BIN)/python -m benchmarks.paths $(ROADS)
	$(BIN)/python -m benchmarks.jin_table
	$(if $(ROADS),$(BIN)/python -m benchmarks.cargo $(ROADS))
	$(BIN)/python -m benchmarks.survey

# Installing again recompiles the kernels whose source has changed.
.venv/runtime: $(BUILT_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed: $(BUILT_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@ .venv/runtime

$(BIN)/pip:
	$(PYTHON) -m venv .venv
