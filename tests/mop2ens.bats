#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

# same_values MODEL CSV: the model is the same there after the way out and back.
same_values() {
    mop2ens -q "$1" | ens2mop -q >back.mop
    paste -d, <(mopeval --format json "$1" "$2" | jq -r '"old", .[]._objective') \
        <(mopeval --format json back.mop "$2" | jq -r '"new", .[]._objective') | columns_agree old new 1e-12
}

@test "a binary polynomial becomes a tree for each product" {
    band 8 3 >p.mop
    mop2ens p.mop >m.txt
    [ "$(grep -c '^Tree=' m.txt)" = "$(fact faces <p.mop)" ]
    ens2mop m.txt >back.mop
    [ "$(least_over_binaries back.mop 8)" = "$(least_over_binaries p.mop 8)" ]
}

@test "every saved LightGBM model comes back with its library's predictions" {
    local name model options count=0
    while IFS=$'\t' read -r name model _ options; do
        echo "case $name"
        # shellcheck disable=SC2086
        ens2mop -q $options "$FIXTURES/lightgbm/$model" >m.mop
        same_values m.mop "$FIXTURES/lightgbm/$name.csv.gz"
        count=$((count + 1))
    done <"$FIXTURES/lightgbm/cases.tsv"
    [ "$count" -gt 5 ]
}

@test "several intervals, missing values, labels and linear terms keep their values" {
    printf '%s\n' 'mop 1' 'var x real missing' 'var y real' 'var c category other : a "b c" d' 'output f' \
        'maximize 2 f - 0.5 y + 3' 'faces f' 'face 1 : x <=1 (2,3] >4 & c a *' 'face 10 : x ?' \
        'face 100 : x (1,2] ? & c "b c"' end >m.mop
    {
        echo x,y,c
        for x in 0 1 1.5 2 2.5 3 3.5 4 5 NA; do printf "$x,7,%s\n" a 'b c' d new; done
    } >points.csv
    same_values m.mop points.csv
}

@test "what LightGBM cannot hold is named" {
    band 20 3 | mopdecomp -q >d.mop
    refuses 1 'is derived' mop2ens d.mop
    printf '%s\n' 'mop 1' 'var "a b" real' 'output f link probit' 'maximize f' 'constraint c : "a b" <= 1' end >m.mop
    refuses 1 'no objective for .*probit' mop2ens -q m.mop
    sed -i 's/ link probit//' m.mop
    run -0 --separate-stderr mop2ens m.mop
    [[ $stderr == *'without the constraints'*"becomes 'a_b'"* ]]
}
