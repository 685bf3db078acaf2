#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

saved() {
    gzip -dc "$FIXTURES/r/$1.nodes.csv.gz"
}

@test "randomForest, ranger and gbm evaluate as R predicts, on both sides of their thresholds" {
    fixtures_agree r
}

@test "a recipe's table is read in silence, with every feature and the levels in order" {
    for name in forest ranger-partition gbm-gaps; do
        run -0 --separate-stderr ens2mop <(saved $name)
        [ -z "$stderr" ]
        [[ $output == *'var unused real'* && $output == *': small medium large huge'* ]]
    done
}

@test "a bare table gets a warning of what it leaves open" {
    for name in forest-bare ranger-bare gbm-bare; do
        run -0 --separate-stderr ens2mop <(saved $name)
        [[ $stderr == *"no feature is a factor"*"15 digits"*recipe* ]]
    done
    [[ $stderr == *"--offset gives initF"* ]]
}

@test "a bare table of ranger is refused if it lists levels" {
    cat >t.csv <<'END'
"","nodeID","leftChild","rightChild","splitvarID","splitvarName","splitval","terminal","prediction"
"1",0,1,2,0,"colour","2,4",FALSE,NA
"2",1,NA,NA,NA,NA,NA,TRUE,"no"
"3",2,NA,NA,NA,NA,NA,TRUE,"yes"
END
    refuses 1 "t.csv:2: .*levels of a factor.*recipe" ens2mop t.csv
    sed 's/"2,4"/2.5/' t.csv | ens2mop --class no >t.mop
    [ "$(printf 'colour\n2.5\n3\n' | mopeval t.mop | column _objective | paste -sd ' ')" = "1 0" ]
    sed 's/,[^,]*$//' t.csv >survival.csv
    refuses 1 "no column 'prediction'" ens2mop survival.csv
}

@test "the rounds after gbm's best are left out, with a warning" {
    run -0 --separate-stderr ens2mop <(saved gbm-stopped)
    [[ $stderr == *"stopped early"* ]]
    [ "$(grep -c ^tree <<<"$output")" -lt 3 ]
}

@test "a table that lacks its last tree is refused" {
    for name in forest ranger-order gbm-gaps; do
        refuses 1 "has 2 trees, and says that it has 3" ens2mop <(saved $name | grep -v '^"[0-9]*",3,')
    done
}

@test "a factor's split that does not fit its levels is refused" {
    refuses 1 "no place in 'c.splits'" ens2mop <(saved gbm-gaps | grep -v '"c.splits"')
    refuses 1 "does not match" ens2mop <(saved gbm-gaps | grep -v '"black"')
    refuses 1 "'colour' is unordered" ens2mop <(saved forest | grep -v '"category.colour"')
    refuses 1 "no set of bits" ens2mop <(saved forest-many-levels | sed 's/"lot","\([0-9]*\)"/"lot","-\1"/')
    refuses 1 "distribution" ens2mop <(saved gbm-poisson | sed 's/"poisson"/"tweedie"/')
}

@test "the manual gives the very recipes that are compared with R" {
    recipes() {
        sed -n '/^ *local({/,/"nodes.csv")})$/ { s/^ *//; p; }' "$1"
    }
    [ "$(recipes "$TESTS/libraries/r_cases.R" | grep -c nodes.csv)" = 3 ]
    diff <(recipes "$TESTS/libraries/r_cases.R") <(recipes "$TESTS/../man/ens2mop.1")
}
