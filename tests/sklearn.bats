#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

saved() {
    gzip -dc "$FIXTURES/sklearn/$1.nodes.csv.gz"
}

need_python() {
    command -v python3 >/dev/null || skip "there is no python3"
}

# dump 'FILE=MODEL, ...': saves models. x and y are data, and the modules of scikit-learn are in scope.
dump() {
    python3 -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("sklearn"))' 2>/dev/null ||
        skip "scikit-learn is not installed"
    python3 -c "
import joblib
from sklearn import ensemble, linear_model, pipeline, preprocessing, tree
x, y = [[0], [1], [2], [3]], [1, 1, 5, 5]
for name, model in dict($1).items():
    joblib.dump(model, name, compress=3)"
}

@test "trees, forests and boosting evaluate as scikit-learn predicts, on both sides of their thresholds" {
    fixtures_agree sklearn
}

@test "features keep their order, names and labels, used or not" {
    run -0 --separate-stderr ens2mop <(saved histogram-colours)
    [ -z "$stderr" ]
    [ "$(awk '$1 == "var" { print $2 }' <<<"$output" | paste -sd ' ')" = "dose unused zeros grade level" ]
    [[ $output == *': -3 "=1+1" "a,b" grün red "sky blue"'* ]]
}

@test "a label that looks like a formula is guarded in the table" {
    saved histogram-colours | grep "\"'=1+1\""
}

@test "gradient boosting takes no missing values, and forests do" {
    printf 'dose,zeros,grade,level\n,0,1,1000001\n' >point.csv
    saved forest-gaps | ens2mop | mopeval - point.csv | column _objective | grep '[0-9]'
    saved boosting | ens2mop | grep ^var | awk '/missing/ { exit 1 }'
}

@test "a stream that ends after any line but the last is an error" {
    saved boosting >whole.csv
    count=$(($(wc -l <whole.csv) - 1))
    for lines in $(seq $count); do
        head -n "$lines" whole.csv | ens2mop 2>&1 || echo "status $?"
    done >log
    [ "$(grep -c 'cut off' log)" = $count ]
    [ "$(grep -cx 'status 1' log)" = $count ]
}

@test "the optimum of a single-precision forest scores as it says, and no probe beats it" {
    saved forest-gaps | ens2mop >m.mop
    mopsolve m.mop >best.csv
    best=$(column _objective <best.csv)
    close_to "$best" "$(cut -d, -f4- best.csv | mopeval m.mop | column _objective)"
    gzip -dc "$FIXTURES/sklearn/forest-gaps.csv.gz" | grep -v '^,\|,,' | column expected | sort -g >scores
    number_holds "$(tail -1 scores) <= $best + 1e-9"
}

@test "--help warns that a pickle runs code, and --version is the suite's" {
    need_python
    run -0 sklearn2ens --help
    [[ $output == *"Loading a pickle runs code"*Example:* ]]
    [ "$(sklearn2ens --version)" = "$(ens2mop --version | sed s/ens2mop/sklearn2ens/)" ]
}

@test "wrong usage and unreadable files get one line" {
    need_python
    refuses 2 "^sklearn2ens: .*--fast" sklearn2ens --fast
    refuses 1 "^sklearn2ens: absent: cannot read" sklearn2ens absent
    echo "no pickle" >text
    echo old >out.csv
    refuses 1 "^sklearn2ens: text: " sklearn2ens text -o out.csv
    [ "$(cat out.csv)" = old ]
}

@test "a model goes through a pipe or into a file, and a failed write is an error" {
    dump "model=tree.DecisionTreeRegressor().fit(x, y)"
    sklearn2ens <model | ens2mop >m.mop
    [ "$(printf 'x1\n1.5\n1.6\n' | mopeval m.mop | column _objective | paste -sd ' ')" = "1 5" ]
    mkdir out
    sklearn2ens model -o out/t.csv.gz
    gzip -dc out/t.csv.gz | ens2mop | cmp - m.mop
    refuses 1 "absent/t.csv: cannot write" sklearn2ens model -o absent/t.csv
    refuses 1 "cannot write" bash -c 'set -o pipefail; { (ulimit -f 0; sklearn2ens -q model -o out/t.csv.gz) 2>&1 | cat; } >&2'
    [ "$(ls -A out)" = t.csv.gz ]
    gzip -t out/t.csv.gz
    head -c 200 model >part
    refuses 1 "part: cannot load" sklearn2ens part
}

@test "what is not a sum of trees over the inputs is refused by name" {
    dump "scaled=pipeline.make_pipeline(preprocessing.StandardScaler(), tree.DecisionTreeRegressor()).fit(x, y),
          median=ensemble.AdaBoostRegressor().fit(x, y), unfitted=ensemble.RandomForestRegressor(), data=x,
          started=ensemble.GradientBoostingRegressor(init=linear_model.Ridge()).fit(x, y)"
    refuses 1 "StandardScaler\) transforms the inputs" sklearn2ens scaled
    refuses 1 "AdaBoostRegressor is not supported" sklearn2ens median
    refuses 1 "RandomForestRegressor is not fitted" sklearn2ens unfitted
    refuses 1 "list is not supported" sklearn2ens data
    refuses 1 "start from a Ridge" sklearn2ens started
}
