# Each target sets up what it needs in $(VENV).
PYTHON ?= python3
VENV ?= .venv
BUILD ?= build/default
# Further settings for the build, such as -Ccmake.define.HOPDIST_OPENMP=OFF.
SETTINGS ?=
# The processes that run the tests. With 0, pytest runs them itself.
WORKERS ?= 2
# The tests to run, if not all of them.
TESTS ?=

BIN := $(abspath $(VENV))/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check --quiet
INSTALL := PATH="$(BIN):$$PATH" $(PIP) install --no-build-isolation
CPP := $(shell find csrc benchmarks -name '*.cpp' -o -name '*.hpp')
SOURCES := pyproject.toml CMakeLists.txt $(shell find csrc python -type f ! -name '*.pyc')

.PHONY: demo test lowest lint docs examples sanitize packaging bench bench-huge accuracy blocks paper clean

demo: $(VENV)/installed
	@mkdir -p build/demo
	cd build/demo && $(BIN)/hopdist sample planted --n 5000 --blocks 5 --mean-degree 12 \
		--homophily 45 --seed 1 --output graph.txt --labels-output labels.txt
	cd build/demo && $(BIN)/hopdist compare graph.txt --labels labels.txt

# The workers share the cores, so threads that wait must sleep, not spin.
test: $(VENV)/extra-test
	OMP_WAIT_POLICY=passive OPENBLAS_THREAD_TIMEOUT=4 \
		$(BIN)/python -m pytest -n $(WORKERS) --dist worksteal -p no:benchmark $(TESTS)

# The tests in an environment of their own, with each "name>=version" of pyproject.toml at that
# version. PYTHON should be the oldest that is supported, since old releases lack newer wheels.
lowest:
	@mkdir -p build/lowest
	grep -oE '"[a-z][][a-z0-9_.-]*>=[0-9.]+' pyproject.toml | sed -E 's/"|\[.*\]//g; s/>=/==/' \
		> build/lowest/versions.txt
	PIP_CONSTRAINT=$(abspath build/lowest/versions.txt) \
		$(MAKE) test VENV=build/lowest/venv BUILD=build/lowest/build

lint: $(VENV)/extra-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(CPP)

docs: $(VENV)/extra-docs
	rm -rf build/docs
	$(BIN)/python docs/site/build.py build/docs

# Rewrites the output that the manual quotes, and redraws its pictures.
examples: $(VENV)/extra-test
	$(BIN)/python -m tests.test_docs

# The tests under AddressSanitizer and UBSan. Needs GCC on Linux. Python itself leaks at exit.
sanitize: $(VENV)/extra-test
	$(INSTALL) --no-deps --upgrade --target build/sanitized -Cbuild-dir=build/sanitizing \
		-Ccmake.define.HOPDIST_SANITIZE=ON -Cinstall.strip=false .
	PYTHONPATH=$(abspath build/sanitized) ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest --capture=sys --timeout=1200 -m "not unsanitized"

# Installs a wheel, the sdist (without OpenMP) and the git repository, and runs each elsewhere.
packaging:
	PYTHON=$(PYTHON) bash tests/packaging.sh

bench: $(VENV)/extra-test
	$(BIN)/python -m benchmarks.report

bench-huge: $(VENV)/extra-test
	$(BIN)/python -m benchmarks.huge

accuracy: $(VENV)/extra-test
	$(BIN)/python -m benchmarks.accuracy

blocks: $(VENV)/extra-test
	$(BIN)/python -m benchmarks.blocks

paper: $(VENV)/extra-test
	$(BIN)/python -m benchmarks.paper build/paper

clean:
	rm -rf $(VENV) build

$(VENV)/tools:
	$(PYTHON) -m venv $(VENV)
	$(PIP) install scikit-build-core pybind11 cmake ninja
	@touch $@

$(VENV)/installed: $(VENV)/tools $(SOURCES)
	$(INSTALL) -Cbuild-dir=$(BUILD) $(SETTINGS) .
	@touch $@

$(VENV)/extra-%: $(VENV)/installed
	$(INSTALL) -Cbuild-dir=$(BUILD) $(SETTINGS) '.[$*]'
	@touch $@
