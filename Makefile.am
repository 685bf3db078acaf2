AM_CPPFLAGS = -include config.h -I$(srcdir)/lib $(CBC_CFLAGS)

# Fused multiply-adds would make results differ between processors.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off $(WERROR) -Wall -Wextra -Wpedantic -Wshadow -Wconversion \
	-Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla -Wno-missing-field-initializers

bin_PROGRAMS = \
	bin/ens2mop \
	bin/lp2mop \
	bin/mltree \
	bin/mop2ens \
	bin/mop2lp \
	bin/mopcat \
	bin/mopcomplete \
	bin/mopdecomp \
	bin/mopeval \
	bin/mopinfo \
	bin/moppresolve \
	bin/moprelax \
	bin/mopsolve \
	bin/sol2csv \
	bin/sr2minlp \
	bin/symreg
python_scripts = bin/sklearn2ens
dist_bin_SCRIPTS = $(python_scripts)
LDADD = lib/libmop.a
bin_mltree_LDADD = $(LDADD) $(CHOLMOD_LIBS)
ARFLAGS = cr

noinst_LIBRARIES = lib/libmop.a
lib_libmop_a_SOURCES =
EXTRA_DIST = bootstrap .clang-format .clang-tidy .ruff.toml

# bash-completion loads the file that is named like the command.
completiondir = $(datadir)/bash-completion/completions
EXTRA_DIST += bin/completion.bash

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	for tool in $(notdir $(bin_PROGRAMS)); do \
		$(INSTALL_DATA) $(srcdir)/bin/completion.bash '$(DESTDIR)$(completiondir)'/$$tool || exit; \
	done

uninstall-local:
	rm -f $(foreach tool,$(notdir $(bin_PROGRAMS)),'$(DESTDIR)$(completiondir)/$(tool)')

# What the samples leave when they are run in place.
dist-hook:
	chmod -R u+w $(distdir)
	find $(distdir)/samples $(distdir)/tests -type d \( -name out -o -name venv -o -name __pycache__ \) -prune -exec rm -rf {} +

# The recipe for venv-NAME/ready: a Python environment with the requirements that are its prerequisites.
make_venv = $(AM_V_GEN)python3 -m venv $(@D) && \
	$(@D)/bin/pip install --quiet --disable-pip-version-check $(addprefix -r ,$^) && touch $@

distclean-local:
	rm -rf venv-* .tidy

include lib/base/local.am
include lib/io/local.am
include lib/table/local.am
include lib/cli/local.am
include lib/model/local.am
include lib/formats/local.am
include lib/compose/local.am
include lib/inspect/local.am
include lib/convex/local.am
include lib/backend/local.am
include lib/presolve/local.am
include lib/milp/local.am
include lib/relax/local.am
include lib/search/local.am
include lib/solve/local.am
include lib/fit/local.am
include lib/symreg/local.am
include tests/local.am
include tests/fuzz/local.am
include tests/libraries/local.am
include tests/lint/local.am
include tests/solvers/local.am
include samples/local.am
include man/local.am
