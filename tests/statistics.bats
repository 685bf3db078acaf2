#!/usr/bin/env bats
# The statistics of mopsolve --verbose, and the tuning constants.
# shellcheck disable=SC2154

load helpers

# figure STEP COLUMN: a cell of the statistics of the last `run`. The columns count from calls, which is 1.
figure() {
    awk -v step="$1" -v column="$2" '
        { name = substr($0, 11, 32); gsub(/^ +| +$/, "", name) }
        name == step { print $(NF - 5 + column); found = 1 }
        END { exit !found }' <<<"$stderr"
}

nodes() {
    sed -n 's/^mopsolve: engine [a-z]*, \([0-9]*\) nodes.*/\1/p' <<<"$stderr"
}

curved() {
    printf '%s\n' 'min' ' obj: x y z - 2 x^2 y + z^3 - y z' 'st' ' c: x y + z >= 0.7' 'bounds' \
        ' -1 <= x <= 2' ' -1 <= y <= 2' ' -1 <= z <= 2' 'end' | lp2mop
}

@test "the box search's statistics add up to a binary tree" {
    hard_forest 6 40 >m.mop
    run -0 --separate-stderr mopsolve -v --threads 1 --engine box m.mop
    [[ $stderr == *"box search: $(nodes) boxes"* ]]
    branchings=$(figure branching 1)
    [ "$branchings" -gt 10 ]
    [ $(($(nodes) + $(figure branching 2))) = $((2 * branchings + 1)) ]
    [ "$(figure "engine box, $(nodes) nodes" 2)" = $((branchings + 1)) ]
    [ "$(figure 'coordinate ascent' 4)" -ge 1 ]
}

@test "each engine reports the steps that it took, and no others" {
    hard_forest 5 12 >m.mop
    run -0 --separate-stderr mopsolve -v --engine box --dual always m.mop
    [ "$(figure 'Lagrangian bound' 1)" -ge 1 ]
    run -0 --separate-stderr mopsolve -v --engine box --dual never m.mop
    [[ $stderr != *Lagrangian* && $stderr != *RLT* ]]
    run -0 --separate-stderr mopsolve -v --engine dp m.mop
    [ "$(figure tables 4)" = 1 ]
    run -0 --separate-stderr mopsolve -v --engine cbc m.mop
    [ "$(figure 'back end' 1),$(figure 'fixed leaves' 4)" = 1,1 ]

    curved >c.mop
    run -0 --separate-stderr mopsolve -v c.mop
    [[ $stderr == *"examined $(nodes) regions"* ]]
    [ "$(figure 'RLT relaxation' 1)" -ge 1 ]
    [ "$(figure SQP 4)" -ge 1 ]
}

@test "the phases add up to the whole time, and the statistics change no answer" {
    hard_forest 8 100 >m.mop
    run -0 --separate-stderr mopsolve -v --threads 1 m.mop
    [ "$output" = "$(mopsolve --threads 1 m.mop)" ]
    read -r whole reading presolve search answer writing < <(tail -1 <<<"$stderr" | tr -cs '0-9.\n' ' ')
    close_to "$whole" "$(awk "BEGIN { print $reading + $presolve + $search + $answer + $writing }")" 0.004
    run -0 --separate-stderr mopsolve m.mop
    [ -z "$stderr" ]
}

@test "a merge, which does not search, gives no phase a negative time" {
    hard_forest 4 10 >m.mop
    mopsolve --shard 1/1 m.mop >1.shard
    run -0 --separate-stderr mopsolve -v --merge m.mop 1.shard
    [[ $(tail -1 <<<"$stderr") == *'s in all'* && $(tail -1 <<<"$stderr") != *-* ]]
}

@test "an infeasible model gets its statistics, and the error comes last" {
    hard_forest 4 10 | mopcat -e 'f >= 100' >m.mop
    run -3 --separate-stderr mopsolve -v m.mop
    [ "$(figure 'combinatorial bound on rows' 2)" = 1 ]
    [[ $(tail -1 <<<"$stderr") == *'is infeasible'* ]]
}

@test "MOP_TUNE changes the search, and not the optimum" {
    curved >c.mop
    run -0 --separate-stderr mopsolve -v c.mop
    optimum=$(column_of _objective) searches=$(figure SQP 1)
    MOP_TUNE='sqp_starts=40, rlt_rounds=3' run -0 --separate-stderr mopsolve -v c.mop
    [ "$(figure SQP 1)" -ge 40 ]
    [ "$searches" -lt 40 ]
    close_to "$(column_of _objective)" "$optimum" 1e-6
}

@test "MOP_TUNE lists the constants, whose defaults change nothing when they are set" {
    hard_forest 8 100 >m.mop
    MOP_TUNE=list run -0 mopsolve
    [[ $output == *'lns_dive  '* ]]
    defaults=$(awk '{ printf "%s=%s,", $1, $2 }' <<<"$output")
    [ "$(MOP_TUNE=$defaults mopsolve -v --threads 1 m.mop 2>&1 | grep 'box search')" = \
        "$(mopsolve -v --threads 1 m.mop 2>&1 | grep 'box search')" ]
}

@test "a wrong setting in MOP_TUNE is refused by name" {
    MOP_TUNE=lns_dve=3 refuses 2 "did you mean 'lns_dive'" mopsolve
    for setting in lns_dive lns_dive= lns_dive=0 lns_dive=1.5 lns_dive=1e99 lns_dive=nan; do
        MOP_TUNE=$setting refuses 2 'lns_dive needs a whole number from 1' mopsolve
    done
}
