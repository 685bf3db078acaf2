# The tools that do not search, at a usual size and at ten times that. `make` gives two tables:
#   load    ens2mop beside XGBoost's own reader
#   scale   ens2mop, mop2lp and mopeval on a LightGBM model, the last beside the library's predict
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

tables: $(OUT)/load.csv $(OUT)/scale.csv
	@cat $^

$(OUT)/%.csv: $(here)%.py | $(OUT) $(python_ready)
	$(run_python) $< >$@
