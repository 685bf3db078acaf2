#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

# stump INPUT OUTPUT [NAME=ITEMS...]: a node that gives 1 up to 0.671 and else 2, with these attributes changed.
stump() {
    local IFS=';' attributes=(n_targets=1 'nodes_treeids=0 0 0' 'nodes_nodeids=0 1 2' 'nodes_featureids=0 0 0'
        'nodes_modes=BRANCH_LEQ LEAF LEAF' 'nodes_values=0.671 0.0 0.0' 'nodes_truenodeids=1 0 0'
        'nodes_falsenodeids=2 0 0' 'target_treeids=0 0' 'target_nodeids=1 2' 'target_ids=0 0'
        'target_weights=1.0 2.0' "${@:3}")
    echo "TreeEnsembleRegressor;$1;$2;${attributes[*]}"
}

# graph NODE...: saves m.onnx. Its input is of floats, or of the element type $TYPE.
graph() {
    printf %b "$(printf '%s\n' "$@" | awk -v type="${TYPE:-1}" -f "$TESTS/onnx.awk")" >m.onnx
}

# scores X...: the predictions of m.onnx at these values, on one line.
scores() {
    ens2mop m.onnx >m.mop
    printf '%s\n' x0 "$@" | mopeval m.mop | column _objective | xargs
}

# refused PATTERN NODE...
refused() {
    graph "${@:2}"
    refuses 1 "^ens2mop: m.onnx: .*$1" ens2mop m.onnx
}

@test "saved models evaluate as onnxruntime predicted" {
    fixtures_agree onnx
}

@test "0.671 meets the float threshold 0.671 as a float, and not as a double" {
    graph "$(stump X Y 'nodes_modes=BRANCH_LT LEAF LEAF')"
    [ "$(scores 0.67099995 0.671)" = "1 2" ]
    TYPE=11 graph "$(stump X Y 'nodes_modes=BRANCH_LT LEAF LEAF')"
    [ "$(scores 0.671 0.67100001)" = "1 2" ]
}

@test "an optimum on the open side of a threshold stays there when rounded to a float" {
    graph "$(stump X Y)"
    ens2mop --bound x0=0:0.6710001 m.onnx >m.mop
    run -0 mopsolve m.mop
    [ "$(column_of _objective)" = 2 ]
    number_holds "$(column_of x0) > 0.67100003362"
}

@test "NaN fails a test unless it tracks true, but differs from everything" {
    graph "$(stump X Y)"
    [ "$(scores NA)" = 2 ]
    graph "$(stump X Y 'nodes_missing_value_tracks_true=1 0 0')"
    [ "$(scores NA)" = 1 ]
    graph "$(stump X Y 'nodes_modes=BRANCH_NEQ LEAF LEAF')"
    [ "$(scores NA 0.671 1)" = "1 2 1" ]
}

@test "the base value is added once, also to a tree that is one leaf" {
    graph "$(stump X Y base_values=4.0)"
    [ "$(scores 0 1)" = "5 6" ]
    graph "$(stump X Y base_values=4.0 'nodes_modes=LEAF LEAF LEAF' 'target_nodeids=0 1')"
    [ "$(scores 0 1)" = "5 5" ]
}

@test "a feature that is only compared with codes is a category, and an input of integers is whole" {
    run -0 --separate-stderr ens2mop "$FIXTURES/onnx/lightgbm-categorical.onnx.gz"
    [[ $output == *"var x3 category"* && $stderr == *"does not list the categories of 'x3'"* ]]
    TYPE=7 graph "$(stump X Y)"
    run -0 ens2mop m.onnx
    [[ $output == *"var x0 integer"* ]]
}

@test "classes go by their labels, and --trees counts rounds" {
    refuses 2 "'high', 'low', 'middle'" ens2mop "$FIXTURES/onnx/sklearn-forest-words.onnx.gz"
    run -0 ens2mop --class 3 --margin --trees 2 "$FIXTURES/onnx/lightgbm-classes.onnx.gz"
    [ "$(grep -c '^tree' <<<"$output")" = 2 ]
}

@test "where onnxruntime departs from ONNX, a warning says so" {
    run -0 --separate-stderr ens2mop "$FIXTURES/onnx/logistic-ignored.onnx.gz"
    [[ $stderr == *"LOGISTIC is left out"* ]]
    run -0 --separate-stderr ens2mop --class 1 "$FIXTURES/onnx/votes-01-bases-2-softmax-class-1.onnx.gz"
    [[ $stderr == *"by the weights of the first"* ]]
    run -0 --separate-stderr ens2mop --class 1 "$FIXTURES/onnx/opset5-softmax.onnx.gz"
    [[ $stderr == *"takes post_transform 1 for LOGISTIC"* ]]
}

@test "nodes that change values are refused by name" {
    local before after
    before=$(stump A Y) after=$(stump X A)
    refused 'the Scaler node changes the inputs' 'Scaler;X;A' "$before"
    refused 'the Imputer node changes the inputs' 'Imputer;X;B' 'Identity;B;A' "$before"
    refused 'the Cast node changes the inputs' 'Cast;X;A;to=7' "$before"
    refused 'the Cast node after the trees' "$after" 'Cast;A;Y;to=7'
    refused 'the Relu node after the trees' "$after" 'Relu;A;Y'
    refused 'the Mul node after the trees' "$after" 'Mul;A X;Y'
    refused 'the Exp node after the trees' "$after" 'Exp;A;B' 'Exp;B;Y'
    refused 'the Exp node after .* a post_transform' "$(stump X A post_transform=PROBIT)" 'Exp;A;Y'
    refused "depends on 'X'" "$after" 'Add;A X;Y'
}

@test "what is not a sum of trees is refused" {
    refused 'only tree ensembles' 'LinearRegressor;X;Y'
    refused 'combined by MAX' "$(stump X Y aggregate_function=MAX)"
    refused 'SOFTMAX_ZERO of two scores' "$(stump X Y n_targets=2 post_transform=SOFTMAX_ZERO)"
    refused 'several weights' "$(stump X Y 'target_nodeids=1 1')"
    TYPE=8 refused "'X' is not of floats" "$(stump X Y)"
}

@test "cycles are refused, in a tree and in the graph" {
    refused 'tree 0, node 0: .*no cycles' "$(stump X Y 'nodes_truenodeids=0 0 0')"
    refused 'no cycles' "$(stump X Y 'nodes_modes=BRANCH_EQ LEAF LEAF' 'nodes_falsenodeids=0 0 0')"
    refused 'form a cycle' 'Identity;A;A' "$(stump A Y)"
    refused 'through a cycle' "$(stump X A)" 'Add;A Y;B' 'Identity;B;Y'
}

@test "damage to the trees is named" {
    refused 'tree 0 has no node 7' "$(stump X Y 'nodes_truenodeids=7 0 0')"
    refused 'has node 1 twice' "$(stump X Y 'nodes_nodeids=0 1 1')"
    refused 'nodes_values has 1 numbers, where 3' "$(stump X Y nodes_values=1.0)"
    refused 'threshold is not a number' "$(stump X Y 'nodes_values=nan 0.0 0.0')"
    refused 'beyond the 1 columns' "$(stump X Y 'nodes_featureids=2000000000 0 0')"
    refused 'out of range in target_ids' "$(stump X Y 'target_ids=0 1')"
    refused '2000000000 classes or targets' "$(stump X Y n_targets=2000000000)"
    refused "'BRANCH_NEAR' is not known" "$(stump X Y 'nodes_modes=BRANCH_NEAR LEAF LEAF')"
    refused "attribute 'base_value' is not known" "$(stump X Y base_value=1.0)"
}

@test "damage to the encoding is named by its byte" {
    refused 'byte 6: the field is longer than the message' '\x0a\x7f'
    refused 'byte 5: this is not a field' '\x0f'
    refused 'byte 5: the field has the wrong type' '\x08\x01'
    refused 'more than 64 bits' '\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01'
}

@test "a file that is cut off is refused" {
    graph "$(stump X Y)"
    size=$(wc -c <m.onnx)
    for length in $(seq 3 41 "$size") $(seq $((size - 5)) $((size - 1))); do
        head -c "$length" m.onnx >part
        refuses 1 '^ens2mop: part: .*cut off' ens2mop part
    done
}
