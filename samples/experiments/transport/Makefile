# Every formulation on multi-commodity transportation problems with a forest on each arc: the gap of its
# relaxation, and the time that CBC takes. It fails if two methods disagree, or the relaxations are out of order.
include $(dir $(lastword $(MAKEFILE_LIST)))../common.mk

# A shape is commodities-depth-trees. Larger ones, such as 2-4-3, need a longer LIMIT.
SHAPES = $(if $(QUICK),2-3-1 1-4-2,2-3-1 2-3-3 2-4-1)
SEEDS = $(if $(QUICK),1,1 2)
METHODS = hull flow split mc dcc dlog separate mopsolve
LIMIT = $(if $(QUICK),300,60)

instances = $(foreach shape,$(SHAPES),$(SEEDS:%=$(OUT)/$(shape)-%))
arcs = $(foreach source,1 2 3 4 5,s$(source)d1 s$(source)d2)

tables: $(instances:%=%/results.csv)
	@awk -F, -f $(here)tables.awk $^

$(OUT)/%/model.mop: $(here)generate.py
	python3 $< $(@D) $(subst -, ,$*)
	for arc in $(arcs); do ens2mop --minimize -o $(@D)/$$arc.mop $(@D)/$$arc.csv || exit; done
	lp2mop $(@D)/network.lp | \
		mopcat --sum-objectives -o $@ $(foreach arc,$(arcs),--prefix $(arc). $(@D)/$(arc).mop) -

$(OUT)/%/results.csv: $(OUT)/%/model.mop
	$(here)measure.sh $* $< $(LIMIT) $(METHODS) >$@
