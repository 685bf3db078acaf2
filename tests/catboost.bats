#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

SAVED=$FIXTURES/catboost

# edit NAME FILTER: the fixture after a jq filter.
edit() {
    zcat "$SAVED/$1.json.gz" | jq "$2"
}

# damaged PATTERN NAME FILTER
damaged() {
    edit "$2" "$3" >bad.json
    refuses 1 "^ens2mop: bad.json.*$1" ens2mop bad.json
}

# stump [FILTER]: 2 if `dose` is above 0.671, and else 1. The file names no loss.
stump() {
    jq -n '{features_info: {float_features: [{feature_id: "dose", flat_feature_index: 0, borders: [0.671]}]},
        oblivious_trees: [{splits: [{split_index: 0}], leaf_values: [1, 2]}]} | '"${1:-.}"
}

# at_doses DOSE... < JSON: the model's values, on one line.
at_doses() {
    ens2mop >m.mop
    printf '%s\n' dose "$@" | mopeval m.mop | column _objective | xargs
}

@test "models saved by CatBoost evaluate as it predicts" {
    fixtures_agree catboost
}

@test "the saved counters combine categories, borders and one-hot tests" {
    edit counters-combined '[.features_info.ctrs[].elements | map(.combination_element)] |
        any(.[1] == "cat_feature_value"), any(index("float_feature")), any(index("cat_feature_exact_value"))' >found
    [ "$(xargs <found)" = "true true true" ]
}

@test "the order of the keys changes nothing" {
    edit counters-combined 'walk(if type == "object" then to_entries | reverse | from_entries else . end)' >m.json
    ens2mop m.json >m.mop
    ens2mop "$SAVED/counters-combined.json.gz" | cmp - m.mop
}

@test "0.671 is not above the single-precision border 0.671" {
    [ "$(stump | at_doses 0.671 0.67100003 0.6710001)" = "1 1 2" ]
}

@test "a missing value is high only under AsTrue, and only if training had some" {
    feature='.features_info.float_features[0]'
    [ "$(stump "$feature += {has_nans: true, nan_value_treatment: \"AsTrue\"}" | at_doses NaN)" = 2 ]
    [ "$(stump "$feature += {has_nans: false, nan_value_treatment: \"AsTrue\"}" | at_doses NaN)" = 1 ]
    [ "$(stump "$feature += {has_nans: true, nan_value_treatment: \"AsFalse\"}" | at_doses NaN)" = 1 ]
}

@test "the scale multiplies the trees and not the bias, however that is written" {
    [ "$(stump '.scale_and_bias = [-2, [10]]' | at_doses 0 1)" = "8 6" ]
    [ "$(stump '.scale_and_bias = [-2, 10]' | at_doses 0 1)" = "8 6" ]
    [ "$(stump '.scale_and_bias = [-2, null]' | at_doses 0 1)" = "-2 -4" ]
}

@test "a file without a loss says that it gives the raw score" {
    stump >m.json
    run -0 --separate-stderr ens2mop m.json
    [[ $stderr == *"raw score; --link"* ]]
}

@test "an optimum beyond a border is beyond it in single precision" {
    stump | ens2mop >m.mop
    run -0 mopsolve m.mop
    [ "$(column_of _objective)" = 2 ]
    number_holds "$(column_of dose) > 0.67100003"
}

@test "a counter's table tells which names belong to its column, and no category may be missing" {
    ens2mop "$SAVED/counters-combined.json.gz" >m.mop
    grep -Fx 'var site category other : 0 north red south' m.mop
}

@test "a one-hot column may take the categories that no split names" {
    stump '.features_info = {
        categorical_features: [{feature_id: "a", flat_feature_index: 0, values: [-1]},
                               {feature_id: "b", flat_feature_index: 1, values: [7]}],
        cat_features_hash: [{hash: 4294967295, value: "on"}, {hash: 7, value: "big"}, {hash: 8, value: "off"}]}' >m.json
    run -0 --separate-stderr ens2mop --minimize --bound a=on,off m.json -o m.mop
    [[ $stderr == *"names belong to 'a'"*--bound* ]]
    run -0 mopsolve m.mop
    [ "$(column_of a) $(column_of _objective)" = "off 1" ]
}

@test "classes go by their names" {
    refuses 2 "'high', 'low', 'mid'; choose with --class" ens2mop "$SAVED/classes.json.gz"
}

@test "categories without names are refused, with the way to save them" {
    damaged "categories of '[a-z]+'.*pool=POOL" one-hot 'del(.features_info.cat_features_hash)'
    damaged "categories of '[a-z]+'.*pool=POOL" counters 'del(.features_info.cat_features_hash)'
    damaged "categories of 'site'.*pool=POOL" counters-combined \
        'del(.features_info.cat_features_hash[] | select(.value == "south"))'
}

@test "counters over too many combinations are refused, with advice" {
    damaged "max_ctr_complexity=1" counters \
        '.features_info.ctrs[].elements += [range(30) | {float_feature_index: 0, border: .}]'
}

@test "damaged models are refused" {
    damaged "wrong number of leaf values" symmetric '.oblivious_trees[1].leaf_values |= .[1:]'
    damaged "more than 30 splits" symmetric '.oblivious_trees[0].splits = [range(64) | {split_index: 0}]'
    damaged "split_index 999" symmetric '.oblivious_trees[0].splits[0].split_index = 999'
    damaged "text and embedding" symmetric '.oblivious_trees[0].splits[0].split_type = "EstimatedFeature"'
    damaged "two features have the index 0" symmetric '.features_info.float_features[1].flat_feature_index = 0'
    damaged "no trees" symmetric '.oblivious_trees = null'
    damaged "2 biases for 3 outputs" classes '.scale_and_bias[1] = [0, 0]'
    damaged "neither a value" depthwise 'del(.trees[0].left)'
    damaged "counter 0 lacks" counters 'del(.ctr_data)'
    damaged "counter 0 lacks" counters '.features_info.ctrs[0].elements[0].cat_feature_index = 9'
    damaged "differ in their number of counts" counters '.ctr_data[].hash_map |= .[:-1]'
}

@test "a file that is cut off anywhere says so" {
    zcat "$SAVED/counters.json.gz" >whole
    size=$(wc -c <whole)
    for length in $(seq 40 $((size / 12)) $((size - 3))); do
        head -c "$length" whole >short
        refuses 1 "^ens2mop: short:.*cut off" ens2mop short
    done
}

@test "the binary format is named, with the way to JSON" {
    printf 'CBM1(\031\0\0' >model.cbm
    refuses 1 'CatBoost model in its binary format.*format="json"' ens2mop model.cbm
}
