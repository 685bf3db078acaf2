#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

saved() {
    gzip -dc "$FIXTURES/lightgbm/$1.gz"
}

# stump THRESHOLD DECISION_TYPE [LINE]: a model of x that predicts 1 on the left and 2 on the right.
stump() {
    cat <<END
tree
version=v4
num_class=1
num_tree_per_iteration=1
max_feature_idx=0
objective=regression
feature_names=x
feature_infos=${INFO:-[-5:5]}

Tree=0
num_leaves=2
split_feature=0
threshold=$1
decision_type=$2
left_child=-1
right_child=-2
leaf_value=1 2
${3:-}

end of trees

pandas_categorical:null
END
}

# scores X... < MODEL: the predictions at these values, on one line.
scores() {
    ens2mop >scores.mop
    printf '%s\n' x "$@" | mopeval scores.mop | column _objective | xargs
}

# damaged FIXTURE SED_SCRIPT PATTERN: the edited model is refused.
damaged() {
    saved "$1" | sed "$2" >bad
    refuses 1 "^ens2mop: bad:.*$3" ens2mop bad
}

@test "saved models and dumps evaluate as LightGBM predicted" {
    fixtures_agree lightgbm
}

@test "a dump gives the same model as the text" {
    for name in plain zero-as-missing categorical forest one-leaf linear binary pandas; do
        saved $name.txt | ens2mop >text.mop
        saved $name.json | ens2mop | cmp - text.mop
    done
}

@test "a dump may be indented and have its keys sorted" {
    saved linear.json | ens2mop >dump.mop
    saved linear.json | jq -S . | ens2mop | cmp - dump.mop
}

@test "a byte-order mark, CRLF and trailing spaces change nothing" {
    saved pandas.txt | ens2mop >clean.mop
    saved pandas.txt | sed '1s/^/\xef\xbb\xbf/; s/$/ \r/' | ens2mop | cmp - clean.mop
}

@test "inputs within 1e-35 of 0 are 0, on either side of such a threshold" {
    edge=1.0000000180025095e-35
    [ "$(stump -$edge 2 | scores -1.1e-35 -$edge 0 $edge 1.1e-35)" = "1 2 2 2 2" ]
    [ "$(stump $edge 2 | scores -1.1e-35 -$edge 0 $edge 1.1e-35)" = "1 1 1 1 2" ]
}

@test "a threshold belongs to the left, in double precision" {
    [ "$(stump 0.671 2 | scores 0.671 0.6710000000000002)" = "1 2" ]
}

@test "with zero as missing, 0 and NaN take the default side and their neighbours do not" {
    [ "$(stump 3 4 | scores -1 0 NA 1 4)" = "1 2 2 1 2" ]
    [ "$(stump -3 6 | scores -4 -1 0 NA 1)" = "1 2 1 1 2" ]
}

@test "an optimum stays on its side of a threshold, also one of 1e-35" {
    for threshold in 0.671 1.0000000180025095e-35 -1.0000000180025095e-35; do
        for sense in maximize:2 minimize:1; do
            stump $threshold 2 >model.txt
            run -0 mopsolve <(ens2mop "--${sense%:*}" model.txt)
            [ "$(column_of _objective) $(scores "$(column_of x)" <model.txt)" = "${sense#*:} ${sense#*:}" ]
        done
    done
}

@test "with zero as missing, the optimum may be 0 alone" {
    stump 3 4 | ens2mop --bound x=-1:1 >zero.mop
    run -0 mopsolve zero.mop
    [ "$(column_of _objective) $(column_of x)" = "2 0" ]
}

@test "bounds take out the leaves that they cannot reach" {
    stump 3 2 | ens2mop --bound x=-1:1 >bounded.mop
    run -1 grep 'leaf 2' bounded.mop
    [ "$(mopsolve bounded.mop | column _objective)" = 1 ]
}

@test "NaN is 0 to a split that saw none, and else takes the default side" {
    [ "$(stump -3 2 | scores NA)" = 2 ]
    [ "$(stump 3 0 | scores NA)" = 1 ]
    [ "$(stump -3 10 | scores NA)" = 1 ]
    [ "$(stump 3 8 | scores NA)" = 2 ]
}

@test "an infinite threshold sets the missing apart" {
    [ "$(stump inf 8 | scores -1e308 1e308 NA)" = "1 1 2" ]
}

@test "members of a set go left; NaN, negative and unseen categories go right" {
    INFO=-1:0:1:33 stump 0 11 $'cat_boundaries=0 2\ncat_threshold=1 2' >model.txt
    [ "$(scores 0 33 1 NA -1 500 <model.txt)" = "1 1 2 2 2 2" ]
}

@test "a linear leaf falls back on its value where its feature is missing" {
    stump 0.5 10 $'is_linear=1\nleaf_const=10 20\nnum_features=1 0\nleaf_features=0  \nleaf_coeff=3  ' >model.txt
    [ "$(scores -2 1 NA <model.txt)" = "4 20 1" ]
}

@test "a tree that is one leaf gives the mean, which LightGBM keeps in that leaf" {
    saved one-leaf.txt | ens2mop >one.mop
    run -0 mopeval one.mop <<<$'dose\n1'
    close_to "$(column_of _objective)" "$(saved one-leaf.txt | sed -n 's/^leaf_value=//p')"
}

@test "of four classes one must be chosen, and its score is said not to be a probability" {
    saved four-classes.txt >four.txt
    refuses 2 'has 4 classes.*--class' ens2mop four.txt
    run -0 --separate-stderr ens2mop --class 2 four.txt
    [[ $stderr == *"not a softmax probability"* ]]
}

@test "pandas categories keep their labels" {
    run -0 --separate-stderr ens2mop "$FIXTURES/lightgbm/pandas.txt.gz"
    [[ $output == *'small medium large huge'* && $output == *'red "sky blue" grün'* ]]
}

@test "labels that fit two columns alike go to neither, with a warning" {
    INFO='[0:1] [0:1]' stump 0.5 2 |
        sed 's/idx=0/idx=1/; s/names=x/names=x y/; s/:null/:[["low", "high"]]/' >model.txt
    run -0 --separate-stderr ens2mop model.txt
    [[ $stderr == *"does not say which column has the pandas categories 'low', 'high'"* && $output != *high* ]]
}

@test "a model without its parameters is read, unless it may have lost its labels too" {
    saved one-leaf.txt | ens2mop >whole.mop
    saved one-leaf.txt | sed '/^parameters:/,/^end of parameters/d' | ens2mop | cmp - whole.mop
    [ "$(stump 1 2 | sed '/^end of trees/q' | scores 1 2)" = "1 2" ]
    damaged pandas.txt '/^end of trees/q' 'cut off before its pandas categories'
}

@test "a model from outside Python has categories by code" {
    saved pandas.txt | sed '/^end of parameters/q' >model.txt
    run -0 --separate-stderr ens2mop model.txt
    [[ $stderr == *"categories go by their codes"* ]]
}

@test "a file that is cut off is refused" {
    for name in pandas.txt pandas.json; do
        saved $name >whole
        size=$(wc -c <whole)
        for length in $(seq 150 397 "$size") $((size - 3)); do
            head -c "$length" whole >part
            refuses 1 '^ens2mop: part:[0-9]+' ens2mop part
        done
    done
}

@test "cycles, shared nodes and absent children are refused" {
    damaged plain.txt 's/^left_child=[-0-9]*/left_child=0/' 'tree 0, node 0: .*no cycles'
    damaged plain.txt 's/^\(left\|right\)_child=[-0-9]*/\1_child=-1/' 'shares no nodes'
    damaged plain.txt 's/^left_child=[-0-9]*/left_child=99/' "99 is out of range in 'left_child'"
}

@test "damage to a text model is named" {
    damaged plain.txt 's/^num_leaves=.*/num_leaves=2000000000/' "'split_feature' has 6 numbers"
    damaged plain.txt '/^leaf_value/d' "no 'leaf_value'"
    damaged plain.txt 's/^leaf_value=[^ ]*/leaf_value=nan/' 'not a finite number'
    damaged plain.txt 's/^threshold=[^ ]*/threshold=1,5/' "'1,5' is not a number"
    damaged plain.txt 's/^threshold=[^ ]*/threshold=nan/' 'threshold is not a number'
    damaged plain.txt 's/^split_feature=[^ ]*/split_feature=9/' 'uses feature 9'
    damaged plain.txt '/^Tree=1/,/^shrinkage/d' "expected 'Tree=1'"
    damaged plain.txt '/^Tree=2/,/^shrinkage/d' 'tree_sizes lists 3'
    damaged plain.txt 's/^num_tree_per_iteration=1/num_tree_per_iteration=2/' 'whole rounds'
    damaged categorical.txt 's/^cat_boundaries=0 [0-9]*/cat_boundaries=0 999/' "out of range in 'cat_boundaries'"
    damaged linear.txt 's/^leaf_coeff=/leaf_coeff=1 /' "'leaf_coeff' has"
}

@test "damage to a dump is named" {
    damaged plain.json 's/"default_left": [a-z]*,//' 'neither a whole split nor a whole leaf'
    damaged plain.json 's/"<="/"<"/' "'<' is not known"
    damaged plain.json 's/"<="/"=="/' 'does not suit the decision_type'
    damaged plain.json 's/"tree_index": 0/"tree_index": 5/' 'expected the tree_index 0'
}

@test "what could change the predictions and is not known is refused" {
    damaged plain.txt 's/^version=v4/version=v5/' 'only versions v2 to v4'
    damaged plain.txt 's/^objective=.*/objective=novel/' 'objective is not known.*--link'
    damaged binary.txt 's/ sigmoid:0.7//' "positive 'sigmoid'"
    damaged plain.txt 's/^end of parameters/&\n\nparser:\n{}\nend of parser/' 'transforms its inputs'
}
