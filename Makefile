# Each target sets up what it needs in .venv. Choose the Python with `make PYTHON=python3.12 ...`.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
KERNEL := linesched_cli/solver/kernel/native
INSTALL_INPUTS := pyproject.toml linesched_cli/metadata_hook.py $(wildcard $(KERNEL)/*.[ch])

.PHONY: run test lint kernel scenarios bench reference clean

run: $(VENV)/.installed
	mkdir -p out
	$(BIN)/linesched solve projects/road.yaml --time-limit 30 --tidy 2% --json out/road.json
	$(BIN)/linesched chart out/road.json --kind all -o out
	$(BIN)/linesched report out/road.json -o out/road.html

test: lint
	$(BIN)/python -m compileall -q linesched_cli benchmarks
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The C code: its format, warnings as errors, and a short search under the sanitizers. Needs gcc.
kernel: $(VENV)/.installed-dev
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)/*.[ch]
	gcc -std=c11 -O2 -Wall -Wextra -Wshadow -Wpedantic -Werror -shared -fPIC -o /dev/null $(KERNEL)/*.c
	LINESCHED_CFLAGS="-O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all" \
		CC=gcc ASAN_OPTIONS=detect_leaks=0 LD_PRELOAD="$$(gcc -print-file-name=libasan.so)" \
		$(BIN)/python -m tests.solver.exercise_kernel

scenarios: $(VENV)/.installed
	$(BIN)/linesched batch projects/scenarios --out out/scenarios --work-limit 2 --fresh \
		--junit out/scenarios/junit.xml

bench: $(VENV)/.installed-peers
	$(BIN)/python -m benchmarks $(BENCH)
	$(BIN)/python -m benchmarks.scenarios
	$(BIN)/python -m benchmarks.charts
	$(BIN)/python -m benchmarks.editing
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.page
	$(BIN)/python -m benchmarks.risk runs
	$(BIN)/python -m benchmarks.risk confidence

# The JSON Schemas and the project-file reference, from the models.
reference: $(VENV)/.installed
	$(BIN)/python -m linesched_cli.reference

clean:
	rm -rf $(VENV) out dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev,dask]'
	touch $@ $(VENV)/.installed

$(VENV)/.installed-peers: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[peers]'
	touch $@ $(VENV)/.installed
