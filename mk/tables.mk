# The papers' tables and figures.

.PHONY: setup tables tables-check

all: $(BUILD)/sample-corpus

$(BUILD)/sample-corpus: $(call objects_of,tools/sample_corpus.c $(wildcard src/base/*.c))
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(ALL_LDLIBS)

setup: ## install the missing Debian packages; NO_INSTALL=1 only names them
	@scripts/setup.sh build test tables

tables: ## set up, and write results/ and paper-figures/; takes CORPORA=DIR, NO_TIMING=1, RESUME=1
	@scripts/setup.sh build tables
	@$(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS)) \
	    $(BUILD)/lzhide $(BUILD)/sample-corpus
	@BUILD='$(BUILD)' scripts/tables.sh

# Figures are left out: their bytes depend on the versions of gnuplot and the fonts.
tables-check: ## after `make tables`: fail if results/ differs from what is committed, timing aside
	@stale=$$(git status --porcelain --untracked-files=all -- results ':!results/timing') || exit 2; \
	for table in results/*.csv; do \
	    name=$$(basename "$$table" .csv); \
	    [ "$$name" = comparison ] || [ -e "experiments/$$name.ini" ] || \
	        stale="$$stale $$table (no experiment writes it)"; \
	done; \
	[ -z "$$stale" ] || { printf 'stale results; run make tables and commit:\n%s\n' "$$stale" >&2; exit 2; }
