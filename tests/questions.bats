#!/usr/bin/env bats
# mopcat's questions about a row, and mopeval's profiles.
# shellcheck disable=SC2154

load helpers

# The score is 1 for an income above 50, 1 for a debt up to 10, and 1 for owning a home.
loan() {
    printf '%s\n' 'mop 1' 'var income real >= 0 <= 100 missing' 'var debt integer >= 0 <= 40' \
        'var home category other : rent own' 'output score' 'maximize score' \
        'tree score' 'split income <=50' 'leaf 0' 'leaf 1' 'tree score' 'split debt <=10.5' 'leaf 1' 'leaf 0' \
        'tree score' 'split home own' 'leaf 1' 'leaf 0' end >loan.mop
    printf 'name,income,debt,home\nfirst,44,30,rent\n' >row.csv
}

# optimum ARGUMENT...: of a question about the loan, by CBC and with a margin that costs next to nothing.
optimum() {
    mopcat loan.mop "$@" | mop2lp -q --epsilon 1e-6 --format lp >optimum.lp && solved_by cbc optimum.lp
}

@test "the nearest point depends on the norm, the weights and the scales" {
    loan
    ask=(--row row.csv -e 'score >= 2')
    close_to "$(optimum "${ask[@]}" --nearest l0)" 2
    close_to "$(optimum "${ask[@]}" --nearest l1)" 7 1e-5
    close_to "$(optimum "${ask[@]}" --nearest linf)" 6 1e-5
    close_to "$(optimum "${ask[@]}" --nearest l1 --keep home)" 26 1e-5
    close_to "$(optimum "${ask[@]}" --nearest l1 --weight income=10 --weight home=0)" 20
    printf 'income,debt,home\n0,0,rent\n12,80,own\n' >data.csv
    close_to "$(optimum "${ask[@]}" --nearest l1 --scale-from data.csv)" 0.75 1e-5
}

@test "a distance can be capped" {
    loan
    close_to "$(optimum --row row.csv -e '_l0 < 3')" 2
    close_to "$(optimum --row row.csv -e '_l1 <= 5')" 1
    close_to "$(optimum --row row.csv -e '_linf <= 20')" 3
}

# both_find VALUE ARGUMENT...: mopsolve and an outside solver find that optimum, and so does mopeval at the point.
both_find() {
    mopcat loan.mop --row row.csv "${@:2}" >q.mop
    mopsolve q.mop >answer.csv
    [ "$(column _status <answer.csv)" = optimal ]
    close_to "$(column _objective <answer.csv)" "$1"
    close_to "$(cut -d, -f4- answer.csv | mopeval --outputs q.mop | column _objective)" "$1"
    mop2lp --format lp q.mop >q.lp
    close_to "$(solved_by cbc q.lp)" "$1" 1e-5
}

@test "a distance can be maximised" {
    loan
    both_find 87 --maximize _l1
    both_find 56 --maximize _linf
    both_find 90 --minimize _linf --worst --weight debt=3
    both_find 75 --maximize _l1 -e 'score <= 2' -e 'income <= 50'
    both_find 0 --maximize _linf --keep income,debt,home
}

# Keeping the score at 0 allows changes of up to 44 in income, and 19 in debt.
@test "a lower limit on a distance is met by the point itself" {
    loan
    both_find 0 --minimize score -e '_l1 >= 63'
    both_find 1 --minimize score -e '_l1 >= 63.5'
    both_find 1 --minimize score -e '_linf = 45'
    both_find 1 --minimize score -e '64 <= _l1 <= 70'
    both_find 1 --minimize score --define 'room = 100 - 2 _linf' -e 'room <= 10'
    refuses 3 infeasible mopsolve <(mopcat loan.mop --row row.csv -e '_l1 >= 88')
    run -0 mopsolve <(mopcat loan.mop --row row.csv --minimize score -e '_l1 * _linf >= 2773')
    [ "$(column_of _objective)" = 1 ]
}

@test "a distance stays exact through a pipe" {
    loan
    mopcat loan.mop --row row.csv --minimize _l1 >near.mop
    close_to "$(mopcat near.mop --worst | mopsolve | column _objective)" 87
    close_to "$(mopcat --prefix a. near.mop --minimize a.score -e 'a._l1 >= 64' | mopsolve | column _objective)" 1
    mopcat loan.mop --prefix b. near.mop --sum-objectives --worst >sum.mop
    close_to "$(mopsolve sum.mop | column _objective)" -87
}

@test "pushing a distance up needs bounds, and a limit that is not strict" {
    loan
    sed 's/>= 0 <= 100//' loan.mop >free.mop
    mopcat free.mop --row row.csv -e 'far: _l1 >= 5' >q.mop
    refuses 1 "constraint 'far' favours a larger distance .* 'income'; .*--bound" mopsolve q.mop
    refuses 1 "constraint 'far' favours" mop2lp q.mop
    refuses 1 'the objective favours' mopsolve <(mopcat free.mop --row row.csv --maximize _linf)
    refuses 1 "'_l1 > 0' keeps a distance strictly above" mopsolve <(mopcat loan.mop --row row.csv -e '_l1 > 0')
    for limit in '_l1 = 5' '_l1 >= 0'; do
        run -0 mopsolve <(mopcat free.mop --row row.csv -e "$limit" -e 'score <= 1')
        [ "$(column_of _objective)" = 1 ]
    done
    run -0 mopsolve <(mopcat free.mop --row row.csv --define 'twice = 2 _l1' --minimize 'twice - _l1')
    [ "$(column_of _objective)" = 0 ]
}

@test "a tie does not pass a strict cap on a distance" {
    loan
    mopcat loan.mop --row row.csv --keep income,home -e '_linf < 20' >q.mop
    for engine in box cbc spatial; do
        [ "$(mopsolve -q --engine $engine q.mop | column _objective)" = 0 ]
    done
}

@test "hidden variables need no columns, and are worked out" {
    loan
    mopcat loan.mop --row row.csv --minimize '_l1 + _linf + _l0' >q.mop
    run -0 mopeval --outputs q.mop <<<$'income,debt,home\n44,30,rent\n40,35,own\n44.5,30,own'
    [ "$(column_of _l0 | xargs)" = '0 3 2' ]
    [ "$(column_of _l1 | xargs)" = '0 10 1.5' ]
    [ "$(column_of _linf | xargs)" = '0 5 1' ]
}

@test "a box is absolute or relative, and holds what it does not name" {
    loan
    run -0 mopcat loan.mop --row row.csv --within 10% --within debt=2.1 --worst
    [ "${lines[1]}" = 'var income real >= 39.6 <= 48.4' ]
    [ "${lines[2]}" = 'var debt integer >= 27.9 <= 32.1' ]
    [ "${lines[3]}" = 'var home category : rent' ]
    [ "${lines[5]}" = 'minimize score' ]
    run -0 mopcat loan.mop --row row.csv --within home=any
    [ "${lines[1]}" = 'var income real = 44' ]
    [ "${lines[3]}" = 'var home category other : rent own' ]
}

@test "a label that the model admits without listing can stay" {
    loan
    printf 'income,debt,home\n60,5,boat\n' >row.csv
    close_to "$(optimum -q --row row.csv -e 'score >= 2' --nearest l0)" 0
    run -0 --separate-stderr mopcat loan.mop --row row.csv --keep home
    [[ $stderr == *"'boat', which the model does not list"* ]]
}

@test "the hull keeps to the rows of the same category" {
    loan
    printf '%s\n' income,debt,home 40,5,own 60,40,own 60,40,own 40,0,rent 90,20,rent ,0,own >data.csv
    close_to "$(optimum -q --hull data.csv)" 2
    close_to "$(optimum -q --hull data.csv -e 'debt <= 10' -e 'home = own' --maximize income)" 42.857143 1e-6
    run -0 --separate-stderr mopcat loan.mop --hull data.csv
    [[ $stderr == *'data.csv:7: '*'leaves out 1 such row' ]]
    [ "$(grep -c hidden <<<"$output")" = 4 ]
}

@test "a question that cannot be asked gets one line that says why" {
    loan
    refuses 2 'needs a --row' mopcat loan.mop --nearest l1
    refuses 2 'need a --row' mopcat loan.mop --within 1
    refuses 2 'need a --row' mopcat loan.mop --weight debt=1
    refuses 2 '_l1 is a distance from a row' mopcat loan.mop --minimize _l1
    refuses 2 'needs a target' mopcat loan.mop --row row.csv --nearest l1
    refuses 2 "did you mean 'debt'" mopcat loan.mop --row row.csv --weight det=1
    refuses 2 "did you mean 'home'" mopcat loan.mop --row row.csv --keep hom
    refuses 2 'weight must be' mopcat loan.mop --row row.csv --weight debt=-1
    refuses 2 'radius must be' mopcat loan.mop --row row.csv --within 3%%
    refuses 2 "category is 0 or 'any'" mopcat loan.mop --row row.csv --within home=1
    refuses 1 'has 1 row of data, so there is no row 3' mopcat loan.mop --row row.csv --row-number 3
    mopcat loan.mop --row row.csv --minimize _l1 >q.mop
    refuses 2 'has _l1 already' mopcat q.mop --row row.csv
    refuses 1 ':3: a second row' mopcat loan.mop --row - <<<$'income,debt,home\n1,2,own\n3,4,own'
    refuses 1 "'income' has no finite value" mopcat loan.mop --row - <<<$'income,debt,home\n,2,own'
    refuses 1 "if 'incme' is that column" mopcat loan.mop --row - <<<$'incme,debt,home\n1,2,own'
    refuses 1 'no complete row' mopcat loan.mop --hull - <<<$'income,debt,home\n,2,own'
    refuses 3 "no value of 'debt'" mopcat loan.mop --within 5 --row - <<<$'income,debt,home\n1,50,own'
}

@test "a profile steps at the thresholds, and marks the row" {
    loan
    run -0 mopeval --sweep loan.mop <<<$'income,debt,home\n50,30,own\n,10,boat'
    diff - <(echo "$output") <<'END'
_row,_variable,_lower,_upper,_label,_here,_objective
1,income,0,50,,1,1
1,income,50,100,,0,2
1,debt,0,10,,0,2
1,debt,11,40,,1,1
1,home,,,rent,0,0
1,home,,,own,1,1
2,income,0,50,,0,1
2,income,50,100,,0,2
2,income,,,,1,2
2,debt,0,10,,1,2
2,debt,11,40,,0,1
2,home,,,rent,0,2
2,home,,,own,0,3
2,home,,,boat,1,2
END
    run -0 --separate-stderr mopeval --sweep loan.mop <<<$'income,debt,home\n50,50,own'
    [[ $stderr == *":2: the model is not defined at this value of 'debt'"* ]]
}

@test "a profile with linear terms gives both ends, and none at infinity" {
    loan
    mopcat loan.mop --var fee=0: --maximize 'score - debt / 2 - fee' >q.mop
    run -0 mopeval --sweep q.mop <<<$'income,debt,home,fee\n50,0,rent,0'
    [ "${lines[0]##*,}" = _objective_upper ]
    [ "${lines[3]}" = '1,debt,0,10,,1,1,-4' ]
    [ "${lines[7]}" = '1,fee,0,inf,,1,1,' ]
}

@test "both ends of a range in single precision have the range's value" {
    ens2mop --bounds-from "$SAMPLES/concrete/mixes.csv" "$SAMPLES/concrete/strength.json" >m.mop
    printf 'cement,slag,ash,water,plasticizer,age\n300,100,50,180,5,28\n' | mopeval --sweep m.mop >profile.csv
    grep -q '^1,cement,158,171.99998,' profile.csv
    awk -F, 'NR == 1 { print "cement,slag,ash,water,plasticizer,age,wanted" }
        $2 == "cement" { for (end = 3; end <= 4; end++) print $end ",100,50,180,5,28," $7 }' profile.csv |
        mopeval m.mop | columns_agree wanted _objective 0
}

# idle_value DECLARATION THRESHOLD...: what is printed for a feature whose thresholds the optimum does not reach.
idle_value() {
    {
        printf '%s\n' 'mop 1' 'var x real' "var idle $1" 'output f' 'maximize f' 'tree f' 'split x <=7'
        printf 'split idle <=%s\nleaf 0\n' "${@:2}"
        printf '%s\n' 'leaf 1' 'leaf 3' end
    } | mopsolve | column idle
}

@test "a feature that does not matter gets a short number, away from its thresholds" {
    [ "$(idle_value 'real single' 0.699999988079071)" = 0 ]
    [ "$(idle_value real 0)" = 1 ]
    [ "$(idle_value real 2.7182818 2.7182819)" = 0 ]
    [ "$(idle_value integer 1700000123.5)" = 0 ]
    [ "$(idle_value 'real >= 0 <= 1' 0)" = 1 ]
    [ "$(idle_value 'real >= 4.1234567' 4.5)" = 8 ]
}
