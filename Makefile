PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
TEST_PACKAGES := git libportaudio2 pulseaudio libasound2-plugins libhamlib-utils postgresql \
	flite espeak-ng asterisk-core-sounds-en-wav codec2-examples ffmpeg pulseaudio-utils chromium \
	systemd libreoffice-writer-nogui

.PHONY: demo quick quick-tests test lint lint-js install bench-tools test-packages

demo: install
	$(BIN)/boxalarm demo

install: .venv/installed

# The Python lint, and the tests that need no model, browser, server or Debian package.
quick: .venv/installed-quick
	$(MAKE) --jobs 2 --output-sync=target lint quick-tests

quick-tests:
	$(BIN)/pytest --quiet --quick --numprocesses 2

test: .venv/installed-dev test-packages node_modules/.package-lock.json
	$(BIN)/pytest --quiet --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-quick
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The console's files are served as they are written, so these only check them.
lint-js: node_modules/.package-lock.json
	node_modules/.bin/biome lint --error-on-warnings
	node_modules/.bin/tsc

bench-tools: .venv/installed-dev test-packages
	command -v npm >/dev/null || scripts/debian-packages npm # it fetches Kokoro's voices
	$(INSTALL) --editable '.[dev,bench]'

# After pip, which may need apt too, and apt runs one at a time.
test-packages: | $(BIN)/pip
	scripts/debian-packages $(TEST_PACKAGES)

# After the other Debian packages, for the same reason.
node_modules/.package-lock.json: package-lock.json | test-packages
	command -v npm >/dev/null || scripts/debian-packages npm
	npm ci --ignore-scripts --no-audit --no-fund

$(BIN)/pip:
	$(PYTHON) -c 'import ensurepip' 2>/dev/null || scripts/debian-packages python3 python3-venv
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

.venv/installed-quick: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[quick]'
	touch $@ .venv/installed

.venv/installed-dev: .venv/installed-quick
	$(INSTALL) --editable '.[dev]'
	touch $@
