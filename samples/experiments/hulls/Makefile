# What mopdecomp and mopcomplete do for a MILP solver: the share of the relaxation's gap that they close, and
# the time to solve with and without them. The forests are left out unless DATA is given.
# `make chain` times the pipeline on chains of two lengths.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

# autocorrelation-LENGTH-RANGE, image-HEIGHT-WIDTH, and forest-NAME-TREES.
CASES = $(if $(QUICK),autocorrelation-10-4 image-4-4,autocorrelation-20-5 autocorrelation-30-4 \
	autocorrelation-25-6 autocorrelation-40-5 image-10-10 image-10-15 image-15-15 \
	$(if $(DATA),forest-concrete_bt-100 forest-redwine_bt-50 forest-redwine_bt-100))
SOLVERS = cbc $(if $(QUICK),,highs)
LIMIT = $(if $(QUICK),300,30)
LENGTHS = 10000 100000

tables: $(CASES:%=$(OUT)/%.csv)
	@awk 'NR == 1 || FNR > 1' $^

$(OUT)/forest-%.mop: | $(OUT)
	$(call published_forest,$(call part,1,$*),$(call part,2,$*)) >$@

$(OUT)/%.mop: $(here)generate.py | $(OUT)
	python3 $< $(subst -, ,$*) | lp2mop >$@

$(OUT)/%.plain.mps: $(OUT)/%.mop
	mop2lp $< >$@

$(OUT)/forest-%.tight.mps: $(OUT)/forest-%.mop
	mopcomplete --quiet --merge $< | mop2lp >$@

$(OUT)/%.tight.mps: $(OUT)/%.mop
	mopdecomp --quiet $< | mopcomplete --quiet | mop2lp >$@

$(OUT)/%.csv: $(OUT)/%.plain.mps $(OUT)/%.tight.mps | $(python_ready)
	$(run_python) $(here)measure.py $(OUT)/$* $(LIMIT) $(SOLVERS) >$@

.PHONY: chain
chain: $(LENGTHS:%=$(OUT)/chain-%-3.mop)
	@echo model,seconds,kilobytes
	@for model in $^; do \
		env time -f "$$model,%e,%M" sh -c 'mopdecomp -q $$0 | mopcomplete -q | mop2lp >/dev/null' $$model 2>&1; \
	done
