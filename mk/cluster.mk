# The launchers for Slurm and GNU parallel, and the benchmark of threads.

LAUNCHERS := slurm parallel

.PHONY: install-launchers uninstall-launchers test-slurm bench-scaling

# Links, because a launcher finds the code that it shares beside its own file.
all: $(addprefix $(BUILD)/lzhide-,$(LAUNCHERS))

$(addprefix $(BUILD)/lzhide-,$(LAUNCHERS)): $(BUILD)/lzhide-%: scripts/cluster/%.sh
	@mkdir -p $(@D)
	ln -sfr $< $@

install: install-launchers
uninstall: uninstall-launchers

install-launchers: all
	@case "$(PREFIX)" in /*) install -d "$(TO_BIN)" && for name in $(LAUNCHERS); do \
	    ln -sf ../share/lzhide/scripts/cluster/$$name.sh "$(TO_BIN)/lzhide-$$name" || exit; done; esac

uninstall-launchers:
	rm -f $(foreach name,$(LAUNCHERS),"$(TO_BIN)/lzhide-$(name)")

test-slurm: ## start one Slurm node on loopback, run sweeps on it, and stop it
	@scripts/setup.sh build slurm
	@$(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS)) all
	@BUILD='$(abspath $(BUILD))' tests/cluster/with_slurm.sh bash tests/cluster/slurm.sh

bench-scaling: all ## time a sweep of 1,000 small files on one thread and on two
	@scripts/setup.sh bench
	@BUILD='$(BUILD)' scripts/bench/scaling.sh
