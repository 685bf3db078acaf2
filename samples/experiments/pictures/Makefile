# Pictures, by gnuplot. Each script says what it draws from, so it serves for your own results too.
# KIND is svg, png or pdf. TIMES is a table from `make times` in ../forests; without it there is no
# performance profile.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

KIND = svg
TIMES =
MODEL = $(OUT)/$(if $(QUICK),sample-50-max,trained_xgboost_20-100-max).mop
concrete = $(experiments)../concrete

draw = GNUPLOT_LIB=$(here) gnuplot -c $(filter %.gp,$^) $@ $(filter-out %.gp,$^)

tables: $(patsubst %,$(OUT)/%.$(KIND),$(if $(TIMES),performance) trace features formula)
	@printf '%s\n' $^

$(OUT)/performance.$(KIND): $(here)performance.gp $(TIMES) | $(OUT)
	$(draw)

$(OUT)/trace.$(KIND): $(here)trace.gp $(OUT)/trace.csv
	$(draw)

$(OUT)/features.$(KIND): $(here)features.gp $(OUT)/sweep.csv
	$(draw)

$(OUT)/formula.$(KIND): $(here)formula.gp $(OUT)/front.csv $(OUT)/fit.csv
	$(draw) strength

$(OUT)/%-max.mop: | $(OUT)
	$(MAKE) -f $(experiments)forests/Makefile OUT=$(OUT) $@

$(OUT)/trace.csv: $(MODEL)
	mopsolve --trace $@ $< >/dev/null

$(OUT)/sweep.csv: | $(OUT)
	ens2mop --bounds-from $(concrete)/mixes.csv -o $(OUT)/strength.mop $(concrete)/strength.json
	mopsolve $(OUT)/strength.mop | mopeval --sweep -o $@ $(OUT)/strength.mop

$(OUT)/front.csv: | $(OUT)
	symreg $(if $(QUICK),--method exact --max-size 3,--time-limit 10) -o $@ $(concrete)/mixes.csv

$(OUT)/fit.csv: $(OUT)/front.csv
	symreg --eval "$$(sed -n '2s/,.*//p' $<)" -o $@ $(concrete)/mixes.csv
