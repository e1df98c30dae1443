# lzhide-plot. Building it only copies files, so it needs no Python.

PLOT_SOURCES := $(wildcard scripts/plot/*.py) scripts/plot/help.txt
PLOT_FILES   := $(patsubst scripts/%,$(BUILD)/python/%,$(PLOT_SOURCES))

all: $(BUILD)/lzhide-plot $(PLOT_FILES)

$(BUILD)/lzhide-plot: scripts/lzhide-plot.sh src/lzhide.h | $(PLOT_FILES)
	sed 's/@VERSION@/$(VERSION)/' $< >$@
	chmod 755 $@

$(BUILD)/python/%: scripts/%
	@mkdir -p $(@D)
	cp $< $@
