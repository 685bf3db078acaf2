#!/usr/bin/env bats
# All experiments are run once, at their quick setting.
# shellcheck disable=SC2030,SC2031

load helpers

experiments() {
    MAKEFLAGS='' make -s -j2 -f "$SAMPLES/experiments/Makefile" QUICK=1 OUT="$BATS_FILE_TMPDIR"
}

setup_file() {
    experiments >"$BATS_FILE_TMPDIR/all"
}

# table EXPERIMENT HEADING: the experiment's table that has this column. Headings have no numbers.
table() {
    awk -F, -v name="$2" '!/,[-0-9>]/ { wanted = index("," $0 ",", "," name ",") } wanted' "$BATS_FILE_TMPDIR/$1.txt"
}

@test "a second run resumes, and measures nothing again" {
    [ "$(experiments)" = "$(cat "$BATS_FILE_TMPDIR/all")" ]
}

@test "completion closes the whole gap on narrow polynomials" {
    [ "$(column gap_closed_percent <"$BATS_FILE_TMPDIR/hulls.txt" | xargs)" = "100 100" ]
}

@test "mopsolve and CBC agree on forests, and so do one thread and two" {
    [ "$(table forests gap_percent | column gap_percent | xargs)" = "0 0 0 0" ]
    [ "$(table forests speedup | column first_second_percent)" = 0.00 ]
}

@test "mopsolve and CBC agree on sums of probabilities and on revenues, which only the presolved export has" {
    [ "$(table decisions export | column export | xargs)" = 'presolved presolved' ]
    [ "$(table decisions megabytes | column seconds | grep -c '^[0-9]')" = 2 ]
}

@test "the ratios leave out quick cases, and count a time-out at its limit" {
    printf '%s\n' a,mopsolve,0.5 a,highs,'>8' a,scip,2 b,mopsolve,0.001 b,highs,0.01 b,scip,0.016 \
        c,mopsolve,'>8' c,highs,4 c,scip,'>8' >times.csv
    run -0 awk -f "$SAMPLES/experiments/forests/ratios.awk" times.csv
    [ "${lines[*]:1}" = 'highs,2,3,0.5,2,1 milp,2,1,0.5,3,1 scip,2,2,1.0,2,0' ]
}

@test "linking closes the gap, and multilinear leaves fit a product" {
    [[ $(cat "$BATS_FILE_TMPDIR/products.txt") == *mopsolve,2,2,* ]]
    grep -qx m3,1,1,0,100.0 "$BATS_FILE_TMPDIR/products.txt"
    grep -q ^concrete-2-2,8,12, "$BATS_FILE_TMPDIR/products.txt"
    leaves=$BATS_FILE_TMPDIR/products/1.leaves.csv
    number_holds "$(column continuous <"$leaves") < $(column constant <"$leaves") / 5"
}

@test "shards agree with one run, for a forest and for a formula" {
    [ "$(column shards <"$BATS_FILE_TMPDIR/shards.txt" | xargs)" = '2 2' ]
}

@test "each picture names what it shows" {
    cd "$BATS_FILE_TMPDIR/pictures"
    grep -q '>cbc<' performance.svg
    grep -q '>best point<' trace.svg
    grep -q '>plasticizer<' features.svg
    grep -q '>recommended<' formula.svg
}

# cell ROW COLUMN: from the first table in the output of the last `run`.
cell() {
    sed -n '2,/^$/p' <<<"$output" | grep -e '^C-D-T' -e "^$1 " | tr -s ' ' , | column "$2"
}

@test "the transportation experiment has one optimum, and the hull has the least gap" {
    run -0 cat "$BATS_FILE_TMPDIR/transport.txt"
    [[ $(tail -n 2 <<<"$output") != *'('* ]]
    for formulation in mc dcc dlog; do
        [ "$(cell 2-3-1 $formulation)" = 1.00 ]
        number_holds "$(cell 1-4-2 $formulation) > 1.1"
    done
    number_holds "$(cell 2-3-1 split) > 1.1 && $(cell 1-4-2 split) > 1.1"
}

@test "the transportation experiment fails where two methods disagree, or a relaxation beats the hull" {
    tables() {
        printf '%s\n' 2-3-2-1,hull,8,10,0 "$1" | awk -F, -f "$SAMPLES/experiments/transport/tables.awk"
    }
    run -0 tables 2-3-2-1,mc,7,10,0
    [ "$(cell 2-3-2 mc)" = 1.50 ]
    run -1 tables 2-3-2-1,mc,7,9.9,0
    run -1 tables 2-3-2-1,mc,9,10,0
    run -1 tables 2-3-2-1,flow,7,10,0
}
