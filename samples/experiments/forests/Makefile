# mopsolve beside other solvers on forests. `make` gives three tables, and each has a target of its own:
#   times     the time to a proof, the gap at the limit, and the peak memory
#   ratios    the peers' times over mopsolve's
#   threads   one thread against two on the long cases, and the first second's shortfall
# The published forests are left out unless DATA is given.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

# A case is FOREST-TREES-QUESTION. The question is max, min, or budget: the maximum under one linear row.
# A forest is a published one, or trained_LIBRARY_FEATURES.
published = concrete_bt-100-max concrete_bt-100-budget concrete_bt-500-max concrete_rf-10-min concrete_rf-500-max \
	redwine_bt-10-max redwine_bt-100-min redwine_bt-500-max redwine_rf-10-budget redwine_rf-100-min \
	redwine_rf-500-max
trained = xgboost_5-100-min xgboost_20-100-max xgboost_200-100-max lightgbm_5-2000-max lightgbm_20-100-min \
	lightgbm_50-100-budget lightgbm_200-100-max catboost_5-1000-min catboost_200-100-budget gbm_20-100-max \
	gbm_50-500-max forest_5-100-max
CASES = $(if $(QUICK),sample-10-max sample-10-budget,$(if $(DATA),$(published)) $(trained:%=trained_%))
LONG = $(if $(QUICK),sample-50-max,$(if $(DATA),redwine_bt-300-max redwine_bt-500-max redwine_rf-500-max) \
	trained_xgboost_20-100-max trained_xgboost_200-100-budget)
PEERS = $(if $(QUICK),,veritas highs scip) cbc
LIMIT = $(if $(QUICK),300,30)
THREADS = 2

.PHONY: times ratios threads
tables: times ratios threads
times ratios: $(CASES:%=$(OUT)/%.csv)
threads: $(LONG:%=$(OUT)/%.threads)

times threads:
	@awk 'NR == 1 || FNR > 1' $^
ratios:
	@awk -f $(here)ratios.awk $^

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

$(OUT)/%.threads: $(OUT)/%.mop | $(python_ready)
	$(run_python) $(here)threads.py $< 600 >$@
