#!/usr/bin/env bats

load helpers

@test "the sizes of a model are counted" {
    mopinfo --format json "$FIXTURES/mop/version-1.mop" | jq -e '.[0] | .sense == "maximize" and .variables == 6 and
        .real == 3 and .integer == 1 and .category == 2 and .unused == 1 and .derived == 1 and .outputs == 3 and
        .constraints == 2 and .trees == 3 and .partitions == 1 and .loose_blocks == 1 and .faces == 12'
}

@test "the faces of a real model are its leaves" {
    leaves=$(jq '[.learner.gradient_booster.model.trees[].left_children[] | select(. == -1)] | length' \
        "$SAMPLES/concrete/strength.json")
    [ "$(ens2mop "$SAMPLES/concrete/strength.json" | mopinfo | column faces)" = "$leaves" ]
}

@test "variables and blocks are listed" {
    run -0 mopinfo --variables "$FIXTURES/mop/version-1.mop"
    [ "${lines[1]}" = dose,real,0,10,4,3,yes, ]
    [ "${lines[4]}" = 'route,category,,,3,2,no,oral|by drip|?' ]
    run -0 mopinfo --blocks "$FIXTURES/mop/version-1.mop"
    [ "${lines[1]}" = '1,tree,3,2,2,no,effect|cost' ]
}
