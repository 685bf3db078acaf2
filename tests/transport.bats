#!/usr/bin/env bats

load helpers

# cell ROW COLUMN: from the first table in the output of the last `run`.
cell() {
    sed -n '2,/^$/p' <<<"$output" | grep -e '^C-D-T' -e "^$1 " | tr -s ' ' , | column "$2"
}

@test "the transportation experiment has one optimum, and the hull has the least gap" {
    command -v python3 >/dev/null || skip "there is no python3"
    MAKEFLAGS='' run -0 make --no-print-directory -s -f "$SAMPLES/experiments/transport/Makefile" QUICK=1
    [[ $(tail -n 2 <<<"$output") != *'('* ]]
    for formulation in mc dcc dlog; do
        [ "$(cell 2-3-1 $formulation)" = 1.00 ]
        number_holds "$(cell 1-4-2 $formulation) > 1.1"
    done
    number_holds "$(cell 2-3-1 split) > 1.1 && $(cell 1-4-2 split) > 1.1"
}

@test "the experiment fails where two methods disagree, or a relaxation beats the hull" {
    tables() {
        printf '%s\n' 2-3-2-1,hull,8,10,0 "$1" | awk -F, -f "$SAMPLES/experiments/transport/tables.awk"
    }
    run -0 tables 2-3-2-1,mc,7,10,0
    [ "$(cell 2-3-2 mc)" = 1.50 ]
    run -1 tables 2-3-2-1,mc,7,9.9,0
    run -1 tables 2-3-2-1,mc,9,10,0
    run -1 tables 2-3-2-1,flow,7,10,0
}
