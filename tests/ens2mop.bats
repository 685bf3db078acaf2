#!/usr/bin/env bats
# The options of ens2mop. Each format has a file of its own.

load helpers

STRENGTH=$SAMPLES/concrete/strength.json

stairs() {
    node_table >stairs.csv <<'END'
1,1,2,3,1,1.2,0
1,2,0,0,0,0,10
1,3,4,5,1,1.8,0
1,4,0,0,0,0,30
1,5,0,0,0,0,20
2,1,0,0,0,0,2
END
}

best() {
    ens2mop "$@" | mopsolve | column _objective
}

@test "trees are averaged, summed, offset and counted" {
    stairs
    [ "$(best stairs.csv)" = 16 ]
    [ "$(best --minimize stairs.csv)" = 6 ]
    [ "$(best --sum --offset 0.5 stairs.csv)" = 32.5 ]
    [ "$(best --trees 1 stairs.csv)" = 30 ]
}

@test "bounds, fixing and integrality drop the leaves that they rule out" {
    stairs
    for restriction in '--bound x1=1.8:' '--bound x1=:1.2' '--fix x1=7' '--integer x1'; do
        # shellcheck disable=SC2086
        ens2mop --trees 1 $restriction stairs.csv >m.mop
        echo "$(mopsolve m.mop | column _objective)/$(grep -c leaf m.mop)"
    done >found
    [ "$(xargs <found)" = '30/2 10/1 20/1 20/2' ]
}

@test "a bounded model has the same values within its bounds" {
    ens2mop "$STRENGTH" | mopeval - "$SAMPLES/concrete/mixes.csv" | awk -F, 'NR == 1 || ($4 <= 170 && $6 == 28)' >inside.csv
    ens2mop --bound water=:170 --fix age=28 "$STRENGTH" | mopeval - inside.csv | cmp - inside.csv
    number_holds "$(wc -l <inside.csv) > 10"
}

@test "--bounds-from takes each column's range, and a stated bound takes its place" {
    run -0 bash -c "ens2mop --bounds-from '$SAMPLES/concrete/mixes.csv' --bound age=1:365 '$STRENGTH' | mopinfo --variables"
    [ "$(column_of upper | head -1)" = "$(column cement <"$SAMPLES/concrete/mixes.csv" | sort -g | tail -1)" ]
    [[ ${lines[6]} == age,real,1,365,* ]]
}

@test "a misspelt feature, a malformed bound and an empty range are refused" {
    refuses 2 "did you mean 'water'" ens2mop --bound watr=1:2 "$STRENGTH"
    refuses 2 'water=3' ens2mop --bound water=3 "$STRENGTH"
    refuses 3 "infeasible: 'water'" ens2mop --bound water=3:2 "$STRENGTH"
}

@test "the output and the features can be named" {
    stairs
    run -0 bash -c 'ens2mop --name yield --features dose stairs.csv'
    [[ $output == *'maximize yield'* && $output == *'var dose '* ]]
}
