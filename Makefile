# make            build the libraries and the command that `make install` installs
# make demo       build, then compile and run a Fortran program
# make test       run every test; `make test-rust` and `make test-python` run a part, with ARGS
# make test-aarch64, test-windows, test-macos, test-compilers
#                 test for other platforms and with old compilers; see docs/platforms.md
# make dist       build archives and wheels for people without Rust, and try each
# make bench      time the library beside its peers; ARGS=--help lists the options
# make install    install under PREFIX (and DESTDIR); `make uninstall` removes it again
# make headers    regenerate the headers and the other files that are made from the Rust source

PREFIX ?= /usr/local
LIBRARIES ?= denseqp denseqp_ilp64
COMMANDS ?= denseqp
CARGO ?= cargo
ifeq ($(origin FC),default)
FC = gfortran
endif

# The system that the libraries are for. Any other than these two is taken to be like Linux.
PLATFORM := $(or $(CARGO_BUILD_TARGET),$(shell uname -s))
ifneq ($(findstring darwin,$(PLATFORM))$(findstring Darwin,$(PLATFORM)),)
SYSTEM := macos
else ifneq ($(findstring windows,$(PLATFORM))$(findstring _NT,$(PLATFORM)),)
SYSTEM := windows
EXE := .exe
export CARGO_BUILD_TARGET ?= x86_64-pc-windows-gnu
else
SYSTEM := linux
endif

PROFILE ?= release
TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
PROFILE_DIR := $(CARGO_BUILD_TARGET:%=%/)$(PROFILE:dev=debug)
DIST ?= $(TARGET_DIR)/dist/$(PROFILE_DIR)
BUILT := $(TARGET_DIR)/$(PROFILE_DIR)
ARCHIVE ?= $(BUILT)/libdenseqp.a
ILP64_DIR ?= $(TARGET_DIR)/ilp64
ILP64_ARCHIVE := $(ILP64_DIR)/$(PROFILE_DIR)/libdenseqp.a
SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
export PROGRAMS := $(COMMANDS:%=$(BUILT)/%$(EXE))

export CC FC AR PREFIX DESTDIR SYSTEM
export VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The number in the SONAME, which changes only if a released symbol does.
export ABI := 0

.PHONY: all demo test test-rust test-python test-tools bench dist headers install uninstall
.DELETE_ON_ERROR:

all: $(LIBRARIES:%=$(DIST)/lib%.a) $(DIST)/libdenseqp_sol.a $(PROGRAMS)

demo: $(BUILT)/libdenseqp.a
	@scripts/require.sh gfortran
	@mkdir -p $(TARGET_DIR)/demo
	cd $(TARGET_DIR)/demo && $(FC) -fsyntax-only $(CURDIR)/include/denseqp-nag/nag_library.f90
	cd $(TARGET_DIR)/demo && $(FC) -o demo $(CURDIR)/fortran_examples/e04nff.f90 \
	    -L$(BUILT) -Wl,-rpath,$(BUILT) -ldenseqp
	PATH="$(BUILT):$$PATH" $(TARGET_DIR)/demo/demo

test:
	$(MAKE) test-rust ARGS=
	$(MAKE) test-python

BUILD_TOOLS := $(TARGET_DIR)/build-tools
CHECKED_TEST = BUILD_TOOLS=$(BUILD_TOOLS)/bin $(CARGO) test --release --config tests/checked.toml --target-dir $(TARGET_DIR)/checked

# The tests that compile programs run on Linux alone.
# The unit tests compile the library once more, and are too short to repay optimizing it.
test-rust: $(if $(filter linux,$(SYSTEM)),test-tools) | $(TARGET_DIR)/checked/release
ifeq ($(ARGS),)
	$(CHECKED_TEST) --lib --config profile.release.package.denseqp.opt-level=0
	$(CHECKED_TEST) --test '*'
	$(CHECKED_TEST) --doc
else
	$(CHECKED_TEST) $(ARGS)
endif

# The tests start from a copy of the release build, for its compiled dependencies. In that build's
# own folder, their library would take the place of the released one.
$(TARGET_DIR)/checked/release:
	$(CARGO) build --release
	mkdir -p $(@D) && cp -pR $(TARGET_DIR)/release $(@D)

export DENSEQP_TOOLS ?= $(TARGET_DIR)/tools
OTHER_TESTS := test-aarch64 test-windows test-macos test-compilers
.PHONY: $(OTHER_TESTS)
$(OTHER_TESTS): test-%: test-tools | $(TARGET_DIR)/checked/release
	TARGET_DIR=$(TARGET_DIR) scripts/cross/test.sh $* env $(CHECKED_TEST)

dist:
	TARGET_DIR=$(TARGET_DIR) scripts/cross/dist.sh $(ARGS)

test-python:
	@scripts/require.sh python3-venv git gfortran pkg-config
	scripts/wheel.sh $(TARGET_DIR)/python-venv -r python/tests/requirements.txt
	$(TARGET_DIR)/python-venv/bin/pytest $(ARGS)

test-tools: $(BUILD_TOOLS)/bin/f2py
	@scripts/require.sh gfortran g++ pkg-config cmake valgrind eigen mpi
	@{ command -v flang-new-19 || command -v flang-new; } >/dev/null || \
	    echo 'Without flang, the Fortran tests use gfortran alone.'

$(BUILD_TOOLS)/bin/f2py: tests/programs/requirements.txt
	@scripts/require.sh python3-venv python3-dev
	python3 -m venv $(BUILD_TOOLS)
	$(BUILD_TOOLS)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

bench: $(BUILT)/libdenseqp.a
	@scripts/require.sh g++ python3-venv >&2
	@python3 benches/run.py $(ARGS)

headers:
	DENSEQP_REGENERATE=1 $(CARGO) test --test programs --test api is_current

install: all
	scripts/install.sh install $(DIST) $(LIBRARIES)

uninstall:
	scripts/install.sh uninstall $(DIST) $(LIBRARIES)

# With the sources as prerequisites, `sudo make install` after `make` needs no cargo.
$(BUILT)/libdenseqp.a: $(SOURCES)
	$(CARGO) build --profile $(PROFILE)
	@touch $@

$(BUILT)/denseqp$(EXE): $(SOURCES) $(shell find command/Cargo.toml command/src files -type f) | $(ARCHIVE)
	$(CARGO) build --profile $(PROFILE) --package denseqp-command
	@touch $@

# Only the result goes to a folder of its own; the compiled dependencies are shared.
$(ILP64_ARCHIVE): $(SOURCES)
	CARGO_BUILD_BUILD_DIR=$(TARGET_DIR) $(CARGO) rustc --profile $(PROFILE) --lib --features ilp64 \
	    --crate-type staticlib --target-dir $(ILP64_DIR)
	@touch $@

LINKING := $(addprefix scripts/,link.sh files.sh elf_archives.sh exports.txt)

$(DIST)/libdenseqp.a: $(ARCHIVE) $(LINKING)
	scripts/link.sh $< $(DIST) denseqp

$(DIST)/libdenseqp_ilp64.a: $(ILP64_ARCHIVE) $(LINKING)
	scripts/link.sh $< $(DIST) denseqp_ilp64

$(DIST)/libdenseqp_sol.a: include/denseqp_sol.c include/denseqp_sol.h scripts/sol_archive.sh
	scripts/sol_archive.sh $< $@
