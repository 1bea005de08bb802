# `make demo` and `make test` do all of the set-up on a fresh clone. They need only Python 3.11+ and make.
PYTHON ?= python3
VENV ?= .venv
OLDEST_VENV ?= build/minimums
GPU_VENV ?= build/gpu
BIN = $(VENV)/bin
NEED_DISPLAY = from wavefield.graphics.drawing.context import has_display; raise SystemExit(not has_display())

.PHONY: demo test test-minimums test-gpu lint docs gallery benchmark flume

demo: $(VENV)/.base
	@sh tools/system-libraries.sh
	@$(BIN)/python -c '$(NEED_DISPLAY)' && $(BIN)/wavefield view && exit; \
	echo "There is no window to draw in, so here is a video:"; $(BIN)/wavefield render -o "$$PWD/demo.mp4"

test: $(VENV)/.test
	-@sh tools/system-libraries.sh --tests
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

# The tests again, in an environment of their own that has each dependency at the oldest version allowed.
test-minimums:
	$(MAKE) test VENV=$(OLDEST_VENV) PINS=$(OLDEST_VENV)/minimums.txt

# Compiles every kernel for two GPUs, which takes XLA's GPU compiler but no card. See docs/gpu.md.
test-gpu:
	$(MAKE) $(GPU_VENV)/.gpu VENV=$(GPU_VENV)
	$(GPU_VENV)/bin/python -m pytest --confcutdir tests/gpu -p no:cacheprovider tests/gpu

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The manual as a site. A broken link or anchor is an error.
docs: $(VENV)/.docs
	$(BIN)/python tools/reference.py
	$(BIN)/sphinx-build --quiet --fail-on-warning --nitpicky --fresh-env --conf-dir docs . build/docs
	@echo "Open build/docs/index.html"

# The manual's pictures, from the commands that it shows. PICTURES="ocean pile" makes only those.
gallery: $(VENV)/.base
	@sh tools/system-libraries.sh
	$(BIN)/python tools/gallery.py $(PICTURES)

benchmark: $(VENV)/.dev
	@sh tools/system-libraries.sh
	$(BIN)/python -m benchmarks $(PARTS)

# Drives OpenFOAM's interFoam with a sampled wave, in build/flume, and compares the result with that wave.
flume: $(VENV)/.base
	@command -v interFoam >/dev/null || { echo "interFoam is not on the PATH; install OpenFOAM (Debian: apt install openfoam)"; exit 1; }
	rm -rf build/flume && mkdir -p build && cp -R demos/flume/case build/flume
	PATH="$(abspath $(BIN)):$$PATH" sh build/flume/Allrun
	$(BIN)/python demos/flume/compare.py build/flume

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed; run make with PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh tools/system-libraries.sh --venv
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --no-compile -e .
	@touch $@

$(VENV)/.gpu: pyproject.toml tests/gpu/requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --no-compile -e . -r tests/gpu/requirements.txt
	@touch $@

# These are compiled as they are installed: tests start many interpreters, which may be told not to cache bytecode.
$(VENV)/.test $(VENV)/.dev $(VENV)/.docs: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(if $(PINS),$(BIN)/python tools/minimum_versions.py >$(PINS))
	$(BIN)/python -m pip install --quiet $(if $(PINS),--constraint $(PINS)) -e ".[$*]"
	@touch $@ $(VENV)/.base
