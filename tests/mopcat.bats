#!/usr/bin/env bats
# Merging models, and formulas.

load helpers

# model FILE STATEMENT...
model() {
    printf '%s\n' 'mop 1' "${@:2}" end >"$1"
}

# The effect is 1 up to a dose of 4, and above that 3 by mouth, 5 by drip and 2 otherwise.
drug() {
    model drug.mop 'var dose real >= 0 <= 10' 'var route category : oral "by drip" patch' 'output effect' \
        'maximize effect' 'tree effect' 'split dose <=4' 'leaf 1' 'split route oral' 'leaf 3' \
        'split route "by drip"' 'leaf 5' 'leaf 2'
}

# optimum ARGUMENT...: of what mopcat makes, by CBC.
optimum() {
    mopcat "$@" | mop2lp --format lp >optimum.lp && solved_by cbc optimum.lp
}

# row TEXT: the constraints that a formula on a, b and the integer n becomes.
row() {
    model abn.mop 'var a real' 'var b real' 'var n integer' 'var "fly ash" real'
    mopcat abn.mop -e "c: $1" | sed -n 's/^constraint c : //p' | paste -sd ';'
}

@test "one model passes through unchanged" {
    ens2mop "$SAMPLES/concrete/strength.json" >m.mop
    [ "$(mopcat <m.mop)" = "$(cat m.mop)" ]
}

@test "bounds intersect, integers win, and an assumed bound yields in either order" {
    model a.mop 'var x real >= -5 <= 9 missing' 'var y real' 'var z real >= 0 assumed'
    model b.mop 'var x integer >= -7 <= 4' 'var y real >= 0 <= 3 assumed' 'var z real >= 0 assumed'
    for order in 'a.mop b.mop' 'b.mop a.mop'; do
        # shellcheck disable=SC2086
        run -0 mopcat $order
        [ "${lines[1]}" = 'var x integer >= -5 <= 4' ]
        [ "${lines[2]}" = 'var y real <= 3' ]
        [ "${lines[3]}" = 'var z real >= 0 assumed' ]
    done
}

@test "categories merge by label, and an unlisted one goes where its model sends it" {
    drug
    model cost.mop 'var route category other : patch oral inhaled' 'output cost' 'tree cost' \
        'split route * patch' 'leaf 7' 'leaf 1'
    mopcat cost.mop drug.mop >both.mop
    grep -x 'var route category : patch oral "by drip"' both.mop
    run -0 mopeval --outputs both.mop <<<$'dose,route\n5,oral\n5,by drip\n5,patch'
    [ "$(column_of cost | xargs)" = '1 7 7' ]
    [ "$(column_of effect | xargs)" = '3 5 2' ]
}

@test "clashes are named" {
    drug
    model number.mop 'var route real'
    model codes.mop 'var route category other coded : 0 1'
    model far.mop 'var dose real >= 11'
    model labels.mop 'var route category : inhaled'
    model chain.mop 'var effect real' 'output g' 'tree g' 'split effect <=1' 'leaf 0' 'leaf 1'
    refuses 1 "number.mop: 'route' is a number here, and a category in drug.mop" mopcat drug.mop number.mop
    refuses 1 "'route' is a category known by its codes" mopcat drug.mop codes.mop
    refuses 1 "output 'effect' is in drug.mop too.*--rename" mopcat drug.mop drug.mop
    refuses 1 "'effect' is a feature here, and an output in drug.mop" mopcat drug.mop chain.mop
    refuses 3 "far.mop: infeasible.*'dose'.*drug.mop" mopcat drug.mop far.mop
    refuses 3 "infeasible.*'route'" mopcat drug.mop labels.mop
    refuses 2 'both drug.mop and drug.mop have an objective' mopcat --prefix a drug.mop drug.mop
    refuses 2 'set twice' mopcat drug.mop --maximize dose --minimize dose
    refuses 2 'standard input is wanted twice' mopcat -f -
}

@test "a variable with the name of an output stands for it" {
    drug
    model side.mop 'var effect real >= 0 <= 4 assumed' 'minimize 0'
    close_to "$(optimum side.mop drug.mop)" 3
    model side.mop 'var effect real' 'constraint low : 2 effect <= 5'
    close_to "$(optimum drug.mop side.mop)" 2
    model twice.mop 'var effect real' 'output double + 2 effect'
    close_to "$(optimum drug.mop twice.mop --maximize double)" 10
    refuses 1 "'double' reads 'effect' of drug.mop; name that input first" mopcat twice.mop drug.mop
}

@test "a misspelt name is an error with a suggestion" {
    drug
    refuses 2 "-e 'dos <= 3': nothing is called 'dos'; did you mean 'dose'" mopcat drug.mop -e 'dos <= 3'
    refuses 2 "--maximize.*did you mean 'effect'" mopcat drug.mop --maximize efect
    refuses 2 "no category 'orall'; did you mean 'oral'" mopcat drug.mop -e 'route = orall'
    refuses 2 "--rename.*did you mean 'dose'" mopcat drug.mop --rename doze=x
    refuses 2 "--share.*did you mean 'route'" mopcat drug.mop --share dose,rout
    refuses 2 'declare a new variable with --var' mopcat drug.mop -e 'price <= 3'

    model side.mop 'var doze real' 'constraint c : doze <= 3'
    refuses 1 "side.mop: no other input has 'doze'; did you mean 'dose'" mopcat drug.mop side.mop
    run -0 --separate-stderr mopcat drug.mop side.mop --var doze
    [ -z "$stderr" ]
    model side.mop 'var price real' 'constraint c : price <= 3'
    run -0 --separate-stderr mopcat drug.mop side.mop
    [[ $stderr == *"such as 'price'; they are new" ]]
}

@test "one model serves several arcs, with chosen variables shared" {
    drug
    arcs=(--prefix a. - --prefix b. - --sum-objectives)
    close_to "$(optimum "${arcs[@]}" -e 'a.dose + b.dose <= 7' <drug.mop)" 6
    close_to "$(optimum "${arcs[@]}" -e 'a.route = oral' <drug.mop)" 8
    close_to "$(optimum "${arcs[@]}" --share route -e 'route = oral' <drug.mop)" 6
    refuses 2 'follows the last input' mopcat drug.mop drug.mop --prefix a
    refuses 2 "would both be 'route'" mopcat --rename dose=route drug.mop
    run -0 mopcat --prefix p. --rename dose=route --rename route=dose drug.mop
    [ "${lines[1]}" = 'var route real >= 0 <= 10' ]
    [ "${lines[3]}" = 'output p.effect' ]
}

@test "an objective of the other sense is subtracted" {
    drug
    model cost.mop 'var dose real' 'minimize 0.5 dose'
    close_to "$(optimum drug.mop cost.mop --sum-objectives)" 3 1e-5
}

@test "formulas are multiplied out" {
    [ "$(row 'a <= 0.5b')" = 'a - 0.5 b <= 0' ]
    [ "$(row '2(a + 1) - b/4 == 3 * -b')" = '2 a + 2.75 b = -2' ]
    [ "$(row '(a - b)**2 ≥ -a^2')" = '2 a^2 - 2 a b + b^2 >= 0' ]
    [ "$(row '1 <= a + b <= 2^3')" = 'a + b >= 1 <= 8' ]
    [ "$(row '3 >= a >= 1')" = 'a >= 1 <= 3' ]
    [ "$(row '0 <= a <= b')" = 'a >= 0;a - b <= 0' ]
    [ "$(row "\"fly ash\" + 'fly ash' <= 1e2 # why")" = '2 "fly ash" <= 100' ]
    [ "$(row '1 < 2 n < 8')" = '2 n >= 2 <= 7' ]
    [ "$(row 'a > 1')" = 'a >= 1.0000000000000002' ]
}

@test "a bad formula gets one line that says why" {
    drug
    while IFS='|' read -r formula cause; do
        refuses 2 "$cause" mopcat drug.mop --var 'fly ash' -e "$formula"
    done <<'END'
|expected a number, a name
dose|expected <=, >= or = at the end
dose <= 1 000|expected an operator before '000'
dose <= 1,5|expected the end before ',5'
(dose + 1 <= 2|expected '\)'
effect / dose <= 2|multiply both sides
dose / 0 <= 2|divides by zero
dose^0.5 <= 2|whole power
(dose + effect + 1)^900 <= 2|too large
1e300 * 1e300 dose <= 1|too large
dose - dose <= 2|no variable left
5 <= dose <= 2|limits cross
2 route <= 1|is a category
route <= oral|has no order
if effect > 2 then dose < 3|is an output
fly ash <= 3|write "fly ash" in double quotes
"fly ash <= 3|not closed
dose <= $x|cannot read
END
    refuses 2 'nest more than' mopcat drug.mop --maximize "$(printf '(%.0s' {1..5000})"
}

@test "conditions restrict, imply and count" {
    drug
    close_to "$(optimum drug.mop -e 'route = oral')" 3
    close_to "$(optimum drug.mop -e 'route not in {oral, "by drip"}')" 2
    close_to "$(optimum drug.mop -e 'dose in {2, 4}')" 1
    close_to "$(optimum drug.mop -e 'if route != patch and dose > 1 then dose <= 3')" 2
    close_to "$(optimum drug.mop --maximize 'effect - 3 (route = "by drip") - 0.5 (dose >= 2)')" 2.5
}

@test "new variables and outputs are declared, and narrowed like the others" {
    drug
    close_to "$(optimum drug.mop --var pills=0: --integer pills --var shop=near,far \
        --define 'cost = 2 pills + 3 (shop = near) + (shop = far)' -e 'dose = 3 pills' -e 'effect >= 3' \
        --minimize cost)" 5
    close_to "$(optimum drug.mop -e 'route != oral' --bound route=oral,patch --fix dose=5)" 2
    refuses 2 'NAME=LO:HI' mopcat drug.mop --var pills=3
    refuses 2 "'dose' is used twice" mopcat drug.mop --define 'dose = 1'
}

@test "constraints come from a file, whose faults have a line" {
    drug
    printf '\357\273\277# limits\r\n\r\nroute != "by drip"\r\ndose <= 9 # at most\r\n' >limits
    close_to "$(optimum drug.mop -f limits)" 3
    echo 'doze <= 3' >>limits
    refuses 1 "^mopcat: limits:5: nothing is called 'doze'" mopcat drug.mop -f limits
}

@test "many rules give the optimum that trying every point gives" {
    printf '%s\n' 'mop 1' 'var a integer >= 0 <= 9' 'var b integer >= 0 <= 9' 'var c category : p q r s' end >m.mop
    for seed in 1 2 3 4 5 6; do
        awk -v state="$seed" 'function draw(n) { state = (state * 16807) % 2147483647; return int(state / 7) % n }
            BEGIN {
                split("p q r s", label)
                for (i = 0; i < 24; i++) {
                    low = draw(10); kind = 1 + draw(4); high = 2 + draw(8)
                    if (i % 2) print "if a >=", low, "and c =", label[kind], "then b <=", high >"rules.txt"
                    else print "if b =", high, "and a !=", low, "then c !=", label[kind] >"rules.txt"
                    for (a = 0; a < 10; a++) for (b = 0; b < 10; b++)
                        if (i % 2 ? a >= low && b > high : b == high && a != low) broken[a, b, kind] = 1
                }
                for (a = 0; a < 10; a++) for (b = 0; b < 10; b++) for (c = 1; c <= 4; c++)
                    if (!broken[a, b, c] && a + 3 * b + 4 * (c == 2) > best) best = a + 3 * b + 4 * (c == 2)
                print best
            }' >best
        mopcat m.mop -f rules.txt --maximize 'a + 3 b + 4 (c = q)' >q.mop
        [ "$(mopsolve --engine box q.mop | column _objective)" = "$(cat best)" ]
    done
}
