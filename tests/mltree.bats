#!/usr/bin/env bats

load helpers

@test "a multilinear law is reproduced, and its optimum is at a corner" {
    law 200 a,b,c 'a * b * c - 3 * a * b + c' >t.csv
    mltree --alpha 0 --beta inf --depth 2 --bound a=1:5 --bound b=1:5 --bound c=1:5 t.csv >m.mop
    mopeval m.mop t.csv | columns_agree y _objective 1e-4
    run -0 mopsolve m.mop
    close_to "$(column_of _objective)" 55 1e-5
    [ "$(column_of a),$(column_of b),$(column_of c)" = 5,5,5 ]
}

@test "constant leaves are the means on either side of the best split" {
    printf 'x,w,y\n1,5,1\n2,3,3\n3,4,2\n4,2,10\n5,6,14\n' >t.csv
    for options in '--leaves constant' '--alpha inf --beta 0'; do
        # shellcheck disable=SC2086
        mltree $options --depth 1 --min-rows 1 t.csv | mopeval - t.csv | column _objective >got
        paste -d, <(printf 'want\n2\n2\n2\n12\n12\n') <(echo got && cat got) | columns_agree want got
    done
}

@test "the weights give the least-squares solution that is worked out by hand" {
    # One leaf through (0, 0) and (1, 1) has the ends 1/2 -+ d, at a loss of (1/2 - d)^2 + alpha d^2.
    printf 'x,y\n0,0\n1,1\n' >t.csv
    for kind in multilinear linear; do
        close_to "$(mltree --leaves $kind --alpha 1 --depth 0 t.csv | mopsolve | column _objective)" 0.75
    done
    # Two constant leaves at 1/2 -+ d share one of their four corners' points: (1/2 - d)^2 + beta d^2 / 2.
    close_to "$(mltree --alpha inf --beta 2 --depth 1 --min-rows 1 t.csv | mopsolve | column _objective)" 0.75
}

@test "an infinite beta leaves no jump where leaves share their corners" {
    law 100 x '(x - 3) ^ 2' >t.csv
    mltree --alpha 0 --beta inf --depth 1 t.csv >m.mop
    cut=$(sed -n 's/^ *split x <=//p' m.mop)
    awk -v cut="$cut" 'BEGIN { printf "x\n%.12f\n%.12f\n", cut - 1e-9, cut + 1e-9 }' | mopeval m.mop | column _objective >sides
    close_to "$(head -1 sides)" "$(tail -1 sides)" 1e-7
}

@test "validation picks the depth that the steps need, and bagging averages trees" {
    law 400 a,b '(a > 2) + 2 * (a > 2 && b > 3) + 4 * (a > 4 && b > 3)' >t.csv
    run -0 mltree -v --leaves constant --depth 1:6 --min-rows 1 --validate t.csv -o m.mop t.csv
    [[ $output == *'the depth is 3, with a training error of '* ]]
    mopeval m.mop t.csv | columns_agree y _objective
    mltree --leaves constant --trees 5 --minimize t.csv >m.mop
    [ "$(grep -c '^tree' m.mop)" = 5 ]
    close_to "$(mopsolve m.mop | column _objective)" 0
    [ "$(mltree --leaves constant --trees 5 --minimize t.csv)" = "$(cat m.mop)" ]
    [ "$(mltree --leaves constant --trees 5 --minimize --seed 2 t.csv)" != "$(cat m.mop)" ]
}

@test "names stay as the table has them" {
    law 30 a,b 'a + b' | sed '1s/.*/dose (mg),âge,effect %/' >t.csv
    run -0 mopsolve <(mltree t.csv)
    [ "${lines[0]}" = '_status,_objective,_bound,dose (mg),âge' ]
}

@test "too many features for corners are refused, and linear leaves take them" {
    law 100 a,b,c,d,e,f,g,h,i,j,k 'a - 2 * k' >t.csv
    refuses 1 '11 features are too many.*2\^11 corners.*--leaves linear' mltree t.csv
    mltree --leaves linear --alpha 0 --depth 0 t.csv | mopeval - t.csv | columns_agree y _objective 1e-6
}

@test "what cannot be fitted is refused" {
    law 50 a,b,c 'a * b * c' >t.csv
    refuses 2 'LO:HI' mltree --depth 5:2 t.csv
    refuses 2 'linear leaves take no --beta' mltree --leaves linear --beta 1 t.csv
    refuses 2 'the data reach from' mltree --bound a=2:3 t.csv
    awk -F, 'NR == 1 { print; next } { printf "%.17g,%.17g,%.17g,%s\n", $1 + 1e6, $2 + 1e6, $3 + 1e6, $4 }' t.csv >far.csv
    refuses 1 'rounding would spoil' mltree far.csv
    printf 'x,y\n1,1\n1,2\n' >flat.csv
    refuses 1 'no column of numbers varies' mltree flat.csv
}
