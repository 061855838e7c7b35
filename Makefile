# Each target sets up what it needs in .venv. BIN=<folder> uses another environment's tools as is.
PYTHON ?= python3
BIN ?= .venv/bin
OWN_VENV := $(filter .venv/bin,$(BIN))
ready = $(if $(OWN_VENV),$(addprefix .venv/.ready-,$(1)))
# cython-lint looks for pycodestyle on the path.
export PATH := $(abspath $(BIN)):$(PATH)

KERNELS := $(wildcard csrc/*.[ch] csrc/*/*.[ch])
BINDINGS := $(wildcard setcode/_native/*.pyx setcode/_native/*.px[di])
C_TESTS := $(wildcard tests/c/*.c)
C_FLAGS := -std=c11 -Icsrc -Wall -Wextra -Wshadow -Wvla -Werror
EMULATE := -DSC_EMULATE_VPCLMUL -Wno-psabi
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: demo test lint format native test-c test-cross test-install test-lowest
.PHONY: test-free-threaded bench bench-quick clean
.SECONDARY:

demo: native
	$(BIN)/setcode demo

test: $(call ready,extras test) native
	$(BIN)/python -m pytest -q

lint: $(call ready,extras lint)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/cython-lint setcode/_native
	$(BIN)/clang-format --dry-run --Werror $(KERNELS) $(wildcard tests/c/*.[ch])
	$(CC) $(C_FLAGS) -fsyntax-only $(filter %.c,$(KERNELS))

format: $(call ready,lint)
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format -q .
	$(BIN)/clang-format -i $(KERNELS) $(wildcard tests/c/*.[ch])

native: $(call ready,package) build/.compiled

build/.compiled: setup.py $(KERNELS) $(BINDINGS) | $(call ready,package)
	@# Installing the package has just compiled it, the first time.
	test $@ -nt $(firstword $(shell ls -t $^)) || $(BIN)/python setup.py -q build_ext --inplace
	@mkdir -p build && touch $@

test-install: $(call ready,lint)
	.ci/install $(BIN)/python

test-lowest:
	PYTHON=$(PYTHON) .ci/versions lowest

test-free-threaded:
	.ci/versions free-threaded

# ONLY="test_blocks.py peers" reruns those files and parts of the sweep, and keeps the other results.
BENCH_FILES := $(if $(ONLY),$(addprefix benchmarks/,$(notdir $(filter %.py,$(ONLY)))),\
	$(wildcard benchmarks/test_*.py))
BENCH_PYTEST := $(BIN)/python -m pytest -q --benchmark-quiet $(BENCH_FILES)
BENCH_SWEEP := $(BIN)/python -m benchmarks.sweep $(if $(ONLY),--only $(filter-out %.py,$(ONLY)))

bench: $(call ready,extras test bench) native
	@# As an install does, so that no timed command compiles Python as it starts.
	$(BIN)/python -m compileall -q setcode
	$(if $(strip $(BENCH_FILES)),$(BENCH_PYTEST) --targets-json=benchmarks/results/targets.json)
	$(BENCH_SWEEP)

bench-quick: $(call ready,extras test bench) native
	rm -rf build/bench
	$(BIN)/python -m pytest -q --benchmark-quiet $(wildcard benchmarks/test_*.py) --quick \
		--targets-json=build/bench/targets.json
	$(BIN)/python -m benchmarks.sweep --quick

clean:
	rm -rf build dist *.egg-info setcode/_native/*.so

# The kernels' own tests: here under ASan and UBSan, and on the other architecture under qemu.
OTHER := $(if $(filter x86_64,$(shell uname -m)),aarch64,x86_64)
QEMU := qemu-$(OTHER) -cpu max

test-c: $(C_TESTS:tests/c/%.c=build/sanitized/%)
	set -e; for program in $^; do $$program; done

test-cross: $(C_TESTS:tests/c/%.c=build/$(OTHER)/%)
	set -e; for program in $^; do $(QEMU) $$program; done

# A test links its own part's objects, and takes from the archive what those need of other parts.
objects = $(patsubst %.c,build/$(1)/objects/%.o,$(wildcard $(2)))

define C_TEST_RULES
build/$(1)/objects/%.o: %.c
	@mkdir -p $$(@D)
	$(2) $$(C_FLAGS) $$(EMULATE) -MMD -MP -c $$< -o $$@

build/$(1)/kernels.a: $(call objects,$(1),csrc/*.c csrc/*/*.c)
	rm -f $$@ && $(3) qcs $$@ $$^

$(C_TESTS:tests/c/%.c=build/$(1)/%): build/$(1)/%: build/$(1)/objects/tests/c/%.o build/$(1)/kernels.a
	$(2) $$< $$(call objects,$(1),csrc/$$*/*.c) build/$(1)/kernels.a -lm -o $$@

-include $(wildcard build/$(1)/objects/*/*.d build/$(1)/objects/*/*/*.d)
endef

$(eval $(call C_TEST_RULES,sanitized,$(CC) -O2 -g $(SANITIZE),$(AR)))
$(eval $(call C_TEST_RULES,$(OTHER),$(OTHER)-linux-gnu-gcc -O3 -static,$(OTHER)-linux-gnu-ar))

.venv/.ready-build: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q "pip>=25.1"
	$(BIN)/python -m pip install -q --group build
	@touch $@

.venv/.ready-package: .venv/.ready-build
	$(BIN)/python -m pip install -q --no-build-isolation -e .
	@mkdir -p build && touch $@ build/.compiled

LIST_EXTRAS := import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
	print(*sum(project["optional-dependencies"].values(), []), sep="\n")

# Installing ".[pool,dask]" would compile everything again.
.venv/.ready-extras: .venv/.ready-build
	$(BIN)/python -c '$(LIST_EXTRAS)' > .venv/extras.txt
	$(BIN)/python -m pip install -q -r .venv/extras.txt
	@touch $@

.venv/.ready-%: .venv/.ready-build
	$(BIN)/python -m pip install -q --group $*
	@touch $@
