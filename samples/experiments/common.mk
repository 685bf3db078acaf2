# What the experiments share. They need the tools and cbc on the path. Each result is a file of its own under
# OUT, so an interrupted run resumes. Except in formulas/ and sizes/, `make QUICK=1` takes a few seconds, and
# needs no Python package.

experiments := $(dir $(lastword $(MAKEFILE_LIST)))
here := $(dir $(firstword $(MAKEFILE_LIST)))
OUT = out

# The folder that holds decisions/, forests/, feynman/ and mult/; mop-bench(7) says where they come from.
DATA =

# Give PYTHON to use an environment of your own.
PYTHON = $(if $(QUICK),python3,$(experiments)venv/bin/python)
python_ready = $(if $(filter $(experiments)venv/%,$(PYTHON)),$(experiments)venv/ready)
MAKEFLAGS += --no-print-directory
run_python = PYTHONPATH=$(experiments) PYTHONDONTWRITEBYTECODE=1 $(PYTHON)

# $(call part,N,a-b-c): the Nth word of a name.
part = $(word $1,$(subst -, ,$2))

.PHONY: tables clean
.DELETE_ON_ERROR:
.SECONDARY:

tables:

$(OUT):
	mkdir -p $@

clean:
	rm -rf $(OUT)

$(experiments)venv/ready: $(experiments)requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

# $(call published_forest,NAME,TREES): the command that reads the first trees of a forest in DATA.
published_forest = ens2mop --trees $2 $(DATA)/forests/$1.csv.gz \
	$$(awk '$$1 == "$1" && $$NF != "-" { print "--sum --offset", $$NF }' $(DATA)/forests/forests.tsv)
