# Redoes every comparison of mop-bench(7), and draws the pictures: `make -j DATA=...`, or `make -j QUICK=1`.
# The tables go to OUT/NAME.txt. An interrupted run resumes. Leave out -j when the times matter.
include $(dir $(lastword $(MAKEFILE_LIST)))common.mk

# Two of them are nothing without Python's libraries, which QUICK does not install.
EXPERIMENTS = decisions forests hulls products shards transport $(if $(QUICK),,formulas sizes) pictures

tables: $(EXPERIMENTS:%=$(OUT)/%.txt)
	@tail -n +1 $^

# Only an experiment's own makefile knows what is left to do. It is asked again for its tables in order.
experiment = $(MAKE) -s -f $(here)$*/Makefile OUT=$(OUT)/$* $(extra)
.PHONY: ask
$(OUT)/%.txt: ask | $(OUT) $(python_ready)
	+$(experiment) >/dev/null
	+$(experiment) -j1 2>/dev/null >$@

$(OUT)/times.csv: $(OUT)/forests.txt
	+$(MAKE) -s -f $(here)forests/Makefile OUT=$(OUT)/forests times >$@

$(OUT)/pictures.txt: private extra = TIMES=$(OUT)/times.csv
$(OUT)/pictures.txt: $(OUT)/times.csv
