# Everyday commands. Python packages go into .venv; see CONTRIBUTING.md.

MAKEFLAGS += --no-print-directory

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

C_FILES := $(shell find csrc firmware_sim examples pysrc tests \( -name '*.[ch]' -o -name '*.cpp' \) \
    -not -path 'tests/fixtures/*')
DEVICE_SOURCES := $(filter-out csrc/host/%,$(wildcard csrc/*/*.c))
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(shell find csrc firmware_sim)

.PHONY: help demo test test-slow test-c fuzz lint format bench size clean

help: ## List these commands
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "make %-9s %s\n", $$1, $$2}'

demo: $(VENV)/has-package ## Train, export, and recognise on the simulator
	$(BIN)/tinyword demo $(ARGS)

test: $(VENV)/has-test ## Run the Python tests, but for the slow ones
	$(BIN)/pytest -n 3 --dist worksteal -m 'not slow' $(ARGS)

test-slow: $(VENV)/has-test ## Run the slow ones: long emulations, fuzzers and others' builds
	$(BIN)/pytest -n 3 --dist worksteal -m slow $(ARGS)

test-c: ## Run the C tests under ASan and UBSan
	cmake -S . -B build/test-c -DTINYWORD_TESTS=ON -DTINYWORD_WERROR=ON -DCMAKE_C_FLAGS="-O1 -g"
	cmake --build build/test-c --parallel
	cd build/test-c && ctest --output-on-failure --no-tests=error

fuzz: $(VENV)/has-dev ## Fuzz the C and the Python for a few minutes, and report coverage
	PYTHONPATH=tests $(BIN)/python tests/fuzzing.py $(ARGS)
	FUZZ_EXAMPLES=500 $(BIN)/coverage run --data-file=build/fuzz/python --branch -m pytest -q \
	    tests/fuzz/test_python.py
	$(BIN)/coverage report --data-file=build/fuzz/python \
	    --include='*/_model/*.py,*/container.py,*/grammar.py,*/_device/protocol.py,*/client.py'

lint: $(VENV)/has-dev ## Check format, lint, types and compiler warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy --strict pysrc
	clang-format --dry-run --Werror $(C_FILES)
	.ci/lint-c

format: $(VENV)/has-dev ## Format all Python and C
	$(BIN)/ruff check --select I --fix
	$(BIN)/ruff format
	clang-format -i $(C_FILES)

bench: $(VENV)/has-test ## Run the benchmarks
	$(BIN)/pytest bench $(ARGS)

size: ## Show the code size of each library file on a Cortex-M0
	rm -rf build/size && mkdir -p build/size
	cd build/size && arm-none-eabi-gcc -std=c99 -Os -mcpu=cortex-m0 -mthumb \
	    -I../../csrc -c $(addprefix ../../,$(DEVICE_SOURCES))
	cd build/size && arm-none-eabi-size --totals *.o

clean: ## Remove the virtual environment and all that was built
	rm -rf $(VENV) build dist .benchmarks .hypothesis .*_cache

$(VENV)/created:
	$(PYTHON) -m venv $(VENV)
	touch $@

# Each installation includes the one before it. An edit to the C makes all three stale.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --editable

$(VENV)/has-package: $(VENV)/created $(BUILD_INPUTS)
	$(INSTALL) .
	touch $@

$(VENV)/has-test: $(VENV)/created $(BUILD_INPUTS)
	$(INSTALL) '.[test]'
	touch $@ $(VENV)/has-package

$(VENV)/has-dev: $(VENV)/created $(BUILD_INPUTS)
	$(INSTALL) '.[dev]'
	touch $@ $(VENV)/has-test $(VENV)/has-package
