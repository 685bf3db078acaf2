#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

steps() {
    cat >steps.mop <<'END'
mop 1
var dose real >= 0 <= 10 missing
var colour category other : red "sky blue"
var idle real
output effect + 100
output chance link logistic 2 + effect - 101
maximize effect
tree effect
 split dose <=1 ?
  leaf 1
  split colour red *
   leaf 2
   leaf 3
end
END
}

@test "columns are found by name, the others are kept, and unread variables need none" {
    steps
    run -0 mopeval steps.mop <<<$'note,colour,dose\nfirst,red,1\nsecond,red,1.5\nthird,sky blue,2'
    [ "$output" = $'note,colour,dose,_objective\nfirst,red,1,101\nsecond,red,1.5,102\nthird,sky blue,2,103' ]
}

@test "an old _objective is replaced" {
    steps
    run -0 mopeval steps.mop <<<$'_objective,dose,colour\n7,0,red'
    [ "$output" = $'dose,colour,_objective\n0,red,101' ]
}

@test "a missing value goes where the model says" {
    steps
    run -0 mopeval steps.mop <<<$'dose,colour\n,red\nNA,red'
    [ "$(column_of _objective | xargs)" = "101 101" ]
}

@test "an unlisted category counts as never seen, with a warning" {
    steps
    run -0 --separate-stderr mopeval steps.mop <<<$'dose,colour\n2,green'
    [ "$(column_of _objective)" = 102 ]
    [[ $stderr == *":2: 'colour' is 'green', which the model does not list"* ]]
}

@test "a row outside the bounds gets no value, with a warning" {
    steps
    run -0 --separate-stderr mopeval steps.mop <<<$'dose,colour\n11,red\n2,red\n2,'
    [ "$output" = $'dose,colour,_objective\n11,red,\n2,red,102\n2,,' ]
    [[ $stderr == *":2: 'dose' is '11', where the model is not defined"*"(2 such rows)" ]]
}

@test "--outputs adds every output, through its link" {
    steps
    run -0 mopeval --outputs steps.mop <<<$'dose,colour\n2,red'
    [ "$(column_of effect)" = 102 ]
    close_to "$(column_of chance)" "$(awk 'BEGIN { printf "%.17g", 1 / (1 + exp(-2)) }')"
}

@test "JSON keeps numbers as numbers and identifiers as text" {
    steps
    mopeval --format json steps.mop <<<$'id,dose,colour\n007,2,red' >out.json
    jq -e '. == [{"id": "007", "dose": 2, "colour": "red", "_objective": 102}]' out.json
}

@test "more rows than one batch all get their own value" {
    steps
    awk 'BEGIN { print "dose,colour,want"; for (i = 0; i < 30000; i++) print i % 3 ",red," (i % 3 > 1 ? 102 : 101) }' >rows.csv
    mopeval steps.mop rows.csv >out.csv
    [ "$(wc -l <out.csv)" = 30001 ]
    columns_agree want _objective <out.csv
}

@test "an absent column is named, with the likely one" {
    steps
    refuses 1 "no column is called 'dose'; if 'dosee' is" mopeval steps.mop <<<$'dosee,colour\n1,red'
}

@test "a cell that is no number is named, and the old output file stays" {
    steps
    echo old >out.csv
    refuses 1 "input:3: 'two' in column 'dose' is not a number" mopeval -o out.csv steps.mop <<<$'dose,colour\n1,red\ntwo,red'
    [ "$(cat out.csv)" = old ]
}

@test "the model and the table cannot both be standard input" {
    refuses 2 "cannot both" mopeval -
}

@test "rows scored together get the same bits as rows scored alone" {
    cat >paths.mop <<'END'
mop 1
var a real missing
var k category missing : p q r
output y
maximize y
tree y
 split a <=1 ?
  split k p r
   leaf 0.1
   leaf 0.2
  split k q ?
   leaf 0.3
   leaf 0.7
tree y
 leaf 0.01
tree y
 split a <=0
  leaf 1e-3
  split a >1 ?
   leaf 3e-3
   leaf 7e-3
end
END
    printf '%s\n' {-inf,0,1,1.0000000000000002,inf,NA},{p,q,r,NA} >rows
    while read -r row; do
        mopeval --no-header paths.mop <<<"$row" | tail -n 1
    done <rows >alone
    [ "$(column _objective < <(echo a,k,_objective && cat alone) | sort -u | wc -l)" -ge 6 ]
    mopeval --no-header paths.mop rows | tail -n +2 | diff alone -
}
