# Each target makes its own environment in .venv. PYTHON must be 3.11 or later.
PYTHON ?= python3
BIN := $(if $(filter Windows_NT,$(OS)),.venv/Scripts,.venv/bin)
MODELS ?= 20000

.PHONY: demo test lint soak faults mutants bench

demo: .venv/.base
	$(BIN)/dsref demo

test: .venv/.dev
	$(BIN)/python -m pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

soak: .venv/.dev
	$(BIN)/python -m tests.tools.soak $(MODELS)
	$(BIN)/python -m tests.tools.soak $(MODELS) --directives
	$(BIN)/python -m tests.tools.soak $(MODELS) --bounds missing
	$(BIN)/python -m tests.tools.soak $(MODELS) --ties
	$(BIN)/python -m tests.tools.soak $(MODELS) --structures
	$(BIN)/python -m tests.tools.soak 2000 --prover
	$(BIN)/python -m tests.tools.soak 2000 --prover --directives

faults: .venv/.dev
	$(BIN)/python -m tests.tools.faults

mutants: .venv/.dev
	$(BIN)/python -m tests.tools.mutants

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(if $(MATERIAL),--material $(MATERIAL))

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e .
	$(BIN)/python -m compileall -q dsref native_engine cp_backend
	touch $@

.venv/.%: .venv/.base
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
