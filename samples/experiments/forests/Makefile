# mopsolve beside MILP solvers on forests: the time to a proof, the gap at the limit, and the peak memory.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

# A case is FOREST-TREES-QUESTION. The question is max, min, or budget: the maximum under one linear row.
CASES = $(if $(QUICK),sample-10-max sample-10-budget,concrete_bt-100-max concrete_bt-100-budget \
	concrete_bt-500-max concrete_rf-10-max concrete_rf-500-max redwine_bt-100-max redwine_rf-10-max \
	redwine_rf-500-max)
PEERS = cbc
LIMIT = $(if $(QUICK),300,30)
THREADS = 2

tables: $(CASES:%=$(OUT)/%.csv)
	@awk 'NR == 1 || FNR > 1' $^

$(OUT)/sample-%-max.mop: | $(OUT)
	ens2mop --trees $* $(experiments)../concrete/strength.json >$@

$(OUT)/trained_%-max.mop: | $(OUT) $(python_ready)
	$(run_python) $(here)train.py $(subst -, ,$(subst _, ,$*)) | ens2mop --quiet >$@

$(OUT)/%-max.mop: | $(OUT)
	$(call published_forest,$(call part,1,$*),$(call part,2,$*)) >$@

$(OUT)/%-min.mop: $(OUT)/%-max.mop
	mopcat --worst $< >$@

$(OUT)/%-budget.mop: $(OUT)/%-max.mop
	$(run_python) $(here)budget.py $< >$@

$(OUT)/%.csv: $(OUT)/%.mop | $(python_ready)
	$(run_python) $(here)measure.py $< $(LIMIT) $(THREADS) $(PEERS) >$@
