# The papers' tables and figures.

.PHONY: setup

setup: ## install the missing Debian packages for building, tests and tables; NO_INSTALL=1 only names them
	@scripts/setup.sh build test tables
