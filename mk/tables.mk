# The papers' tables and figures.

.PHONY: setup

setup: ## install the missing Debian packages for building, tests and tables; NO_INSTALL=1 only names them
	@scripts/setup.sh build test tables

all: $(BUILD)/sample-corpus

$(BUILD)/sample-corpus: $(call objects_of,tools/sample_corpus.c $(wildcard src/base/*.c))
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(ALL_LDLIBS)
