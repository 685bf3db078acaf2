# mopsolve beside HiGHS and SCIP on models with constraints and copies. `make` gives three tables, and each has a
# target of its own:
#   times    the time to a proof, and which export a peer did better on
#   ratios   the peers' times over mopsolve's
#   growth   time and memory for ever more copies of a classifier under one budget
# The cases are the models in DATA/decisions, but for the wide forests; without DATA they are two generated ones.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

given = $(filter-out wide-%,$(patsubst $(DATA)/decisions/%.mop.gz,%,$(wildcard $(DATA)/decisions/*.mop.gz)))
CASES = $(if $(and $(DATA),$(if $(QUICK),,yes)),$(given),awards-12 shops-3)
COPIES = $(if $(QUICK),10 100,250 2500 25000)
PEERS = $(if $(QUICK),cbc,highs scip)
LIMIT = $(if $(QUICK),300,10)
THREADS = 2

.PHONY: times ratios growth
tables: times ratios growth
times ratios: $(CASES:%=$(OUT)/%.csv)
growth: $(COPIES:%=$(OUT)/awards-%.growth)

times growth:
	@awk 'NR == 1 || FNR > 1' $^
ratios:
	@awk -v shortest=0 -f $(experiments)forests/ratios.awk $^

$(OUT)/%.mop: $(DATA)/decisions/%.mop.gz | $(OUT)
	gzip -dc $< >$@

$(OUT)/%.mop: $(here)generate.py | $(OUT)
	python3 $< $(subst -, ,$*) >$@

$(OUT)/%.csv: $(OUT)/%.mop | $(python_ready)
	$(run_python) $(here)measure.py $< $(LIMIT) $(THREADS) $(PEERS) >$@

$(OUT)/%.growth: $(OUT)/%.mop | $(python_ready)
	$(run_python) $(here)growth.py $< $(THREADS) >$@
