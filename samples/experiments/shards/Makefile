# The work of all shards together, against that of one run on one thread. RUNNER is parallel or slurm.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

# A case is `formula`, for an exact search; or a case of the forests experiment.
CASES = $(if $(QUICK),sample-50-max,trained_xgboost_20-100-max $(if $(DATA),redwine_bt-500-max)) formula
COUNTS = $(if $(QUICK),2,2 8 64)
RUNNER = parallel

formula_search = symreg --method exact --max-size $(if $(QUICK),3,7) --ignore ash --ignore slag \
	--ignore plasticizer $(OUT)/mixes.csv
search = $(if $(filter formula,$1),$(formula_search),mopsolve $(OUT)/$1.mop)

tables: $(CASES:%=$(OUT)/%.$(RUNNER).csv)
	@awk 'NR == 1 || FNR > 1' $^

$(OUT)/%.mop: | $(OUT)
	$(MAKE) -f $(experiments)forests/Makefile OUT=$(OUT) $@

$(OUT)/mixes.csv: $(experiments)../concrete/mixes.csv | $(OUT)
	head -n 31 $< >$@

.SECONDEXPANSION:
$(OUT)/%.$(RUNNER).csv: $$(if $$(filter formula,$$*),$(OUT)/mixes.csv,$(OUT)/$$*.mop)
	$(here)measure.sh $(experiments)../cluster/$(RUNNER).sh $(OUT)/$*.$(RUNNER) '$(COUNTS)' $(call search,$*) >$@
