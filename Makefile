PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin
STUBS ?= client
PAGES ?= docs
QUICK_TESTS := tests/client/input tests/service/audit tests/service/program/rules \
	tests/service/network tests/service/checks

# The released commits, whose protos and public names every later one must keep.
COMMIT_0.1.0 := c23f4e9
COMMIT_0.2.0 := 080dfbb
COMMIT_0.3.0 := 611eade
RELEASES := 0.1.0 0.2.0 0.3.0

.PHONY: run check test test-slow lint format stubs check-stubs docs digests bench study

run: .venv/installed
	$(BIN)/spacelane solve apollo-17

# The tests start many processes, each of which might otherwise compile the source.
test: .venv/installed-dev
	$(MAKE) --no-print-directory -j 2 lint check-stubs docs
	$(BIN)/python -m compileall -q client service
	$(BIN)/pytest -q -n 2 --dist worksteal

# Between commits: the quick linters, and the tests that need no long solve and no other program.
check: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/pytest -q -n 2 --dist worksteal $(QUICK_TESTS)

test-slow: .venv/installed-dev
	$(BIN)/pip install --quiet -c constraints.txt -e '.[toolchains]'
	$(BIN)/pytest -q -m slow

bench: .venv/installed
	$(BIN)/pip install --quiet -c constraints.txt -e '.[bench]'
	$(BIN)/python benchmarks/first_drafts.py
	$(BIN)/python benchmarks/own_campaigns.py
	$(BIN)/python benchmarks/solve_times.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/load.py
	$(BIN)/python benchmarks/sweeps.py
	$(BIN)/python benchmarks/risk.py
	$(BIN)/python benchmarks/transfers.py speed

study: .venv/installed
	$(BIN)/python benchmarks/paper_study.py
	$(BIN)/python benchmarks/transfers.py windows campaign

types-%: .venv/installed-dev
	$(BIN)/mypy --platform $* --cache-dir .mypy_cache/$*

keeps-%: .venv/installed-dev build/released/%
	$(BIN)/python tests/release/public_api.py build/released/$*/client client
	$(BIN)/buf breaking proto --against build/released/$*/proto

lint: types-win32 types-darwin $(RELEASES:%=keeps-%)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/buf lint proto
	$(BIN)/buf format --diff --exit-code proto

format: .venv/installed-dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/buf format --write proto

stubs: .venv/installed-dev
	$(BIN)/python -m grpc_tools.protoc -Iproto --plugin=$(BIN)/protoc-gen-mypy \
		--python_out=$(STUBS) --mypy_out=quiet:$(STUBS) proto/spacelane/v1/*.proto
	$(BIN)/python -m grpc_tools.protoc -Iproto --plugin=$(BIN)/protoc-gen-mypy_grpc \
		--grpc_python_out=$(STUBS) --mypy_grpc_out=quiet:$(STUBS) proto/spacelane/v1/solver.proto
	$(BIN)/python -m grpc_tools.protoc -Iproto --include_source_info \
		--descriptor_set_out=$(STUBS)/spacelane/v1/scenario.binpb proto/spacelane/v1/scenario.proto
	$(BIN)/python tools/make_reference.py $(PAGES)

docs: .venv/installed-dev
	$(BIN)/zensical build --clean --strict

digests: .venv/installed-dev
	cd tests && ../$(BIN)/python -m support.digests > programs.csv

check-stubs: .venv/installed-dev
	rm -rf build/stubs && mkdir -p build/stubs
	$(MAKE) --no-print-directory stubs STUBS=build/stubs PAGES=build/stubs
	diff -r -x __init__.py -x __pycache__ build/stubs/spacelane/v1 client/spacelane/v1 \
		&& diff build/stubs/fields.md docs && diff build/stubs/cli-reference.md docs \
		&& diff build/stubs/sdk-reference.md docs \
		|| { echo "The stubs or the reference pages are out of date: run 'make stubs'."; exit 1; }

.PRECIOUS: build/released/%
build/released/%:
	rm -rf $@.part && mkdir -p $@.part
	git archive -o $@.part/tree.tar $(COMMIT_$*) client service proto
	tar -xf $@.part/tree.tar -C $@.part && mv $@.part $@

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@
