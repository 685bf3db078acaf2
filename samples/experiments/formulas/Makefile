# symreg beside Operon, at equal time and cores: the laws recovered, and the error on fresh rows.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

# A set is LAWS-ROWS-NOISE, where LAWS is `laws` for laws.tsv or `feynman`; or `published` for DATA's own rows.
SETS = laws-100-0 laws-100-0.01 $(if $(DATA),feynman-100-0 published)
SEARCHERS = symreg operon
LIMIT = 2
THREADS = 2

operators = add,sub,mul,div,sqrt$(if $(filter laws-%,$1),$(comma)pow$(comma)exp$(comma)log$(comma)sin$(comma)cos)
comma = ,

tables: $(foreach set,$(SETS),$(SEARCHERS:%=$(OUT)/$(set)/%.results))
	@$(run_python) $(here)summary.py $^

$(OUT)/laws-%/formulas.tsv: $(here)laws.tsv
	python3 $(here)laws.py $< $(@D) $(subst -, ,$*)

$(OUT)/feynman-%/formulas.tsv:
	python3 $(here)laws.py $(DATA)/feynman/formulas.tsv $(@D) $(subst -, ,$*)

$(OUT)/published/formulas.tsv:
	mkdir -p $(@D) && cp $(DATA)/feynman/*.csv $(@D) && cp $(DATA)/feynman/formulas.tsv $@

.SECONDEXPANSION:
$(OUT)/%.results: $$(@D)/formulas.tsv | $(python_ready)
	$(run_python) $(here)measure.py $(*F) $(@D) $(call operators,$(*D)) $(LIMIT) $(THREADS) >$@
