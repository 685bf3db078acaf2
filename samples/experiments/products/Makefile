# Continuous products, and leaves with terms. `make` gives four tables, and each has a target of its own:
#   solvers      mopsolve beside SCIP on polynomial programs
#   linking      the share of the first relaxation's gap that linking closes
#   partitions   forests with linear leaves over their own boxes, and over the grids that refine those
#   leaves       the test error of multilinear leaves and of constant ones
# The programs are those in DATA whose names end in ENDING; without DATA they are random ones like them.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

ENDING =
# m or p (with powers), variables, degree, constraints, percent of the monomials, and copy.
PROGRAMS = $(if $(QUICK),m_5_3_1_100_1 p_4_3_1_60_1,$(if $(DATA), \
	$(patsubst $(DATA)/mult/%.pip.gz,%,$(wildcard $(DATA)/mult/*$(ENDING).pip.gz)), \
	m_10_3_2_100_1 m_10_4_2_100_1 m_15_3_3_50_1 p_10_3_2_75_1 p_10_4_2_25_1))
# TABLE-DEPTH-TREES. At depth 4, the grids of diabetes have more corners than moprelax writes.
FORESTS = $(if $(QUICK),concrete-2-2,$(foreach shape,concrete-2 concrete-3 concrete-4 diabetes-2 diabetes-3, \
	$(shape)-5 $(shape)-10 $(shape)-20))
FUNCTIONS = $(if $(QUICK),1,1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
ROWS = $(if $(QUICK),100,2000)
PEERS = $(if $(QUICK),,scip)
SOLVER = $(if $(QUICK),cbc,highs)
LIMIT = $(if $(QUICK),300,60)

.PHONY: solvers linking partitions leaves
tables: solvers linking partitions leaves
solvers: $(PROGRAMS:%=$(OUT)/%.solvers.csv)
linking: $(PROGRAMS:%=$(OUT)/%.linking.csv)
partitions: $(FORESTS:%=$(OUT)/%.partitions.csv)
leaves: $(FUNCTIONS:%=$(OUT)/%.leaves.csv)

solvers linking:
	@awk 'NR == 1 || FNR > 1' $^ | awk -f $(here)$@.awk
partitions leaves:
	@awk 'NR == 1 || FNR > 1' $^

$(OUT)/%.pip: $(here)generate.py | $(OUT)
	$(if $(and $(DATA),$(if $(QUICK),,yes)),gzip -dc $(DATA)/mult/$*.pip.gz,python3 $< program $*) >$@

$(OUT)/%.mop: $(OUT)/%.pip
	lp2mop $< >$@

$(OUT)/%.solvers.csv: $(OUT)/%.pip $(OUT)/%.mop | $(python_ready)
	$(run_python) $(here)measure.py solvers $(OUT)/$* $(LIMIT) $(PEERS) >$@

$(OUT)/%.linking.csv: $(OUT)/%.mop | $(python_ready)
	$(run_python) $(here)measure.py linking $(OUT)/$* $(LIMIT) $(SOLVER) >$@

$(OUT)/concrete.table: $(experiments)../concrete/mixes.csv | $(OUT)
	cp $< $@

$(OUT)/diabetes.table: $(here)generate.py | $(OUT) $(python_ready)
	$(run_python) $< diabetes >$@

.SECONDEXPANSION:
$(OUT)/%.partitions.csv: $(OUT)/$$(call part,1,$$*).table | $(python_ready)
	mltree --leaves linear --depth $(call part,2,$*) --trees $(call part,3,$*) $< >$(OUT)/$*.mop
	$(run_python) $(here)measure.py partitions $(OUT)/$* $(LIMIT) $(SOLVER) >$@

$(OUT)/%.leaves.csv: $(here)leaves.py | $(OUT)
	python3 $< $* $(ROWS) >$@
