#!/usr/bin/env bats
# shellcheck disable=SC2154,SC2016

load helpers

SAVED=$FIXTURES/xgboost/3.2

# edit NAME FILTER: the fixture after a jq filter, in which `model` and `tree` (the first) are paths.
edit() {
    jq -c "def model: .learner.gradient_booster.model; def tree: model.trees[0]; $2" "$SAVED/$1.json"
}

# stump THRESHOLD LEFT RIGHT: one split of `dose`, with the intercept 0. The threshold keeps its spelling.
stump() {
    edit plain '.learner.learner_model_param.base_score = "0" | model |= {
        gbtree_model_param: {num_trees: "1"}, tree_info: [0], trees: [{
            tree_param: {num_nodes: "3", size_leaf_vector: "1"},
            left_children: [1, -1, -1], right_children: [2, -1, -1], split_indices: [0, 0, 0],
            default_left: [1, 0, 0], split_conditions: "here"}]}' | sed "s/\"here\"/[$1,$2,$3]/"
}

# at_doses MODEL DOSE...: the model's values, on one line.
at_doses() {
    local model=$1
    shift
    { echo dose,zeros,grade,level && printf '%s,0,0,0\n' "$@"; } | mopeval "$model" | column _objective | xargs
}

# same_model FILE NAME [OPTION...]: the file converts exactly as the fixture does.
same_model() {
    ens2mop "${@:3}" "$1" >ours.mop
    ens2mop "${@:3}" "$SAVED/$2.json" | cmp - ours.mop
}

# damaged PATTERN NAME FILTER
damaged() {
    edit "$2" "$3" >bad.json
    refuses 1 "^ens2mop: bad.json.*$1" ens2mop bad.json
}

@test "models saved by XGBoost 3.2 evaluate as it predicts" {
    fixtures_agree xgboost/3.2
}

@test "models saved by XGBoost 1.0 to 3.1 evaluate as those releases predict" {
    for release in 1.0 1.5 1.7 2.1 3.1; do
        fixtures_agree "xgboost/$release"
    done
}

@test "dart's weights are found where 3.3 and 3.4 put them" {
    edit dart '.learner.gradient_booster |= .gbtree + {weight_drop}' >3.3.json
    same_model 3.3.json dart
    edit dart '.learner.gradient_booster |= (.gbtree.model.weight_drop = .weight_drop | .gbtree)' >3.4.json
    same_model 3.4.json dart
}

@test "key order, indentation, CRLF, a byte-order mark, gzip and a snapshot's wrapping change nothing" {
    edit names 'walk(if type == "object" then to_entries | reverse | from_entries else . end)' >reversed.json
    same_model reversed.json names
    { printf '\357\273\277' && edit names '{Config: {}, Model: .}' | jq . | sed 's/$/\r/'; } | gzip >snapshot
    same_model snapshot names
}

@test "0.671 is not below the single-precision threshold 0.671" {
    stump 6.71E-1 1 2 | ens2mop >m.mop
    [ "$(at_doses m.mop 0.67099997 0.67099998 0.671 NaN)" = "1 2 2 1" ]
}

@test "a threshold is rounded to single precision once" {
    # By way of a double, this one would become the next float, 7.0385313e-26.
    stump 7.038531E-26 1 2 | ens2mop >m.mop
    [ "$(at_doses m.mop 7.03853e-26 7.0385307e-26)" = "1 2" ]
}

@test "an infinite threshold sets only missing values apart" {
    stump -Infinity 1 2 | ens2mop >m.mop
    [ "$(at_doses m.mop -3e38 0 NaN)" = "2 2 1" ]
}

@test "an optimum that lies on a threshold is on the side that XGBoost takes" {
    stump 6.71E-1 1 2 >m.json
    ens2mop --bound dose=0:0.671 m.json >high.mop
    run -0 mopsolve high.mop
    [ "$(column_of _objective)" = 2 ]
    number_holds "$(column_of dose) > 0.67099997"
    ens2mop --minimize --bound dose=0.671:1 m.json >low.mop
    run -0 mopsolve low.mop
    [ "$(column_of _objective)" = 2 ]
}

@test "the optimum is no worse than any of XGBoost's own predictions" {
    for name in plain names dart count-poisson; do
        ens2mop "$SAVED/$name.json" >m.mop
        run -0 mopsolve --allow-missing m.mop
        best=$(zcat "$SAVED/$name.csv.gz" | awk -F, 'NR > 1 { print $NF }' | sort -g | tail -1)
        number_holds "$(column_of _objective) >= $best * (1 - 1e-6)"
    done
}

@test "the intercept is added, on the margin's scale" {
    stump 1 0 0.5 >m.json
    while read -r objective score expected; do
        jq ".learner.objective.name = \"$objective\" | .learner.learner_model_param.base_score = \"$score\"" \
            m.json | ens2mop >m.mop
        close_to "$(at_doses m.mop 2)" "$expected" 1e-6
    done <<END
reg:squarederror 4E2 400.5
count:poisson [4E2] 659.488508
binary:logistic 2E-1 0.291875133
END
}

@test "a missing category takes the default side, and an unseen code goes left" {
    stump 0 1 2 | jq '.learner.gradient_booster.model.trees[0] += {default_left: [0, 0, 0], split_type: [1, 0, 0],
        categories_nodes: [0], categories_segments: [0], categories_sizes: [2], categories: [1, 3]}' >m.json
    ens2mop m.json >m.mop
    [ "$(at_doses m.mop 0 1 2 3 99 -1 NaN)" = "1 2 1 2 1 1 2" ]
}

@test "the rounds after the best are left out, unless --trees keeps them" {
    best=$(jq -r .learner.attributes.best_iteration "$SAVED/early.json")
    all=$((best + 3))
    run -0 --separate-stderr ens2mop "$SAVED/early.json"
    [ "$(grep -c '^tree' <<<"$output")" = $((best + 1)) ]
    [[ $stderr == *"stopped early"*"--trees $all keeps all" ]]
    [ "$(ens2mop --trees $all "$SAVED/early.json" | grep -c '^tree')" = $all ]
}

@test "a round of a forest is all its parallel trees" {
    [ "$(ens2mop --trees 1 "$SAVED/forest.json" | grep -c '^tree')" = 2 ]
}

@test "trees of one leaf give a constant" {
    [ "$(edit one-leaf '[model.trees[].left_children[]] | unique')" = "[-1]" ]
    ens2mop "$SAVED/one-leaf.json" >m.mop
    run -0 mopsolve m.mop
    close_to "$(column_of _objective)" "$(zcat "$SAVED/one-leaf.csv.gz" | column expected | tail -1)" 1e-6
}

@test "deleted nodes are passed over" {
    [ "$(edit pruned '[model.trees[].tree_param.num_deleted | tonumber] | add')" -gt 0 ]
    leaves=$(edit pruned '[model.trees[].tree_param | (.num_nodes | tonumber) - (.num_deleted | tonumber) + 1] | add / 2')
    [ "$(ens2mop "$SAVED/pruned.json" | grep -c ' leaf ')" = "$leaves" ]
}

@test "leaves that a bound rules out are dropped" {
    stump 1 111 222 | ens2mop --bound dose=2:3 >m.mop
    run -1 grep -e 111 -e split m.mop
    [ "$(at_doses m.mop 2)" = 222 ]
}

@test "of four classes one must be chosen, and its score is not called a probability" {
    refuses 2 "has 4 classes.*--class" ens2mop "$SAVED/classes.json"
    run -0 --separate-stderr ens2mop --class 3 "$SAVED/classes.json"
    [[ $stderr == *"not a softmax probability"* ]]
}

@test "names that XGBoost has garbled give way to codes, with a warning" {
    run -0 --separate-stderr ens2mop "$SAVED/names-accents.json"
    [[ $stderr == *garbled* && $output == *"coded : 0 1 2 3 4 5"* ]]
}

@test "from 3.4 names outside ASCII are kept" {
    edit names '.version = [3, 4, 1] | model.cats.enc[2] = {offsets: [0, 2, 3, 4, 5, 6, 7],
        values: [-61, -87, 97, 98, 99, 100, 101]}' | ens2mop | grep -E '^var grade .*: "?é"? a b c d e$'
}

@test "a name that is not UTF-8 is pointed out" {
    LC_ALL=C sed 's/"dose"/"dos\xe9"/' "$SAVED/plain.json" >m.json
    run -0 --separate-stderr ens2mop m.json
    [[ $stderr == *"not UTF-8"* ]]
}

@test "a dump says what it lacks, and which options supply it" {
    run -0 --separate-stderr ens2mop "$SAVED/dump.json"
    [[ $stderr == *"dump lacks"*--offset*--link*--classes* ]]
    refuses 2 "--classes 5 does not fit its 12 trees" ens2mop --classes 5 "$SAVED/dump-classes.json"
}

@test "a dump's numbered features keep their columns, and whole thresholds are pointed out" {
    echo '[{"nodeid": 0, "split": "f2", "split_condition": 3, "yes": 1, "no": 2, "missing": 2,
        "children": [{"nodeid": 2, "leaf": 20}, {"nodeid": 1, "leaf": 10}]}]' >dump.json
    run -0 --separate-stderr ens2mop --features a,b,c dump.json -o m.mop
    [[ $stderr == *"if 'f2' is one"*--integer* ]]
    [ "$(printf 'a,b,c\n9,9,2\n0,0,3\n0,0,\n' | mopeval m.mop | column _objective | xargs)" = "10 20 20" ]
}

@test "a damaged dump, and one without a threshold, are refused" {
    damaged "threshold of a Boolean feature" dump 'del(.[0].split_condition, .[0].missing)'
    damaged "node 0: it leads to a node that does not exist" dump '.[0].no = 0 | .[0].missing = 0'
    damaged "reached before" dump '.[0] |= (.no = .yes | .missing = .yes)'
    damaged "more than two children" dump '.[0].children += .[0].children'
    damaged "in the string that ends here: .*cut off" dump-strings '.[1] |= .[:40]'
}

@test "a cycle, a shared node and an absent child are refused" {
    damaged "tree 0, node 1: .*no cycles" plain 'tree.left_children[1] = 0'
    damaged "tree 0, node 0: .*no cycles" plain 'tree.right_children[0] = 1'
    damaged "tree 0, node 0: .*does not exist" plain 'tree.right_children[0] = 999'
}

@test "counts that disagree are refused" {
    damaged "tree 0 has 2000000000 nodes" plain 'tree.tree_param.num_nodes = "2000000000"'
    damaged "items in 'default_left'" plain 'tree.default_left |= .[1:]'
    damaged "has 2 trees" plain 'model.trees |= .[:2]'
    damaged "num_feature is 4" plain 'tree.split_indices[0] = 4'
    damaged "an output that the model does not have" plain 'model.tree_info[1] = 1'
    damaged "iteration_indptr" plain 'model.iteration_indptr = [0, 9]'
    damaged "categories is absent" codes 'model.trees[].categories = []'
    damaged "do not fit their offsets" names 'model.cats.enc[2].offsets[1] = 999'
    damaged "values are not there" vectors 'tree.leaf_weights |= .[:2]'
}

@test "what is absent or unknown is not guessed" {
    damaged "no 'base_score'" plain 'del(.learner.learner_model_param.base_score)'
    damaged "no 'weight_drop'" dart 'del(.learner.gradient_booster.weight_drop)'
    damaged "objective 'reg:novel'.*--link" plain '.learner.objective.name = "reg:novel"'
    damaged "out of range for count:poisson" count-poisson '.learner.learner_model_param.base_score = "-1"'
    damaged "'gblinear' has no trees" plain '.learner.gradient_booster = {name: "gblinear", model: {weights: [1]}}'
    stump NaN 1 2 >bad.json
    refuses 1 "threshold is not a number" ens2mop bad.json
    stump 1 Infinity 2 >bad.json
    refuses 1 "not a finite number" ens2mop bad.json
}

@test "a file that is cut off anywhere says so" {
    for name in names.json names-ubjson.ubj dump.json; do
        size=$(wc -c <"$SAVED/$name")
        for length in $(seq 40 $((size / 12)) $((size - 2))) $((size - 1)); do
            head -c "$length" "$SAVED/$name" >short
            refuses 1 "^ens2mop: short:.*cut off" ens2mop short
        done
    done
}

@test "malformed JSON and UBJSON are refused at their place" {
    printf '{"learner": {\n  "objective" {}}}\n' >bad
    refuses 1 "bad:2:15: expected ':'" ens2mop bad
    cat "$SAVED/plain.json" "$SAVED/plain.json" >bad
    refuses 1 "expected the end of the file" ens2mop bad
    { printf '{"learner": {"x": ' && head -c 20000 /dev/zero | tr '\0' '['; } >bad
    refuses 1 "nested more than" ens2mop bad
    printf '{i\7learner{i\1x[$d#L\0\1\0\0\0\0\0\0' >bad
    refuses 1 "bad: byte 28: the UBJSON is cut off" ens2mop bad
    printf '{i\7learner{i\1x[$Z#L\0\1\0\0\0\0\0\0}}' >bad
    refuses 1 "expected the type of a number" ens2mop bad
}

@test "files that need saving again are named" {
    while IFS='|' read -r start pattern; do
        printf '%b' "$start" >model
        refuses 1 "^ens2mop: model: is .*$pattern" ens2mop model
    done <<'END'
binf\0\0\0?|old binary format.*save_model
\0\0\0?\4\0\0\0\6\0\0\0\0\0\0\0gbtree|old binary format
booster[0]:\n0:[f0<1] yes=1,no=2|text dump
[\n  { "bias": [\n 0.5|gblinear
\x80\x04\x95|pickle.*sklearn2ens
\x78\x5e\x8d|compressed joblib
X\n\0\0\0\3|R object
RDX3\nX\n\0\0\0\3|R object
PK\3\4|zip archive
\xfd7zXZ\0|xz
version https://git-lfs.github.com/spec/v1|git lfs pull
END
}
